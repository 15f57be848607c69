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

// A namer gives values the names by which formulas and findings know them.
// Different values have different names, but for strings with the same text.
type namer struct {
	program  *flow.Program
	names    map[value.Value]string
	charsets map[value.Value]image.Charset
	ordinals map[value.Base]int // of the new things from one call
	perSite  map[image.RVA]int
}

func newNamer(p *flow.Program) *namer {
	return &namer{p, map[value.Value]string{}, map[value.Value]image.Charset{}, map[value.Base]int{}, map[image.RVA]int{}}
}

// name is not ok for a term that stands for no particular value.
func (n *namer) name(term value.Value) (string, bool) {
	name, ok := n.names[term]
	if !ok {
		name = n.spell(term)
		n.names[term] = name
	}
	return name, name != ""
}

func (n *namer) spell(term value.Value) string {
	o := n.program.Values.Origin(term)
	site := n.program.Image.Address(o.Site)
	var name string
	switch o.Kind {
	case value.Integer:
		return IntegerName(uint32(term.Offset))
	case value.Image:
		return n.spellAddress(term)
	case value.Frame:
		return fmt.Sprintf("local %+#x of %s", term.Offset, n.procedureName(o.Site))
	case value.Stack:
		return fmt.Sprintf("local %+#x of the stack set at %#x", term.Offset, site)
	case value.Result:
		name = fmt.Sprintf("result of %s at %#x", o.API.Name, site)
	case value.Output:
		if name = fmt.Sprintf("output %d of %s at %#x", o.Index, o.API.Name, site); o.Word > 0 {
			name += fmt.Sprintf(", word %d", o.Word+1)
		}
	case value.Import:
		name = "address of " + o.API.Name
	case value.Fresh:
		if n.ordinals[term.Base] == 0 {
			n.perSite[o.Site]++
			n.ordinals[term.Base] = n.perSite[o.Site]
		}
		if name = fmt.Sprintf("result of the call at %#x", site); n.ordinals[term.Base] > 1 {
			name += fmt.Sprintf(" #%d", n.ordinals[term.Base])
		}
	default:
		return ""
	}
	if term.Offset != 0 {
		name += fmt.Sprintf(" %+#x", term.Offset)
	}
	return name
}

func (n *namer) procedureName(entry image.RVA) string {
	return fmt.Sprintf("sub_%x", n.program.Image.Address(entry))
}

// otherName matches what a string must not be taken for.
var otherName = regexp.MustCompile(`^(\d$|0x[0-9a-f]+$|sub_[0-9a-f]+$|(result|address) of |(output|local|global) [-+\d]|\(.*\)$|")`)

func (n *namer) spellAddress(term value.Value) string {
	m, at := n.program.Image, image.RVA(term.Offset)
	if section := m.SectionAt(at); (section == nil || section.Start == 0) && m.Address(at)>>32 == 0 {
		return IntegerName(uint32(m.Address(at))) // most likely flags that look like an address
	}
	if n.program.IsEntry(at) {
		return n.procedureName(at)
	}
	text, ok := m.Text(at, n.charsets[term])
	switch {
	case !ok:
		return fmt.Sprintf("global %#x", m.Address(at))
	case otherName.MatchString(text):
		return `"` + text + `"`
	}
	return text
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
