// Package logic defines BCARET formulas, as users write them: every operator
// keeps its own node, and names stay names. docs/semantics.md gives the meaning.
package logic

import "github.com/bcaret/bcaret/internal/model/source"

// An Op is the kind of a formula's root.
type Op uint8

// The comments name the fields of Formula that each Op uses.
const (
	True Op = iota
	False

	Prop     // Name(Args): see pds.Model.Meaning
	State    // state(Args)
	Top      // top(Args)
	Stack    // stack(Pattern)
	Call     // call(Args)
	Ret      // ret()
	Hang     // hang()
	Contains // contains(Args[0], Args[1]): the first constant's name has the second's in it, in any case
	Test     // Condition, a test of the variables of a model; Args are the quantified variables in it

	Not     // Sub[0]
	And     // two or more in Sub
	Or      // two or more in Sub
	Implies // Sub[0] -> Sub[1]
	Iff     // Sub[0] <-> Sub[1]
	Exists  // exists $Name: Sub[0], in Range if there is one
	Forall  // forall $Name: Sub[0], likewise

	Next     // X Sub[0]
	Finally  // F Sub[0]
	Globally // G Sub[0]
	Until    // Sub[0] U Sub[1]
	Weak     // Sub[0] W Sub[1]
	Release  // Sub[0] R Sub[1]

	Runs // A{Sub[0]} or E{Sub[0]}

	// These speak of one run. They stand only under Runs, with none but Boolean operators between.
	LinearNext
	LinearFinally
	LinearGlobally
	LinearUntil
	LinearWeak
	LinearRelease
)

// Atomic reports whether the operator has no operand.
func (op Op) Atomic() bool { return op < Not }

// OftenOutermost reports whether an operator is AG, EF or G, with which most properties start.
func OftenOutermost(op Op, universal bool) bool {
	return op == Globally && universal || op == Finally && !universal || op == LinearGlobally
}

// Temporal reports whether the operator speaks of paths.
func (op Op) Temporal() bool { return op >= Next }

// Linear reports whether the operator speaks of one run.
func (op Op) Linear() bool { return op >= LinearNext }

// A Formula is a node of a syntax tree. Once built it is never changed, so
// trees may share nodes. The engines take closed formulas without uses of a def.
type Formula struct {
	Op        Op
	Universal bool // of a temporal operator: A, not E
	Abstract  bool // of a temporal operator: ^a, not ^g
	Caller    bool // of a linear operator: ^c
	Name      string
	Args      []Term
	Pattern   *Pattern
	Condition Condition
	Range     *Range
	Sub       []*Formula
	Pos       source.Pos
}

// A Condition means something to the model that it was read for: see pds.Expansion.
type Condition interface {
	// String spells it as one tight operand. In one model, equal texts mean the same.
	String() string
}

// A Range holds the integers from Low to High. Bindings have them in decimal.
type Range struct{ Low, High int64 }

// A Fairness is `fair Often` or, with a premise, `fair Premise then Often`. Neither is temporal.
type Fairness struct {
	Premise, Often *Formula
	Text           string // as its author wrote it, on one line
	Pos            source.Pos
}

// A Term is a constant, or a variable without its "$".
type Term struct {
	Name     string
	Variable bool
	Pos      source.Pos
}

// A PatternOp is the kind of a pattern's root.
type PatternOp uint8

const (
	OneOf    PatternOp = iota // one symbol among Terms: a, [a b]
	NoneOf                    // one symbol not among Terms: [!a b]; without Terms, _
	Sequence                  // Sub in a row; without Sub, the empty word
	Choice                    // one of Sub
	Star                      // Sub[0]*
	Plus                      // Sub[0]+
	Optional                  // Sub[0]?
)

// A Pattern is a regular expression over a whole stack, top first.
type Pattern struct {
	Op    PatternOp
	Terms []Term
	Sub   []*Pattern
}

// A Check is a named formula.
type Check struct {
	Name        string
	Description string
	Formula     *Formula
	Text        string // the formula as its author wrote it, on one line
	Pos         source.Pos
	Warnings    []source.Warning

	// SomeInitial makes the check hold if some initial configuration satisfies it, and not only if all do.
	SomeInitial bool
}
