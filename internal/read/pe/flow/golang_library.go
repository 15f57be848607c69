package flow

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/golang"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// This file does what package golang says of the functions of Go's library.
// Each function here has the return address on top of the stack.

// goAPI returns the API that a model calls, and the words of its arguments. Those are nil if it calls none.
func (r *run) goAPI(s *state, m *golang.Model) (api value.Value, arguments []value.Value) {
	arguments = make([]value.Value, maxArguments+4)
	if m.Effect == golang.Gate {
		count := m.Words - m.At
		if m.InSlice {
			count = r.goLength(s, m.At, len(arguments))
		}
		for i := range count {
			if m.InSlice {
				arguments[i] = r.read(s, r.Values.Shift(r.goWord(s, m.At), int32(i)*r.word))
			} else {
				arguments[i] = r.goWord(s, m.At+i)
			}
		}
		r.block.Indirect = true
		return r.goProc(s, m), arguments
	}
	if m.API == "" || m.Effect == golang.WritesTo && !r.mayBeFile(r.goWord(s, m.At)) {
		return value.Unknown, nil
	}
	for i, word := range m.Arguments {
		switch word {
		case golang.Null:
			arguments[i] = value.Int(0)
		case golang.Unknown:
		case golang.Buffer:
			arguments[i] = r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at})
		default:
			arguments[i] = r.goWord(s, word)
		}
	}
	if flags, ok := r.goWord(s, m.At).Int(); ok && m.Effect == golang.Opens {
		access, disposition := golang.OpenMode(flags)
		arguments[1], arguments[4] = r.windowsConstant(access), r.windowsConstant(disposition)
	}
	return r.api(importOf(m.API)), arguments
}

func (r *run) windowsConstant(names string) value.Value {
	var all uint64
	for name := range strings.SplitSeq(names, "|") {
		bits, _ := winapi.Value(name)
		all |= bits
	}
	return value.Int(int32(all))
}

func (r *run) mayBeFile(v value.Value) bool {
	return slices.ContainsFunc(slices.Collect(r.Values.Terms(v)), r.IsHandle)
}

// goLength returns the length of the slice that starts at a word, or most if that is less or the length is unknown.
func (r *run) goLength(s *state, word, most int) int {
	if n, ok := r.goWord(s, word+1).Int(); ok && n >= 0 {
		return min(int(n), most)
	}
	return most
}

// goProc returns the function that word 0 stands for.
func (r *run) goProc(s *state, m *golang.Model) value.Value {
	if !m.Lazy {
		return r.goWord(s, 0)
	}
	return r.goLookUp(s, r.read(s, r.Values.Shift(r.goWord(s, 0), m.NameAt)))
}

func (r *run) goLookUp(s *state, name value.Value) value.Value {
	call := value.Origin{Kind: value.Lookup, Site: r.at, API: r.describe(importOf("GetProcAddress"))}
	return r.lookUp(call, r.textAt(s, name, effects.Narrow))
}

// goResult applies a model that calls no API, and returns its first result.
func (r *run) goResult(s *state, f *golang.Function) value.Value {
	m := f.Model
	var text value.Value
	switch m.Effect {
	case golang.Finds:
		if proc := r.goWord(s, 0); r.Values.Kind(proc) != value.Import {
			r.write(s, r.Values.Shift(proc, golang.ProcOffset(r.word)), r.goProc(s, m), r.word)
		}
		return value.Unknown
	case golang.Addresses:
		return r.goProc(s, m)
	case golang.LooksUp:
		return r.goLookUp(s, r.goWord(s, m.At))
	case golang.Passes:
		return r.goWord(s, m.At)
	case golang.Copies:
		size, _ := r.goWord(s, 2).Int()
		if r.goWord(s, 2).Base != value.IntegerBase {
			size = 0
		}
		r.copyMemory(s, r.goWord(s, 0), r.goWord(s, 1), size)
		return value.Unknown
	case golang.Spawns:
		closure := r.goWord(s, max(int(f.ArgumentBytes/r.word), 1)-1) // the last argument
		r.start(s, r.read(s, closure), 0, closure, false)
		return value.Unknown
	case golang.Joins:
		text = r.Values.Literal("")
		for word := m.At; word+1 < m.Words; word += 2 {
			text = r.extended(text, r.goText(s, r.goWord(s, word), r.goWord(s, word+1)))
		}
	case golang.JoinsSlice:
		text = r.goJoin(s, value.Unknown, m.At, "")
	case golang.JoinsPath:
		text = r.goJoin(s, value.Unknown, m.At, value.Separator)
	case golang.Command:
		text = r.goJoin(s, r.goText(s, r.goWord(s, m.At), r.goWord(s, m.At+1)), m.At+2, " ")
	case golang.Folder:
		text = r.part(value.Folder, r.textAt(s, r.goWord(s, 0), effects.Data))
	case golang.Formats:
		text = r.goFormat(s)
	default:
		return value.Unknown
	}
	made := r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at})
	r.setText(s, made, text)
	return made
}

// goText returns the text of a string, which may be only the start of what lies behind its pointer.
func (r *run) goText(s *state, pointer, length value.Value) value.Value {
	text := r.textAt(s, pointer, effects.Data)
	if n, ok := length.Int(); ok && n >= 0 && int(n) < len(r.Values.Spelling(text)) {
		return r.Values.Literal(r.Values.Spelling(text)[:n])
	}
	return text
}

// goJoin returns the strings of the slice that starts at a word, after a first text unless that is Unknown.
func (r *run) goJoin(s *state, text value.Value, word int, separator string) value.Value {
	const most = 12
	count := r.goLength(s, word, most)
	for i := range int32(count) {
		part, header := value.Unknown, r.Values.Shift(r.goWord(s, word), 2*i*r.word)
		if count < most {
			part = r.goText(s, r.read(s, header), r.read(s, r.Values.Shift(header, r.word)))
		}
		if text != value.Unknown {
			part = r.extended(r.extended(text, r.Values.Literal(separator)), part)
		}
		text = r.Values.Fewer(r.identified(part), maxTexts)
		if count == most {
			break
		}
	}
	return text
}

// goFormat does as fmt.Sprintf. Each value is an interface: a type, and a pointer to the string or the number.
func (r *run) goFormat(s *state) value.Value {
	format := r.Values.Spelling(r.goText(s, r.goWord(s, 0), r.goWord(s, 1)))
	if format == "" || strings.Contains(format, "%[") {
		return value.Unknown
	}
	format = strings.NewReplacer("%%", "%%", "%v", "%s", "%q", `"%s"`).Replace(format)
	return r.formatted(s, r.Values.Literal(format), func(i int) value.Value {
		data := r.read(s, r.Values.Shift(r.goWord(s, 2), int32(2*i+1)*r.word))
		if at, ok := data.RVA(); ok {
			if _, isText := r.Image.CountedTextAt(at); isText { // as convTstring has passed it on
				return data
			}
		} else if !r.isOnStack(data) {
			return data
		}
		return r.read(s, data)
	})
}
