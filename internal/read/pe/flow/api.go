package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

const (
	// maxArguments bounds the arguments of an API that are followed.
	maxArguments = 16
	// assumedArguments bounds those of an API whose number of arguments is unknown.
	assumedArguments = 8
)

var argumentRegisters = [...]x86.Reg{x86.CX, x86.DX, x86.R8, x86.R9}

// callAPI applies a call of an API, with the return address on top of the stack.
func (r *run) callAPI(s *state, c *Callee) {
	r.release(s, r.word)
	c.Arguments = r.arguments(s, c.API)
	argument := func(n int) value.Value {
		if n > len(c.Arguments) {
			return value.Unknown
		}
		return c.Arguments[n-1]
	}
	c.Returns = true
	result := r.Values.From(value.Origin{Kind: value.Result, Site: r.at, API: c.API})
	size, sized := argument(3).Int()
	switch c.API.Role {
	case winapi.NeverReturns:
		c.Returns = false
	case winapi.EndsProcess:
		c.Returns = !r.isOwnProcess(argument(1))
	case winapi.LooksUp:
		result = r.lookUp(value.Origin{Kind: value.Lookup, Site: r.at, API: c.API}, argument(2))
	case winapi.ReturnsFirst:
		result = argument(1)
	case winapi.CopiesMemory:
		if result = argument(1); sized && size > 0 {
			r.copyBlock(s, result, argument(2), size)
		}
	case winapi.FillsMemory:
		if result = argument(1); sized && size > 0 {
			r.write(s, result, value.Unknown, size)
		}
	case winapi.Plain:
		r.writeOutputs(s, c)
	}
	r.clobberVolatile(s)
	s.regs[x86.AX] = result
}

func (r *run) arguments(s *state, api *winapi.API) []value.Value {
	count := min(api.Arguments, maxArguments)
	if count == winapi.Unknown {
		count = assumedArguments
	}
	arguments := make([]value.Value, 0, count)
	for i := range count {
		if r.word == 8 && i < len(argumentRegisters) {
			arguments = append(arguments, s.regs[argumentRegisters[i]])
			continue
		}
		offset := int32(i) * r.word
		v := r.read(s, s.sp().Plus(offset))
		if api.Arguments == winapi.Unknown && (s.pushed > 0 && offset >= s.pushed && r.word == 4 || s.pushed == 0 && v == value.Unknown && i >= 3) {
			break
		}
		arguments = append(arguments, v)
	}
	return arguments
}

func (r *run) isOwnProcess(handle value.Value) bool {
	return handle == value.Int(-1) || r.Values.Kind(handle) == value.Result && r.Values.Origin(handle).API.Role == winapi.CurrentProcess
}

// lookUp returns what a call of GetProcAddress gives for a name.
func (p *Program) lookUp(call value.Origin, name value.Value) value.Value {
	return p.Values.Map(name, func(term value.Value) value.Value {
		if at, ok := term.RVA(); ok {
			if text, ok := p.Image.Text(at, image.Narrow); ok {
				return p.api(image.Import{Name: text})
			}
		}
		if call.Of = term; !p.Values.IsInherited(term) || p.Values.Kind(term) == value.Lookup {
			call.Kind, call.Of = value.Result, value.Unknown
		}
		return p.Values.From(call)
	})
}

// writeOutputs writes what an API is known to write. Any other word whose
// address it is given may be an output too.
func (r *run) writeOutputs(s *state, c *Callee) {
	for i, pointer := range c.Arguments {
		output := func(word int) value.Value {
			v := r.Values.From(value.Origin{Kind: value.Output, Site: r.at, API: c.API, Index: uint8(i + 1), Word: uint8(word)})
			c.Outputs = append(c.Outputs, v)
			return v
		}
		if known := slices.IndexFunc(c.API.Outputs, func(o winapi.Output) bool { return o.Argument == i+1 }); known >= 0 {
			for word := range c.API.Outputs[known].Words {
				r.write(s, r.Values.Offset(pointer, int32(word)*r.word), output(word), r.word)
			}
		} else if c.API.Outputs == nil && c.API.Arguments != winapi.Unknown && r.isBlankVariable(s, pointer) {
			r.mayWrite(s, pointer, output(0))
		}
	}
}

// isBlankVariable reports whether an address is that of a local or a global which holds nothing of note.
func (r *run) isBlankVariable(s *state, address value.Value) bool {
	switch r.Values.Kind(address) {
	case value.Frame, value.Stack:
	case value.Image:
		if section := r.Image.SectionAt(image.RVA(address.Offset)); section == nil || !section.Writable {
			return false
		}
		if r.constant(image.RVA(address.Offset)) != value.Int(0) {
			return false
		}
	default:
		return false
	}
	place, written := s.find(address)
	return !written || r.worth(s.cells[place].content) == worthless || r.isOutputHere(s.cells[place].content)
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
		return slices.ContainsFunc(o.API.Outputs, func(output winapi.Output) bool { return output.Argument == int(o.Index) })
	}
	return false
}
