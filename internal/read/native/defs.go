package native

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// An argument is what a parameter stands for. A lone name may serve as a
// constant and as a formula, so it is expanded only when used as the latter.
type argument struct {
	written   *expr // nil when an unused def is tried: the argument then fits anywhere
	frame     *frame
	term      logic.Term
	isTerm    bool
	value     *Expression // if it is written as one
	expansion expansion
}

// argument returns what t stands for, if it is a parameter that no quantifier hides.
func (in *frame) argument(t logic.Term) *argument {
	if _, quantified := in.variables[t.Name]; quantified && t.Variable {
		return nil
	}
	return in.args[paramOf(t)]
}

func (b *binder) asFormula(arg *argument) expansion {
	switch {
	case arg.written == nil:
		return anyFormula()
	case arg.expansion.Formula == nil:
		arg.expansion = b.expand(arg.written, arg.frame)
	}
	return arg.expansion
}

// anyFormula stands for the argument of an unused def.
func anyFormula() expansion {
	return expansion{Formula: &logic.Formula{Op: logic.True}, size: 1, depth: 1}
}

func (b *binder) use(def *declaration, e *expr, in *frame) expansion {
	if len(e.sub) != len(def.params) {
		fail(e.pos, "%s takes %s, but here it has %d", Cite(def.name), CountArguments(len(def.params)), len(e.sub))
	}
	b.count(1+len(e.sub), in)
	if result, ready := b.ready[def]; ready {
		return result
	}
	if b.open[def] > 0 {
		refuseRecursion(def, e.pos, in)
	}
	b.used[def] = true
	inside := &frame{def: def, caller: in, args: make(map[param]*argument, len(e.sub))}
	for i, written := range e.sub {
		inside.args[paramOf(def.params[i])] = b.pass(written, in)
	}
	result := b.expandBody(inside)
	if len(def.params) == 0 {
		b.ready[def] = result
	}
	return result
}

func (b *binder) expandBody(inside *frame) expansion {
	b.open[inside.def]++
	defer func() { b.open[inside.def]-- }()
	return b.expand(inside.def.body, inside)
}

func (b *binder) pass(written *expr, in *frame) *argument {
	arg := &argument{written: written, frame: in}
	t, lone := written.asTerm()
	switch outer := in.argument(t); {
	case written.op == logic.Test:
		arg.value, arg.term, arg.isTerm = b.substitute(written.value, in), t, lone
	case !lone:
		b.asFormula(arg)
	case outer != nil && written.op == logic.Prop:
		return outer
	default:
		arg.term, arg.isTerm = b.term(t, in), true
	}
	return arg
}

func refuseRecursion(def *declaration, pos source.Pos, in *frame) {
	for user := in; user != nil; user = user.caller {
		if user.def != def {
			continue
		}
		var circle []string
		for ; in != user.caller; in = in.caller {
			circle = append(circle, in.def.name)
		}
		slices.Reverse(circle)
		fail(pos, "a def cannot be recursive, but %s", describeCircle(circle))
	}
}

// tryUnusedDefs reports the mistakes in the defs that no formula uses. Those that
// no other def names go first, so that a chain of defs is expanded only once.
func (b *binder) tryUnusedDefs(docs []*Document) {
	var unused []*declaration
	named := map[string]bool{}
	for _, doc := range docs {
		for _, def := range doc.defs {
			if !b.used[def] {
				unused = append(unused, def)
				def.body.noteNames(named)
			}
		}
	}
	for _, isNamed := range []bool{false, true} {
		for _, def := range unused {
			if named[def.name] == isNamed && !b.used[def] {
				b.tryDef(def)
			}
		}
	}
}

func (e *expr) noteNames(names map[string]bool) {
	names[e.name] = true
	for _, sub := range e.sub {
		sub.noteNames(names)
	}
}

func (b *binder) tryDef(def *declaration) {
	b.start, b.written = def.pos, 0
	inside := &frame{def: def, args: map[param]*argument{}}
	for _, t := range def.params {
		inside.args[paramOf(t)] = &argument{isTerm: true, term: logic.Term{Name: t.Name, Variable: true}}
	}
	b.expandBody(inside)
}
