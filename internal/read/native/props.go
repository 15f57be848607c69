package native

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// defineProps gives the declared props and automata their meaning.
func (b *binder) defineProps(docs []*Document) {
	var withBodies []*pds.Prop
	for _, doc := range docs {
		for _, written := range doc.props {
			body := b.closed(written.body)
			if body.temporal != nil {
				fail(body.temporal.Pos, "the prop %s cannot have a temporal operator; write it as a def", Cite(written.name))
			}
			prop := b.model.Declare(written.name, termNames(written.params)...)
			if b.addPart(prop, body.Formula); len(prop.Bodies) > 0 {
				withBodies = append(withBodies, prop)
			}
		}
		for _, written := range doc.automata {
			prop := b.model.Declare(written.name)
			prop.Automata = append(prop.Automata, b.automaton(written))
		}
	}
	depths := propDepths{model: b.model, ofProp: map[*pds.Prop]int{}, ofName: map[string]int{}}
	for _, prop := range withBodies {
		depths.prop(prop, prop.Bodies[0].Pos, 0)
	}
}

// addPart keeps plain lists of states and symbols as such: they are by far the
// largest props, and need no formula.
func (b *binder) addPart(prop *pds.Prop, f *logic.Formula) {
	switch f.Op {
	case logic.False:
	case logic.Or:
		for _, sub := range f.Sub {
			b.addPart(prop, sub)
		}
	case logic.State:
		prop.States = appendKnown(prop.States, &b.model.States, f.Args)
	case logic.Top:
		prop.Symbols = appendKnown(prop.Symbols, &b.model.Symbols, f.Args)
	default:
		prop.Bodies = append(prop.Bodies, f)
	}
}

func appendKnown[ID ~int32](ids []ID, names *pds.Names[ID], terms []logic.Term) []ID {
	for _, t := range terms {
		if id, known := names.Lookup(t.Name); known {
			ids = append(ids, id)
		}
	}
	return ids
}

// propDepths measures how deeply props nest through one another, and so finds circles.
type propDepths struct {
	model  *pds.Model
	ofProp map[*pds.Prop]int
	ofName map[string]int // the deepest prop of a name
	open   []*pds.Prop    // those being measured, outermost first
}

const measuring = -1

// prop returns the depth of a prop that is used at pos, so many levels down.
func (d *propDepths) prop(prop *pds.Prop, pos source.Pos, above int) int {
	if len(prop.Bodies) == 0 {
		return 0
	}
	depth, known := d.ofProp[prop]
	if depth == measuring {
		var circle []string
		for _, open := range d.open[slices.Index(d.open, prop):] {
			circle = append(circle, open.Name)
		}
		fail(pos, "a prop cannot be recursive, but %s%s", describeCircle(circle), d.hiddenHint(prop.Name))
	}
	if !known {
		d.ofProp[prop], d.open = measuring, append(d.open, prop)
		for _, body := range prop.Bodies {
			depth = max(depth, d.formula(body, above))
		}
		d.ofProp[prop], d.open = depth, d.open[:len(d.open)-1]
	}
	return depth
}

func (d *propDepths) formula(f *logic.Formula, above int) (depth int) {
	refuseDeep := func() {
		if above+depth >= MaxNesting {
			fail(f.Pos, "with the props that it uses, the prop is nested more than %d levels deep, which is the limit", MaxNesting)
		}
	}
	refuseDeep()
	for _, sub := range f.Sub {
		depth = max(depth, d.formula(sub, above+1))
	}
	if f.Op == logic.Prop {
		depth = d.atom(f, above+1)
	}
	refuseDeep()
	return depth + 1
}

// atom takes a use with a variable for a use of every prop of that name.
func (d *propDepths) atom(f *logic.Formula, above int) int {
	if !hasVariable(f.Args) {
		return d.prop(d.model.Meaning(f.Name, termNames(f.Args)...), f.Pos, above)
	}
	depth, known := d.ofName[f.Name]
	if !known {
		for _, prop := range d.model.PropsNamed(f.Name) {
			depth = max(depth, d.prop(prop, f.Pos, above))
		}
		d.ofName[f.Name] = depth
	}
	return depth
}

// hiddenHint is for `prop p = p & q`, where the second p was meant as the state.
func (d *propDepths) hiddenHint(name string) string {
	if _, isState := d.model.States.Lookup(name); isState {
		return "; for the control state, write state(" + logic.Quote(name) + ")"
	}
	if _, isSymbol := d.model.Symbols.Lookup(name); isSymbol {
		return "; for the stack symbol, write top(" + logic.Quote(name) + ")"
	}
	return ""
}

// describeCircle is given names of which each uses the next, and the last the first.
func describeCircle(circle []string) string {
	text := Cite(circle[0]) + " uses itself"
	if len(circle) > 1 {
		text += " through " + Shorten("`"+strings.Join(circle[1:], "`, `")+"`")
	}
	return text
}
