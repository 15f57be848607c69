package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

const (
	// maxArguments bounds the arguments of an API that are followed.
	maxArguments = 16
	// assumedArguments bounds those of an API whose number of arguments is unknown.
	assumedArguments = 8
	// maxCleared bounds the bytes that are known to be zero after they were cleared.
	maxCleared = 112
)

// callAPI applies a call of an API, with the return address on top of the stack.
func (r *run) callAPI(s *state, c *Callee) {
	r.release(s, r.word)
	result := value.Unknown
	if c.Returns = true; c.API != r.memory {
		c.Arguments = r.arguments(s, c.API)
		result = r.applyAPI(s, c)
	}
	r.clobberVolatile(s)
	s.regs[cpu.Result] = result
}

// argument returns argument n, from 1, of an API.
func (c *Callee) argument(n int) value.Value {
	if n < 1 || n > len(c.Arguments) {
		return value.Unknown
	}
	return c.Arguments[n-1]
}

// applyAPI does what an API does with c.Arguments, and returns its result.
func (r *run) applyAPI(s *state, c *Callee) (result value.Value) {
	e := r.effectsOf(c.API)
	if c.Returns = true; len(e.Fields) > 0 || r.inFocus(c.API) {
		c.Contents = r.readContents(s, c, e)
	}
	made := value.Origin{Kind: value.Result, Site: r.at, API: c.API}
	if e.Measures {
		made.Word = value.Length
	} else if r.givesExecutable(c) {
		made.Word = value.Executable
	}
	result = r.Values.From(made)
	texts := make([]value.Value, len(e.Recipes))
	for i, recipe := range e.Recipes {
		texts[i] = r.makeText(s, c, e, recipe)
	}
	size, _ := c.argument(3).Int()
	if c.argument(3).Base != value.IntegerBase {
		size = 0
	}
	switch c.API.Role {
	case winapi.NeverReturns:
		c.Returns = false
	case winapi.EndsProcess:
		c.Returns = !r.isOwnProcess(c.argument(1))
	case winapi.LooksUp:
		result = r.lookUp(value.Origin{Kind: value.Lookup, Site: r.at, API: c.API}, r.namesToLookUp(s, c.argument(2)))
	case winapi.ReturnsFirst:
		result = c.argument(1)
	case winapi.CopiesMemory:
		result = c.argument(1)
		r.copyMemory(s, result, c.argument(2), size)
	case winapi.FillsMemory:
		result = c.argument(1)
		r.fillMemory(s, result, c.argument(2), size)
	case winapi.Plain:
		r.writeOutputs(s, c)
	}
	for i, recipe := range e.Recipes {
		r.placeText(s, c, recipe, texts[i], result)
	}
	if r.fillFields(s, c, e); c.API.Format != nil {
		r.print(s, c, e)
	}
	result = r.playRole(s, c, e.Role, result)
	if e.Opens {
		r.noteOpened(result)
		r.noteOpened(c.Outputs...)
	}
	r.startCallbacks(s, c, e)
	return result
}

// copyMemory copies words and texts. size is 0 if it is unknown.
func (r *run) copyMemory(s *state, to, from value.Value, size int32) {
	if size > 0 && r.Values.Kind(to) != value.Inside {
		r.copyBlock(s, to, from, size)
	}
	r.copyText(s, to, from, max(size, 0))
}

// fillMemory fills memory with a byte. size is 0 if it is unknown.
func (r *run) fillMemory(s *state, to, filling value.Value, size int32) {
	if size > 0 {
		r.write(s, to, value.Unknown, size)
	}
	if filling != value.Int(0) || to.IsSet() {
		return
	}
	if size > maxCleared || size <= 0 || !r.isOnStack(to) {
		r.write(s, to, value.Value{Base: value.HalfBase}, 2) // the empty string
		return
	}
	for offset := int32(0); offset+narrowest <= size; offset += r.word {
		r.write(s, to.Plus(offset), filling, narrowest)
	}
}

// argumentWord returns a word of the arguments, from 0, with the first that is on the stack at its top.
func (r *run) argumentWord(s *state, slot int) value.Value {
	if r.inGo != nil && slot < len(r.inGo.arguments) {
		return r.inGo.arguments[slot]
	}
	if slot < len(r.convention.Arguments) {
		return s.regs[r.convention.Arguments[slot]]
	}
	return r.read(s, s.sp().Plus(int32(slot)*r.word))
}

// argumentAtCall is argumentWord with the return address on top of the stack.
func (r *run) argumentAtCall(s *state, slot int) value.Value {
	sp := s.sp()
	s.regs[cpu.StackPointer] = sp.Plus(r.word)
	v := r.argumentWord(s, slot)
	s.regs[cpu.StackPointer] = sp
	return v
}

func (r *run) arguments(s *state, api *winapi.API) []value.Value {
	count := min(api.Arguments, maxArguments)
	if count == winapi.Unknown {
		count = max(assumedArguments, len(api.Params))
	}
	arguments := make([]value.Value, 0, count)
	for i := range count {
		slot := api.Slot(i+1, r.word)
		v := r.argumentWord(s, slot)
		inRegister := slot < len(r.convention.Arguments)
		if api.Arguments == winapi.Unknown && i >= len(api.Params) && !inRegister &&
			(s.pushed > 0 && int32(slot)*r.word >= s.pushed && r.word == 4 || s.pushed == 0 && v == value.Unknown && i >= 3) {
			break
		}
		arguments = append(arguments, v)
	}
	return arguments
}

func (r *run) isOwnProcess(handle value.Value) bool {
	return handle == value.Int(-1) || r.Values.Kind(handle) == value.Result && r.Values.Origin(handle).API.Role == winapi.CurrentProcess
}

func importOf(name string) image.Import { return image.Import{Name: name} }

// output returns a word of what the current call writes through an argument.
func (r *run) output(c *Callee, argument, word int) value.Value {
	v := r.Values.From(value.Origin{Kind: value.Output, Site: r.at, API: c.API, Index: uint8(argument), Word: uint8(word)})
	if !slices.Contains(c.Outputs, v) {
		c.Outputs = append(c.Outputs, v)
	}
	return v
}

// writeOutputs writes what an API is known to write. Any other word whose
// address it is given may be an output too.
func (r *run) writeOutputs(s *state, c *Callee) {
	for i, pointer := range c.Arguments {
		n := i + 1
		if known := slices.IndexFunc(c.API.Outputs, func(o winapi.Output) bool { return o.Argument == n }); known >= 0 {
			for word := range c.API.Outputs[known].Words {
				r.write(s, r.Values.Offset(pointer, int32(word)*r.word), r.output(c, n, word), r.word)
			}
			r.noteInterface(c, n, r.output(c, n, 0))
		} else if r.mayWriteTo(c.API, n) && r.isBlankVariable(s, pointer) {
			r.mayWrite(s, pointer, r.output(c, n, 0))
		}
	}
}

func (r *run) mayWriteTo(api *winapi.API, n int) bool {
	if !api.Declared {
		return api.Outputs == nil && api.Arguments != winapi.Unknown
	}
	p := api.Param(n)
	return p.Kind == winapi.Pointer && p.Writable && r.effectsOf(api).Reading(n) == effects.NoText
}

// isBlankVariable reports whether an address is that of a local or a global which holds nothing of note.
func (r *run) isBlankVariable(s *state, address value.Value) bool {
	switch r.Values.Kind(address) {
	case value.Frame, value.Stack:
	case value.Image:
		if at := image.RVA(address.Offset); !r.isVariable(at) || r.constant(at) != value.Int(0) {
			return false
		}
	default:
		return false
	}
	place, written := s.find(address)
	return !written || r.worth(s.cells[place].content) == worthless && !r.spellsLetters(s.cells[place].content) || r.isOutputHere(s.cells[place].content)
}

// isOutputHere reports whether a value may be what the current call wrote in an earlier round of a loop.
func (r *run) isOutputHere(v value.Value) bool {
	for term := range r.Values.Terms(v) {
		if o := r.Values.Origin(term); o.Kind == value.Output && o.Site == r.at {
			return true
		}
	}
	return false
}

// IsHandle reports whether a term stands for something that an API opened or made.
func (p *Program) IsHandle(term value.Value) bool {
	switch o := p.Values.Origin(term); {
	case term.Offset != 0:
	case o.Kind == value.Result:
		return p.effectsOf(o.API).MakesHandle
	case o.Kind == value.Output:
		return o.Word < value.FirstField && slices.ContainsFunc(o.API.Outputs, func(output winapi.Output) bool { return output.Argument == int(o.Index) })
	}
	return false
}
