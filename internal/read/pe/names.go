package pe

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// IntegerName returns the constant that stands for an integer in formulas.
func IntegerName(n uint32) string {
	if n < 10 {
		return strconv.Itoa(int(n))
	}
	return hex(uint64(n))
}

func hex(n uint64) string { return "0x" + strconv.FormatUint(n, 16) }

// A namer gives values and texts the names by which formulas and findings know them.
// Different values have different names, but for strings with the same text.
type namer struct {
	program       *flow.Program
	values, texts map[value.Value]*constant
	byName        map[string]*constant
	all           []*constant
	charsets      map[value.Value]image.Charset
	ordinals      map[value.Base]int // of the new things from one call
	perSite       map[image.RVA]int
}

func newNamer(p *flow.Program) *namer {
	return &namer{
		program: p, values: map[value.Value]*constant{}, texts: map[value.Value]*constant{}, byName: map[string]*constant{},
		charsets: map[value.Value]image.Charset{}, ordinals: map[value.Base]int{}, perSite: map[image.RVA]int{},
	}
}

// value returns nil for a term that stands for no particular value.
func (n *namer) value(term value.Value) *constant {
	k, ok := n.values[term]
	if !ok {
		k = n.intern(n.describe(term))
		n.values[term] = k
	}
	return k
}

func (n *namer) intern(k constant) *constant {
	if k.name != "" && n.byName[k.name] == nil {
		n.byName[k.name], n.all = &k, append(n.all, &k)
	}
	return n.byName[k.name]
}

func (n *namer) describe(term value.Value) (k constant) {
	o := *n.program.Values.Origin(term)
	site := n.program.Image.Address(o.Site)
	switch o.Kind {
	case value.Integer:
		return integerConstant(uint32(term.Offset))
	case value.Image:
		return n.describeAddress(term)
	case value.Frame:
		return constant{name: fmt.Sprintf("local %+#x of %s", term.Offset, n.procedureName(o.Site))}
	case value.Stack:
		return constant{name: fmt.Sprintf("local %+#x of the stack set at %#x", term.Offset, site)}
	case value.Result, value.Output:
		k = constant{name: n.spellOutcomeOfCall(value.Value{Base: term.Base}), api: o.API}
	case value.Argument:
		k.name = fmt.Sprintf("argument %d of %s", o.Index, n.procedureName(o.Site))
	case value.Object:
		if k.name = fmt.Sprintf("(object of the class at %#x)", site); o.Of != value.Unknown {
			k.name = fmt.Sprintf("global %#x", n.program.Image.Address(image.RVA(o.Of.Offset)))
		}
	case value.Import:
		k.name = "address of " + o.API.Name
		k.setText([]piece{{spelling: o.API.Name}})
	case value.Fresh:
		if n.ordinals[term.Base] == 0 {
			n.perSite[o.Site]++
			n.ordinals[term.Base] = n.perSite[o.Site]
		}
		if k.name = fmt.Sprintf("result of the call at %#x", site); n.ordinals[term.Base] > 1 {
			k.name += fmt.Sprintf(" #%d", n.ordinals[term.Base])
		}
		k.api = n.program.MakerOf(term)
	default:
		return k
	}
	if term.Offset != 0 {
		k.name += fmt.Sprintf(" %+#x", term.Offset)
	}
	return k
}

func integerConstant(number uint32) constant {
	return constant{name: IntegerName(number), number: number, isNumber: true}
}

// spellOutcomeOfCall spells the result or the output of an API.
func (n *namer) spellOutcomeOfCall(term value.Value) string {
	m := n.program.Image
	if inner, site, ok := n.program.Values.Unwrap(term); ok {
		if n.program.HasSoleCaller(site) {
			return n.spellOutcomeOfCall(inner)
		}
		return fmt.Sprintf("%s via %#x", n.spellOutcomeOfCall(inner), m.Address(site))
	}
	o := n.program.Values.Origin(term)
	if o.Kind == value.Result {
		return fmt.Sprintf("result of %s at %#x", o.API.Name, m.Address(o.Site))
	}
	name := fmt.Sprintf("output %s of %s at %#x", n.program.PlaceOf(term), o.API.Name, m.Address(o.Site))
	if o.Word > 0 && o.Word < value.FirstField {
		name += fmt.Sprintf(", word %d", o.Word+1)
	}
	return name
}

var callerInName = regexp.MustCompile(`^((?:result|output \S+) of \S+ at 0x[0-9a-f]+(?:, word \d+)?)(?: via 0x[0-9a-f]+)+`)

// WithoutCallers returns the name of a value without the calls of the wrappers that it came out of.
func WithoutCallers(name string) string { return callerInName.ReplaceAllString(name, "$1") }

func (n *namer) procedureName(entry image.RVA) string {
	return fmt.Sprintf("sub_%x", n.program.Image.Address(entry))
}

// otherName matches what a string must not be taken for.
var otherName = regexp.MustCompile(`^(\d$|0x[0-9a-f]+$|sub_[0-9a-f]+$|(result|address) of |(output|local|global|argument) [-+\d]|\(.*\)$|")`)

func stringName(text string) string {
	if otherName.MatchString(text) {
		return `"` + text + `"`
	}
	return text
}

func (n *namer) describeAddress(term value.Value) constant {
	m, at := n.program.Image, image.RVA(term.Offset)
	if section := m.SectionAt(at); (section == nil || section.Start == 0) && m.Address(at)>>32 == 0 {
		return integerConstant(uint32(m.Address(at))) // most likely flags that look like an address
	}
	if n.program.IsEntry(at) {
		return constant{name: n.procedureName(at)}
	}
	text, ok := m.Text(at, n.charsets[term])
	if !ok {
		return constant{name: fmt.Sprintf("global %#x", m.Address(at))}
	}
	k := constant{name: stringName(text)}
	k.setText([]piece{{spelling: text}})
	return k
}

// expectText notes how an API reads strings: a few narrow ones in a row can look like a wide one.
func (n *namer) expectText(terms []value.Value, api *winapi.API) {
	charset := image.Either
	if len(api.Names) > 1 && strings.HasSuffix(api.Name, "A") {
		charset = image.Narrow
	} else if len(api.Names) > 1 && strings.HasSuffix(api.Name, "W") {
		charset = image.Wide
	}
	for _, term := range terms {
		if term.Base == value.ImageBase && n.charsets[term] == image.Either {
			n.charsets[term] = charset
		}
	}
}
