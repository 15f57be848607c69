package pe

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// A CallSite is an instruction that calls an API, in one context.
type CallSite struct {
	Address   uint64 // as a disassembler shows it
	API       string // as imported: FindFirstFileA
	Facts     *winapi.API
	Function  Function
	Arguments []Argument // those of which something is known
}

// A Function is one of the program's procedures.
type Function struct {
	Address uint64
	Name    string // that of an export or a symbol, or else like sub_401000
	Runtime bool   // only the compiler's runtime comes here, for its own sake
	Reached bool   // the entry point, an export or a callback leads here
	Start   Start  // how a run can start here
}

// A Start is a way in which a run can start at a function, in words: "entry point",
// "export", "callback" or "procedure without a known caller". It is empty if there is none.
type Start = flow.Start

// A Test is a conditional jump that tests the result or the output of an API.
type Test struct {
	Address  uint64
	Function Function
	Values   []string // by their names in formulas
	Against  []uint32 // the numbers that they are compared with
}

// An Argument is what an argument of a call, or a field behind one, may be.
type Argument struct {
	Place   string // as in formulas: "2", "1.lpFile"
	Name    string // in the API's header; may be empty
	Numbers []uint32
	Texts   []string // for people, with unknown parts in ‹›
	Values  []string // the others, by their names in formulas
	Open    bool     // it may also be a value or a text of which nothing is known
}

// facts is what is kept of the analysis beside the model.
type facts struct {
	sites        []site
	siteOf       map[pds.RuleID]int32
	tests        []test
	calls        []call
	sequelStates []pds.State
	functions    []Function
	copies       []function    // for each copy of a function: which
	instructions []instruction // by state
	constants    []*constant
	byName       map[string]*constant
	called       map[string]bool
}

type function int32 // an index into facts.functions

type copyID int32 // an index into facts.copies

type instruction struct {
	address uint64 // 0 for a state that is none
	in      copyID
}

type site struct {
	state    pds.State
	api      *winapi.API
	operands []operand
	gives    []*constant
}

// An operand is an argument of an API, or a field behind one.
type operand struct {
	place, name   string
	values, texts []*constant
	open          bool // it may also be something unknown
}

// A test is a branch that compares an API's result or output with a number.
type test struct {
	state   pds.State
	values  []*constant
	against []uint32
}

// A call is one of a procedure of the program.
type call struct {
	state          pds.State
	caller, callee copyID
	gives          []*constant
	started        bool // by Windows, as a thread is
}

// CallSite returns the API call that a call rule stands for. It is not ok for
// any other rule, nor for a call of one of the program's own procedures.
func (p *Program) CallSite(rule pds.RuleID) (CallSite, bool) {
	i, ok := p.siteOf[rule]
	if !ok {
		return CallSite{}, false
	}
	s := p.sites[i]
	described := CallSite{API: s.api.Name, Facts: s.api}
	described.Address, described.Function, _ = p.Instruction(s.state)
	for _, o := range s.operands {
		described.Arguments = append(described.Arguments, o.describe())
	}
	return described, true
}

func (o operand) describe() Argument {
	a := Argument{Place: o.place, Name: o.name}
	for _, k := range o.values {
		if k.isNumber {
			a.Numbers = append(a.Numbers, k.number)
		} else if k.pieces == nil {
			a.Values = append(a.Values, k.name)
		}
	}
	for _, k := range o.texts {
		if text := k.display(); !k.isOpaque() && !slices.Contains(a.Texts, text) {
			a.Texts = append(a.Texts, text)
		}
	}
	a.Open = o.open || a.Texts != nil && slices.ContainsFunc(o.texts, (*constant).isOpaque)
	return a
}

// Instruction returns the address of the instruction that a state stands for, and the function that holds it.
func (p *Program) Instruction(state pds.State) (address uint64, in Function, ok bool) {
	if int(state) >= len(p.instructions) || p.instructions[state].address == 0 {
		return 0, Function{}, false
	}
	i := p.instructions[state]
	return i.address, p.functions[p.copies[i.in]], true
}

// Test returns the test that a state stands for.
func (p *Program) Test(state pds.State) (described Test, ok bool) {
	i := slices.IndexFunc(p.tests, func(t test) bool { return t.state == state })
	if i < 0 {
		return described, false
	}
	described.Address, described.Function, _ = p.Instruction(state)
	for _, k := range p.tests[i].values {
		described.Values = append(described.Values, k.name)
	}
	described.Against = slices.Clone(p.tests[i].against)
	return described, true
}

// Calls reports whether the model has a call of an API, named as in the atom call.
func (p *Program) Calls(api string) bool { return p.called[api] }

// Display spells a constant of the model for people: a text without
// addresses, and a handle by the name that it was opened with.
func (p *Program) Display(constant string) string {
	switch k := p.byName[constant]; {
	case k == nil:
	case k.opened != nil:
		return k.opened.display()
	case k.pieces != nil && !k.isOpaque():
		return k.display()
	}
	return constant
}
