package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/delphi"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// callDelphi follows a call of one of Delphi's routines that make a string or code, with the
// return address on top of the stack. It reports whether the target is one.
func (r *run) callDelphi(s *state, target value.Value, back image.RVA) bool {
	const mostJoined = 256
	at, direct := target.RVA()
	if !direct {
		return false
	}
	textOf := func(pointer value.Value) value.Value { return r.textAt(s, pointer, effects.Data) }
	var text value.Value
	variable, pops := s.regs[delphi.First], int32(0)
	switch r.delphi.RoutineAt(at) {
	case delphi.Copies:
		text = textOf(s.regs[delphi.Second])
	case delphi.Appends:
		text = r.extended(textOf(r.read(s, variable)), textOf(s.regs[delphi.Second]))
	case delphi.JoinsTwo:
		text = r.extended(textOf(s.regs[delphi.Second]), textOf(s.regs[delphi.Third]))
	case delphi.JoinsMany:
		count, ok := s.regs[delphi.Second].Int()
		if !ok || count < 1 || count > mostJoined {
			return false
		}
		text, pops = r.Values.Literal(""), count*r.word
		for offset := pops; offset > 0; offset -= r.word {
			text = r.Values.Fewer(r.extended(text, textOf(r.read(s, s.sp().Plus(offset)))), maxTexts)
		}
	case delphi.WrapsMethod:
		method := r.read(s, s.sp().Plus(r.word))
		r.skipCall(s, back)
		s.regs[cpu.Result] = method
		r.returnFromCall(s, back, 2*r.word)
		return true
	default:
		return false
	}
	r.skipCall(s, back)
	r.setText(s, s.regs[cpu.Result], r.commonText(text))
	r.write(s, variable, s.regs[cpu.Result], r.word)
	r.returnFromCall(s, back, pops)
	return true
}

// commonText makes one text of many alternatives: the pieces with which all start and end, around a new
// one. Each function of Delphi on paths doubles them, and a command line that has too many loses its names.
func (r *run) commonText(text value.Value) value.Value {
	const fewest = 3
	terms := slices.Collect(r.Values.Terms(text))
	if len(terms) < fewest || !slices.ContainsFunc(terms, func(term value.Value) bool { return r.Values.Kind(term) != value.Literal }) {
		return text
	}
	first := r.Values.Pieces(terms[0])
	starting, ending := len(first), len(first)
	for _, term := range terms[1:] {
		pieces := r.Values.Pieces(term)
		starting, ending = min(starting, len(pieces)), min(ending, len(pieces))
		for !slices.Equal(first[:starting], pieces[:starting]) {
			starting--
		}
		for !slices.Equal(first[len(first)-ending:], pieces[len(pieces)-ending:]) {
			ending--
		}
	}
	ending = min(ending, len(first)-starting)
	return r.Values.Join(slices.Concat(first[:starting], []value.Value{r.identified(value.Unknown)}, first[len(first)-ending:])...)
}
