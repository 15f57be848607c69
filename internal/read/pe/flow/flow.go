// Package flow finds a program's procedures, their control flow, and the values at their calls.
//
// It works in two directions. Bottom up, each procedure is interpreted once
// over values that are terms of what it was given (package value); its summary
// then stands for it at each call. Top down, a Context says what a procedure
// was given on one chain of calls. Calls whose target only the callers know are
// resolved in between, and the procedures that they touch are interpreted again.
package flow

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/delphi"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/golang"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// A Program is the result of the analysis. It serves one goroutine.
type Program struct {
	Image      *image.Image
	Code       *cpu.Code
	Values     *value.Table
	Procedures []*Procedure
	Roots      []*Procedure // where a run can start, by address

	guard      *limit.Guard
	convention cpu.Convention
	inFocus    func(*winapi.API) bool
	golang     *golang.Program // nil unless it is written in Go
	delphi     *delphi.Program // likewise
	word       int32
	byEntry    map[image.RVA]*Procedure // also those that were only tried
	finished   []*Procedure             // callees before their callers, recursion aside
	depth      int                      // of the interpretations under way
	work       int64                    // what is left of it
	clock      int                      // counts the changes of summaries
	apis       map[image.Import]*winapi.API
	effects    map[*winapi.API]*effects.Effects
	hints      map[callKey]*hint
	links      *links
	memory     *winapi.API // MemoryAPI
	blank      state       // in which nothing is known

	constantTexts map[textKey]value.Value
	tables        map[image.RVA][]value.Value   // for tableEntries
	openedIn      map[value.Base]*Procedure     // by handle
	interfaces    map[value.Base]*winapi.Struct // the methods of COM objects

	sharedCallees map[image.RVA]bool // for HasSoleCaller

	spare []*state // for clone
	added []cell   // for join
}

// A Procedure is the code that is reached from an entry without a call.
type Procedure struct {
	Entry  image.RVA
	Blocks []*Block // the first is at Entry

	// StackLost says that the stack's height was lost, or came out wrong, somewhere.
	StackLost bool
	// Active says that it can call an API, itself or through others.
	Active bool
	// InFocus says the same of the APIs in focus.
	InFocus bool
	// Runtime says that only the compiler's runtime comes here, for its own sake.
	Runtime bool
	// Reached says that the entry point, an export or a callback leads here.
	Reached bool
	// Start says how a run can start here.
	Start Start
	// Simplified says that some of its values were given up, to bound the time.
	Simplified bool
	// Merged says that some of its callers share a context, although they give it different values.
	Merged bool

	summary
	frame        value.Value
	stores       map[value.Value]value.Value // all that it may store at each common address
	patches      map[image.RVA]image.RVA     // the instructions that write to code, and where
	unread       []image.RVA                 // the instructions that the decoder does not know
	passesOn     bool                        // it calls an API that is no routine one, itself or through others
	readsModules bool                        // from the loader's list
	phase        phase
	odd          bool // it has instructions that look like data
	accepted     bool // it is among Program.Procedures
	changedAt    int  // by Program.clock: when its summary last changed
	analysedAt   int
	// fixedArguments, unless 0, says that it seems to take more after so many.
	fixedArguments int
}

// A Start is a way in which a run can start at a procedure, in words.
type Start string

const (
	NoStart    Start = ""
	EntryPoint Start = "entry point"
	Export     Start = "export"   // or TLS callback
	Callback   Start = "callback" // the program has its address as a value
	Uncalled   Start = "procedure without a known caller"
)

type phase uint8

const (
	waiting phase = iota
	running
	done
)

// A Block is a straight run of instructions. A call ends it, and a tail call is a block of its own.
type Block struct {
	image.Range
	Last    image.RVA // its last instruction
	Next    []*Block  // after the call, if there is one
	Returns bool      // it can leave the procedure; after the call, if there is one
	Call    *Call
	Tested  value.Value // what decides the conditional jump at its end
	Against value.Value // the number that Tested is compared with
	Eax     value.Value // at its last instruction

	Indirect bool // it ends in a call or jump through a register or memory, and not of an import
	Open     bool // and no target is known

	// Started says that it has no instructions, and stands for Windows calling a routine that the API before was given.
	Started bool
	repeats bool

	goesTo value.Value // that register or memory
	index  int
}

// A Call is the call that ends a block. It has no callee if its target is unknown.
type Call struct {
	Callees []Callee
	Others  bool // it may also call something unknown

	back   image.RVA
	before *state // as the callee finds it
}

// A Callee is an API or a procedure.
type Callee struct {
	API       *winapi.API
	Procedure *Procedure
	Returns   bool
	Result    value.Value
	Arguments []value.Value // of an API
	Contents  []Content     // of an API
	Outputs   []value.Value // what an API wrote through its arguments, or the handles that a procedure made
}

// A Content is the text of an API's argument, or a field behind one.
type Content struct {
	Argument    int            // from 1
	Field       *effects.Field // or nil
	Value, Text value.Value
}

// maxRounds bounds the chain of calls in which each must be resolved to find the next one's target.
const maxRounds = 3

// The instructions that are interpreted again in those rounds are bounded by the size of the code.
const freeRework, bytesPerRework = 100_000, 8

// Analyse analyses an image. Contexts will be asked only for the values
// at calls of the APIs in focus. It gives up by the guard's limit.Stop.
func Analyse(guard *limit.Guard, m *image.Image, processor cpu.Processor, inFocus func(*winapi.API) bool) *Program {
	p := &Program{
		Image: m, Code: cpu.NewCode(guard, m, processor), Values: value.NewTable(),
		guard: guard, inFocus: inFocus, convention: processor.Convention(), word: m.WordSize,
		byEntry: map[image.RVA]*Procedure{},
		apis:    map[image.Import]*winapi.API{},
		effects: map[*winapi.API]*effects.Effects{},
		hints:   map[callKey]*hint{},
		memory:  winapi.Describe("", MemoryAPI),

		constantTexts: map[textKey]value.Value{},
		tables:        map[image.RVA][]value.Value{},
		openedIn:      map[value.Base]*Procedure{},
		interfaces:    map[value.Base]*winapi.Struct{},
	}
	p.work = freeWork + workPerByte*int64(p.Code.Size())
	p.golang = golang.Read(guard, m)
	if p.golang != nil {
		p.findGoProcedures()
	}
	p.delphi = delphi.Read(guard, m)
	if p.delphi != nil && p.golang == nil {
		p.Code.Simplify = p.delphi.Simplify
	}
	p.findProcedures()
	p.links = newLinks(p)
	floor := p.work - freeRework - int64(p.Code.Size()/bytesPerRework)
	for round := 0; round < maxRounds && (round == 0 || p.work >= floor) && p.resolveIndirectCalls(); round++ {
		p.reinterpret(floor)
		p.links = newLinks(p)
	}
	p.chooseRoots()
	p.markActive()
	p.markRuntime()
	return p
}

func (p *Program) describe(function image.Import) *winapi.API {
	if p.apis[function] == nil {
		p.apis[function] = winapi.Describe(function.DLL, function.Name)
	}
	return p.apis[function]
}

func (p *Program) api(function image.Import) value.Value {
	return p.Values.From(value.Origin{Kind: value.Import, API: p.describe(function)})
}

func (p *Program) effectsOf(api *winapi.API) *effects.Effects {
	e := p.effects[api]
	if e == nil {
		e = effects.Of(api, p.word)
		p.effects[api] = e
	}
	return e
}

// callees yields the procedures that a procedure calls, with the block of each call.
func (p *Procedure) callees(yield func(*Block, *Procedure) bool) {
	for _, b := range p.Blocks {
		if b.Call == nil {
			continue
		}
		for _, c := range b.Call.Callees {
			if c.Procedure != nil && !yield(b, c.Procedure) {
				return
			}
		}
	}
}

// IsEntry reports whether one of the program's procedures starts at an address.
func (p *Program) IsEntry(at image.RVA) bool { return p.byEntry[at] != nil && p.byEntry[at].accepted }

// IsVisible reports whether a callee is an API, or can call one.
func (c Callee) IsVisible() bool { return c.API != nil || c.Procedure.Active }
