package native

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// Bound is what Bind makes of some documents.
type Bound struct {
	Checks []logic.Check

	// Fairness applies to every check. After More, it has the earlier statements too.
	Fairness []logic.Fairness

	// Undeclared lists the names that were taken to be false and deserve a
	// warning, each once, in the order of their first use.
	Undeclared []string

	// Doubts are about what is allowed, but seldom meant. They deserve a warning each, and are few.
	Doubts []*source.Error

	// Dialect is the language of further documents for More.
	Dialect *Dialect

	model *pds.Model
	defs  map[string]*declaration
}

// Bind adds the documents' props and automata to a model, and returns their
// checks in order, as closed formulas without defs. A native model's own
// document is one of them. After an error, the model is of no further use.
func Bind(m *pds.Model, docs ...*Document) (*Bound, error) {
	return BindContext(context.Background(), m, docs...)
}

// BindContext is Bind, but stops as ParseContext does.
func BindContext(ctx context.Context, m *pds.Model, docs ...*Document) (*Bound, error) {
	return (*Dialect)(nil).Bind(ctx, m, docs...)
}

// Bind is BindContext for documents in a dialect.
func (d *Dialect) Bind(ctx context.Context, m *pds.Model, docs ...*Document) (_ *Bound, err error) {
	defer limit.Catch(&err)
	b := d.newBinder(ctx, m, map[string]*declaration{})
	for _, doc := range docs {
		if doc.firstRule.File != nil && doc.file.Name != m.File {
			fail(doc.firstRule, "rules and `init` belong in the model, which is the first file; this one is read for its checks")
		}
		if doc.undeclaredFalse && m.Undeclared == pds.UndeclaredIsError {
			m.Undeclared = pds.UndeclaredIsFalse
		}
		b.declareProps(doc)
	}
	for _, doc := range docs {
		b.declareDefs(doc)
	}
	b.defineProps(docs)
	return b.bindChecks(docs), nil
}

// More binds further checks and defs in the scope of b. It changes neither b
// nor the model, so it refuses props and automata, and is safe for concurrent use.
func (b *Bound) More(docs ...*Document) (_ *Bound, err error) {
	defer limit.Catch(&err)
	more := b.Dialect.newBinder(context.Background(), b.model, maps.Clone(b.defs))
	for _, doc := range docs {
		const tooLate = "the model is already loaded, so only checks and defs can be added"
		switch {
		case doc.firstRule.File != nil:
			fail(doc.firstRule, tooLate)
		case len(doc.props) > 0:
			fail(doc.props[0].pos, tooLate)
		case len(doc.automata) > 0:
			fail(doc.automata[0].pos, tooLate)
		}
		if doc.undeclaredFalse && more.policy == pds.UndeclaredIsError {
			more.policy = pds.UndeclaredIsFalse
		}
		more.declareDefs(doc)
	}
	bound := more.bindChecks(docs)
	bound.Fairness = slices.Concat(b.Fairness, bound.Fairness)
	return bound, nil
}

// A binder holds the state of one call of Bind or More.
type binder struct {
	names
	expander

	loosePremises map[*logic.Formula]bool // the implications whose premise lacks brackets
	remarks       map[*logic.Formula][]remark
}

func (d *Dialect) newBinder(ctx context.Context, m *pds.Model, defs map[string]*declaration) *binder {
	return &binder{
		names: newNames(m, d, defs), expander: newExpander(limit.NewGuard(ctx)),
		loosePremises: map[*logic.Formula]bool{}, remarks: map[*logic.Formula][]remark{},
	}
}

func (b *binder) declareProps(doc *Document) {
	b.policy = b.model.Undeclared
	for _, prop := range doc.props {
		b.refuseDeclared(prop, "a prop")
		b.model.Declare(prop.name, termNames(prop.params)...)
	}
	for _, a := range doc.automata {
		b.model.Declare(a.name)
	}
}

// refuseDeclared keeps a prop or a def from hiding a name of a model with variables.
func (b *binder) refuseDeclared(d *declaration, what string) {
	if len(d.params) == 0 && b.dialect.kind(d.name) != NotDeclared {
		fail(d.pos, "%s already means something in the model, so it cannot also be %s", Cite(d.name), what)
	}
}

func termNames(terms []logic.Term) (names []string) {
	for _, t := range terms {
		names = append(names, t.Name)
	}
	return names
}

func (b *binder) declareDefs(doc *Document) {
	for _, def := range doc.defs {
		if first := b.defs[def.name]; first != nil {
			fail(def.pos, "there is already a def named %s, %s", Cite(def.name), placeFrom(def.pos, first.pos))
		}
		if len(b.model.PropsNamed(def.name)) > 0 {
			fail(def.pos, "%s is a proposition, so it cannot also be a def", Cite(def.name))
		}
		b.refuseDeclared(def, "a def")
		b.defs[def.name] = def
	}
}

func (b *binder) bindChecks(docs []*Document) *Bound {
	bound := &Bound{Dialect: b.dialect, model: b.model, defs: b.defs}
	for _, doc := range docs {
		for _, f := range doc.fairness {
			bound.Fairness = append(bound.Fairness, b.fairness(f))
		}
		for _, c := range doc.checks {
			bound.Checks = append(bound.Checks, b.check(c))
		}
	}
	// The names in a def that nothing uses decide no verdict, so they get no warning.
	bound.Undeclared, bound.Doubts = b.undeclared, b.doubts
	b.tryUnusedDefs(docs)
	return bound
}

func (b *binder) check(c check) logic.Check {
	if c.body == nil {
		return c.Check
	}
	if c.ifOperators != nil && b.appliesOperator(c.body) {
		c.body = c.ifOperators.accepted()
	}
	c.Formula = b.closed(c.body).Formula
	for _, r := range b.remarksOn(c.Formula) {
		c.Warnings = append(c.Warnings, Warningf(r.pos, "%s", r.message))
	}
	return c.Check
}

// placeFrom says where there is, to a reader who looks at here.
func placeFrom(here, there source.Pos) string {
	if here.File == there.File {
		return fmt.Sprintf("on line %d", there.Line())
	}
	return fmt.Sprintf("at %s:%d", there.File.Name, there.Line())
}
