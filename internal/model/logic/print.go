package logic

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/bcaret/bcaret/internal/model/source"
)

// IsNameRune reports whether r may stand in a name without quotes.
func IsNameRune(r rune) bool {
	return r == '_' || r == '.' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// Quote spells a state, a symbol or another constant in the native language.
func Quote(name string) string {
	if name != "" && name != "_" && !strings.ContainsFunc(name, func(r rune) bool { return !IsNameRune(r) }) {
		return name
	}
	return QuoteAlways(name)
}

// QuoteAlways is Quote, but also puts quotes around a name that needs none.
//
// A name that could steer a terminal is spelt \"…", with the escapes of Go.
func QuoteAlways(name string) string {
	if source.Printable(name) != name {
		return `\` + strings.ReplaceAll(strconv.QuoteToGraphic(name), "\ufffd", `\ufffd`)
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// QuoteProp spells a name that stands where a formula can, and so might be taken for a keyword.
func QuoteProp(name string) string {
	if keywords[name] {
		return QuoteAlways(name)
	}
	return Quote(name)
}

var keywords = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`true false not and or exists forall state top stack call ret hang
		contains E A X F G U W R EX AX EF AF EG AG init prop def check automaton undeclared final as
		fair then TRUE FALSE`) {
		set[word] = true
	}
	return set
}()

// A precedence says how tightly a form binds.
type precedence int

const (
	loosest precedence = iota
	iffLevel
	impliesLevel
	orLevel
	andLevel
	untilLevel
	tightest
)

var (
	infixes = map[Op]struct {
		sign  string
		level precedence
	}{Iff: {" <-> ", iffLevel}, Implies: {" -> ", impliesLevel}, Or: {" | ", orLevel}, And: {" & ", andLevel}}
	words = map[Op]string{
		True: "true", False: "false", State: "state", Top: "top", Call: "call", Ret: "ret", Hang: "hang",
		Contains: "contains", Exists: "exists", Forall: "forall",
		Next: "X", Finally: "F", Globally: "G", Until: "U", Weak: "W", Release: "R",
		LinearNext: "X", LinearFinally: "F", LinearGlobally: "G", LinearUntil: "U", LinearWeak: "W", LinearRelease: "R",
	}
	repeats = map[PatternOp]string{Star: "*", Plus: "+", Optional: "?"}
)

// String spells the formula in the native language.
func (f *Formula) String() string {
	var p printer
	p.formula(f, loosest)
	return p.String()
}

// String spells the statement without its keyword.
func (f Fairness) String() string {
	if f.Premise == nil {
		return f.Often.String()
	}
	return f.Premise.String() + " then " + f.Often.String()
}

// String spells the term in the native language.
func (t Term) String() string {
	if t.Variable {
		return "$" + Quote(t.Name)
	}
	return Quote(t.Name)
}

// String spells the pattern as it stands inside stack(…).
func (pattern *Pattern) String() string {
	var p printer
	p.pattern(pattern, loosest)
	return p.String()
}

type printer struct{ strings.Builder }

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		p.WriteString(part)
	}
}

func (p *printer) formula(f *Formula, needed precedence) {
	quantifier, mode := "E", ""
	if f.Universal {
		quantifier = "A"
	}
	if f.Abstract {
		mode = "^a"
	} else if f.Caller {
		mode = "^c"
	}
	switch f.Op {
	case True, False:
		p.write(words[f.Op])
	case Prop:
		if p.write(QuoteProp(f.Name)); len(f.Args) > 0 {
			p.terms("(", f.Args, ", ", ")")
		}
	case State, Top, Call, Ret, Hang, Contains:
		p.terms(words[f.Op]+"(", f.Args, ", ", ")")
	case Test:
		p.write(f.Condition.String())
	case Stack:
		p.write("stack(", f.Pattern.String(), ")")
	case Not:
		p.write("!")
		p.formula(f.Sub[0], tightest)
	case And, Or, Implies, Iff:
		infix := infixes[f.Op]
		p.group(needed > infix.level, func() {
			for i, sub := range f.Sub {
				level := infix.level + 1
				if i > 0 {
					p.write(infix.sign)
					if f.Op == Implies {
						level = infix.level
					}
				}
				// Without brackets, AG a -> b looks as if AG reached over the arrow.
				p.group(f.Op == Implies && i == 0 && sub.alwaysOrSometimeAtom(), func() { p.formula(sub, level) })
			}
		})
	case Exists, Forall:
		p.group(needed > loosest, func() {
			p.write(words[f.Op], " $", Quote(f.Name))
			if f.Range != nil {
				fmt.Fprintf(p, " in %d..%d", f.Range.Low, f.Range.High)
			}
			p.write(": ")
			p.formula(f.Sub[0], loosest)
		})
	case Next, Finally, Globally:
		p.write(quantifier, words[f.Op], mode, " ")
		p.formula(f.Sub[0], tightest)
	case Until, Weak, Release:
		p.write(quantifier, "[")
		p.formula(f.Sub[0], tightest)
		p.write(" ", words[f.Op], mode, " ")
		p.formula(f.Sub[1], tightest)
		p.write("]")
	case Runs:
		p.write(quantifier, "{")
		p.formula(f.Sub[0], loosest)
		p.write("}")
	case LinearNext, LinearFinally, LinearGlobally:
		p.write(words[f.Op], mode, " ")
		p.formula(f.Sub[0], tightest)
	case LinearUntil, LinearWeak, LinearRelease:
		p.group(needed > untilLevel, func() {
			p.formula(f.Sub[0], tightest)
			p.write(" ", words[f.Op], mode, " ")
			p.formula(f.Sub[1], untilLevel)
		})
	}
}

func (f *Formula) alwaysOrSometimeAtom() bool {
	return OftenOutermost(f.Op, f.Universal) && f.Sub[0].Op.Atomic()
}

func (p *printer) group(parenthesised bool, body func()) {
	if parenthesised {
		p.write("(")
		defer p.write(")")
	}
	body()
}

func (p *printer) terms(open string, terms []Term, separator, close string) {
	p.write(open)
	for i, t := range terms {
		if i > 0 {
			p.write(separator)
		}
		p.write(t.String())
	}
	p.write(close)
}

func (p *printer) pattern(pattern *Pattern, needed precedence) {
	list := func(separator string, level precedence) {
		p.group(needed > level || len(pattern.Sub) == 0 && needed > loosest, func() {
			for i, sub := range pattern.Sub {
				if i > 0 {
					p.write(separator)
				}
				p.pattern(sub, level+1)
			}
		})
	}
	switch {
	case pattern.Op == OneOf && len(pattern.Terms) == 1:
		p.write(pattern.Terms[0].String())
	case pattern.Op == OneOf:
		p.terms("[", pattern.Terms, " ", "]")
	case pattern.Op == NoneOf && len(pattern.Terms) == 0:
		p.write("_")
	case pattern.Op == NoneOf:
		p.terms("[!", pattern.Terms, " ", "]")
	case pattern.Op == Sequence:
		list(" ", andLevel)
	case pattern.Op == Choice:
		list(" | ", orLevel)
	default:
		p.pattern(pattern.Sub[0], tightest)
		p.write(repeats[pattern.Op])
	}
}
