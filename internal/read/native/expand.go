package native

import (
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// An expander turns exprs into formulas, and fills in defs on the way.
//
// An argument is expanded once, in the scope of its writer, and shared by its
// uses. A quantifier takes another name wherever its own could capture a
// variable of an argument. That makes defs hygienic.
type expander struct {
	guard   *limit.Guard
	used    map[*declaration]bool
	open    map[*declaration]int       // how many uses of each are being expanded
	ready   map[*declaration]expansion // of the defs without parameters
	bound   map[string]bool            // the variables of the enclosing quantifiers, as named in the result
	ranged  map[string]bool            // those of them that stand for integers
	start   source.Pos                 // of the formula in hand
	depth   int
	written int // the parts of the formula in hand that stand outside defs
	built   int // the parts built from defs, for all formulas
}

func newExpander(guard *limit.Guard) expander {
	return expander{
		guard: guard, used: map[*declaration]bool{}, open: map[*declaration]int{},
		ready: map[*declaration]expansion{}, bound: map[string]bool{}, ranged: map[string]bool{},
	}
}

// An expansion is a formula with its measures as a tree, in which a shared part counts each time.
type expansion struct {
	*logic.Formula
	size, depth int
	temporal    *logic.Formula // its first temporal operator, if any
}

// A frame is the scope of a check, of a prop, or of one use of a def.
type frame struct {
	def       *declaration // nil outside any
	caller    *frame
	args      map[param]*argument
	variables map[string]string // those quantified within the frame, to their names in the result
	copies    int               // how often quantifiers over enumerations write it out; if at all, it counts as a def does
}

// closed expands the whole formula of a check or a prop.
func (b *binder) closed(e *expr) expansion {
	b.start, b.written = e.pos, 0
	return b.expand(e, &frame{})
}

func (b *binder) expand(e *expr, in *frame) expansion {
	b.depth++
	b.refuseDeep(b.depth)
	var result expansion
	switch e.op {
	case logic.Prop:
		result = b.named(e, in)
	case logic.Exists, logic.Forall:
		result = b.quantified(e, in)
	case logic.Test:
		result = b.test(b.substitute(e.value, in), in)
	default:
		f := &logic.Formula{Op: e.op, Universal: e.universal, Abstract: e.abstract, Caller: e.caller, Pos: e.pos}
		f.Args = b.terms(e.op, e.terms, in)
		b.doubtBuiltIn(e)
		if e.loosePremise {
			b.loosePremises[f] = true
		}
		result = b.node(f, e, in)
	}
	b.depth--
	return result
}

// node completes f with the pattern and the operands of e, and measures it.
func (b *binder) node(f *logic.Formula, e *expr, in *frame) expansion {
	result := expansion{Formula: f, size: 1 + len(f.Args), depth: 1}
	if e.pattern != nil {
		f.Pattern = b.pattern(e.pattern, in, &result.size)
	}
	b.count(result.size, in)
	if f.Op.Temporal() {
		result.temporal = f
	}
	if e.op == logic.Prop {
		return result
	}
	f.Sub = slices.Grow(f.Sub, len(e.sub))
	for _, operand := range e.sub {
		b.addOperand(&result, b.expand(operand, in))
	}
	b.refuseDeep(result.depth)
	return result
}

func (b *binder) addOperand(result *expansion, sub expansion) {
	result.Sub = append(result.Sub, sub.Formula)
	result.size, result.depth = result.size+sub.size, max(result.depth, sub.depth+1)
	if result.temporal == nil {
		result.temporal = sub.temporal
	}
	b.refuseLarge(result.size)
}

func (b *binder) count(parts int, in *frame) {
	if b.guard.Spend(parts); in.def == nil && in.copies == 0 {
		b.written += parts
	} else if b.built += parts; b.built > MaxTotalExpansion {
		fail(b.start, "the defs%s in the formulas up to this one expand to more than %d parts in all, which is the limit", b.orEnumerations(), MaxTotalExpansion)
	}
}

func (b *binder) refuseLarge(size int) {
	if size-b.written > MaxExpansion {
		fail(b.start, "the defs%s in this formula expand to more than %d parts, which is the limit", b.orEnumerations(), MaxExpansion)
	}
}

// orEnumerations names what else can make a formula grow.
func (b *binder) orEnumerations() string {
	if b.dialect == nil {
		return ""
	}
	return " and the quantifiers over enumerations"
}

func (b *binder) refuseDeep(depth int) {
	if depth > MaxNesting {
		fail(b.start, "the formula, with any defs in it expanded, is nested more than %d levels deep, which is the limit", MaxNesting)
	}
}

func (b *binder) quantified(e *expr, in *frame) expansion {
	values, names := b.rangeOf(e, in)
	if names != nil {
		return b.overNames(e, names, in)
	}
	// Within one frame, a variable may simply hide another of its name.
	name, hides := in.variables[e.name]
	if !hides {
		name = e.name
		for n := len(b.bound) + 1; b.bound[name]; n++ {
			name = fmt.Sprintf("%s_%d", e.name, n)
		}
		if in.variables == nil {
			in.variables = map[string]string{}
		}
		in.variables[e.name] = name
		defer delete(in.variables, e.name)
		b.bound[name] = true
		defer delete(b.bound, name)
	}
	wasRanged := b.ranged[name]
	b.ranged[name] = values != nil
	defer func() { b.ranged[name] = wasRanged }()
	return b.node(&logic.Formula{Op: e.op, Name: name, Range: values, Pos: e.pos}, e, in)
}

// named expands a parameter, the use of a def, or a proposition.
func (b *binder) named(e *expr, in *frame) expansion {
	t, lone := e.asTerm()
	arg := in.argument(t)
	switch def := b.defs[e.name]; {
	case lone && arg != nil:
		b.count(1, in)
		return b.asFormula(arg)
	case e.variable:
		if b.ranged[b.term(t, in).Name] {
			fail(e.pos, "the variable `%s` stands for a number, not a formula; compare it, as in `%[1]s > 0`", t)
		}
		fail(e.pos, "the variable `%s` stands for a constant, not a formula; did you mean top(%[1]s)?", t)
	case def != nil:
		return b.use(def, e, in)
	case arg != nil && len(b.model.PropsNamed(e.name)) == 0:
		fail(e.pos, "%s is a parameter, and so takes no arguments", Cite(e.name))
	case lone && b.dialect.kind(e.name) != NotDeclared:
		return b.test(&Expression{Form: Named, Text: e.name, Pos: e.pos}, in)
	case lone && !e.quoted && (e.name == "TRUE" || e.name == "FALSE") && !b.isKnown(e.name):
		f := &logic.Formula{Op: logic.False, Pos: e.pos}
		if e.name == "TRUE" {
			f.Op = logic.True
		}
		return b.node(f, e, in)
	}

	f := &logic.Formula{Op: logic.Prop, Name: e.name, Pos: e.pos}
	if e.name == "contains" && !e.quoted && !lone && len(b.model.PropsNamed(e.name)) == 0 {
		if f.Op, f.Name = logic.Contains, ""; len(e.sub) != 2 {
			fail(e.pos, `contains takes 2 arguments, as in contains($v, "text"), but here it has %d`, len(e.sub))
		}
	} else {
		b.needProp(e)
	}
	for _, written := range e.sub {
		t, isTerm := written.asTerm()
		if !isTerm {
			fail(written.pos, "%s is not a def, so its arguments are constants or variables, not formulas", Cite(e.name))
		}
		f.Args = append(f.Args, b.term(t, in))
	}
	if f.Op == logic.Prop {
		b.doubtArguments(f)
	}
	return b.node(f, e, in)
}

// term resolves a parameter or a variable.
func (b *binder) term(t logic.Term, in *frame) logic.Term {
	if arg := in.argument(t); arg != nil {
		if !arg.isTerm {
			fail(arg.written.pos, "this argument must be a constant or a variable, as %s uses its parameter `%s` as one", Cite(in.def.name), t)
		}
		return arg.term
	}
	if t.Variable {
		name, quantified := in.variables[t.Name]
		if !quantified {
			fail(t.Pos, "the variable `%s` is not bound%s", t, in.unboundHint(t))
		}
		t.Name = name
	}
	return t
}

func (in *frame) unboundHint(t logic.Term) string {
	var variables []string
	for name := range in.variables {
		variables = append(variables, name)
	}
	for p := range in.args {
		if p.variable {
			variables = append(variables, p.name)
		}
	}
	if in.args[param{name: t.Name}] != nil {
		return fmt.Sprintf("; the parameter is %s, without `$`", Cite(t.Name))
	}
	if near, found := Nearest(t.Name, slices.Values(variables)); found {
		return fmt.Sprintf("; did you mean `%s`?", logic.Term{Name: near, Variable: true})
	}
	if in.def != nil {
		return fmt.Sprintf("; a def sees only its own variables, so make it a parameter of %s", Cite(in.def.name))
	}
	return fmt.Sprintf("; put `exists %s:` or `forall %[1]s:` before its use", t)
}

// terms resolves the arguments of a built-in atom, and sees that each names what op speaks of.
func (b *binder) terms(op logic.Op, written []logic.Term, in *frame) []logic.Term {
	terms := slices.Grow([]logic.Term(nil), len(written))
	for _, t := range written {
		t = b.term(t, in)
		switch {
		case t.Variable && b.ranged[t.Name]:
			fail(t.Pos, "the variable `%s` stands for a number, but a name is needed here", t)
		case t.Variable:
		case b.dialect.isProgram():
			b.needProcedure(t.Name, t.Pos)
		case op == logic.State:
			b.needState(t.Name, t.Pos)
		case op == logic.Call:
			b.needCallee(t.Name, t.Pos)
		default:
			b.needSymbol(t.Name, t.Pos)
		}
		terms = append(terms, t)
	}
	return terms
}

func (b *binder) pattern(written *logic.Pattern, in *frame, size *int) *logic.Pattern {
	*size += 1 + len(written.Terms)
	pattern := &logic.Pattern{Op: written.Op, Terms: b.terms(logic.Stack, written.Terms, in)}
	for _, sub := range written.Sub {
		pattern.Sub = append(pattern.Sub, b.pattern(sub, in, size))
	}
	return pattern
}

// CountArguments spells "no arguments", "1 argument" and so on.
func CountArguments(n int) string {
	switch n {
	case 0:
		return "no arguments"
	case 1:
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", n)
}
