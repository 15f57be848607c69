package flow

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// directive matches one of printf: its flags and width, its size, and its conversion.
var directive = regexp.MustCompile(`%([-+ #0]*(?:\d+|\*)?(?:\.(?:\d+|\*)?)?)(I64|I32|ll|hh|[hlLwzjtI])?([%a-zA-Z])`)

// formatted returns what printf makes of a format. word gives the words of the values, from 0.
func (r *run) formatted(s *state, format value.Value, word func(int) value.Value) value.Value {
	return r.Values.Map(format, func(term value.Value) value.Value {
		if r.Values.Kind(term) != value.Literal {
			return value.Unknown
		}
		spelling, whole, done, next := r.Values.Spelling(term), r.Values.Literal(""), 0, 0
		for _, at := range directive.FindAllStringSubmatchIndex(spelling, maxArguments) {
			flags, conversion := spelling[at[2]:at[3]], spelling[at[6]]
			part := r.Values.Literal("%")
			if conversion != '%' {
				next += strings.Count(flags, "*")
				part = r.converted(s, flags, conversion, word(next))
				isLong := at[4] >= 0 && slices.Contains([]string{"I64", "ll", "j"}, spelling[at[4]:at[5]]) || strings.IndexByte("aAeEfFgG", conversion) >= 0
				if next++; isLong && r.word == 4 {
					next++
				}
			}
			whole, done = r.Values.Fewer(r.Values.Join(whole, r.Values.Literal(spelling[done:at[0]]), r.identified(part)), maxTexts), at[1]
		}
		return r.Values.Join(whole, r.Values.Literal(spelling[done:]))
	})
}

func (r *run) converted(s *state, flags string, conversion byte, v value.Value) value.Value {
	n, isNumber := v.Int()
	switch {
	case conversion == 's' || conversion == 'S':
		return r.textAt(s, v, effects.Data)
	case r.Values.Kind(v) == value.Result || r.Values.Kind(v) == value.Output:
		return v
	case !isNumber || strings.Contains(flags, "*") || len(flags) > 3:
	case conversion == 'd' || conversion == 'i':
		return r.Values.Literal(fmt.Sprintf("%"+flags+"d", n))
	case conversion == 'u':
		return r.Values.Literal(fmt.Sprintf("%"+flags+"d", uint32(n)))
	case conversion == 'x' || conversion == 'X' || conversion == 'c' && n < 0x80 && isLetter(byte(n)):
		return r.Values.Literal(fmt.Sprintf("%"+flags+string(conversion), uint32(n)))
	}
	return value.Unknown
}

// print applies an API that is like printf.
func (r *run) print(s *state, c *Callee, e *effects.Effects) {
	f := c.API.Format
	first := c.API.Slot(len(c.API.Params)+1, r.word)
	text := r.formatted(s, r.textAt(s, c.argument(f.Format), e.Reading(f.Format)), func(i int) value.Value {
		if f.List > 0 {
			return r.read(s, r.Values.Shift(c.argument(f.List), int32(i)*r.word))
		}
		return r.argumentWord(s, first+i)
	})
	if f.Buffer > 0 {
		r.putText(s, c.argument(f.Buffer), text)
	}
	for i, content := range c.Contents {
		if content.Argument == f.Format && text != value.Unknown {
			c.Contents[i].Text = r.Values.Union(text, content.Text)
		}
	}
}

// ownFormat returns the buffer and the text of a call of the program's own
// sprintf, with the return address on top of the stack. That is a procedure that takes
// any number of arguments, and is given a buffer first and a constant format last.
func (r *run) ownFormat(s *state, callee *Procedure) (buffer, text value.Value, ok bool) {
	if callee.fixedArguments < 2 {
		return buffer, text, false
	}
	buffer = r.argumentAtCall(s, 0)
	format, isAddress := r.argumentAtCall(s, callee.fixedArguments-1).RVA()
	if !isAddress || buffer.IsSet() || !r.isBuffer(buffer) || !strings.Contains(r.Values.Spelling(r.constantText(format, effects.Data)), "%") {
		return buffer, text, false
	}
	return buffer, r.formatted(s, r.constantText(format, effects.Data), func(i int) value.Value { return r.argumentAtCall(s, callee.fixedArguments+i) }), true
}

// recogniseFprintf puts the API in place of the program's own fprintf, with the return address on top of the
// stack. That is a procedure that takes any number of arguments, and is given an open file and a constant string.
func (r *run) recogniseFprintf(s *state, callees []Callee) {
	if len(callees) != 1 || callees[0].Procedure == nil || callees[0].Procedure.fixedArguments != 2 {
		return
	}
	stream, format := r.argumentAtCall(s, 0), r.argumentAtCall(s, 1)
	for term := range r.Values.Terms(stream) {
		if r.IsHandle(term) && strings.Contains(r.Values.Origin(term).API.Name, "fopen") && format.Base == value.ImageBase {
			callees[0] = Callee{API: r.describe(image.Import{DLL: "msvcrt.dll", Name: "fprintf"})}
		}
	}
}

// noteAddress notes that a procedure takes the address of an argument, as va_start does of the first that is not named.
func (r *run) noteAddress(address value.Value) {
	const mostFixed = 6
	if n := int(address.Offset/r.word) - 1; address.Base == r.procedure.frame.Base && n >= 2 && n <= mostFixed {
		r.procedure.fixedArguments = max(r.procedure.fixedArguments, n)
	}
}
