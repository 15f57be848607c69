package boolean

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/program"
)

// This file writes `enforce` into the statements that it governs.
//
// To both tools, an assignment must leave the invariant true. SATABS assumes it
// besides where the `enforce` stands. Moped assumes it at the start of main, and
// after every step but a call or a return.

// enforce reads an `enforce` and the rest of its block.
func (p *parser) enforce() []*program.Stmt {
	first := p.next
	p.next, p.firstEnforce = p.next+1, cmp.Or(p.firstEnforce, first)
	e := enforcer{program.Stmt{Kind: program.Assume, Cond: p.value(), Text: p.spelling(first), Pos: p.pos(first)}, p.guard}
	if p.separator(); p.started {
		p.only |= satabsDialect
	}
	block := p.block()
	if e.assumption.Cond == trueValue {
		return block
	}
	e.constrain(block)
	if p.dialect == mopedDialect {
		block, _ = e.recheck(block, p.proc.Name != "main")
	}
	if p.dialect == satabsDialect || p.proc.Name == "main" {
		block = e.before(block)
	}
	return block
}

type enforcer struct {
	assumption program.Stmt
	guard      *limit.Guard
}

// assume returns a new statement each time.
func (e enforcer) assume() *program.Stmt { return new(e.assumption) }

func (e enforcer) before(block []*program.Stmt) []*program.Stmt {
	return slices.Insert(block, 0, e.assume())
}

// constrain adds the invariant to each assignment.
func (e enforcer) constrain(block []*program.Stmt) {
	for _, s := range block {
		e.guard.Reserve(64)
		switch {
		case s.Kind != program.Assign:
			e.constrain(s.Body)
			e.constrain(s.Else)
		case s.Cond == nil:
			s.Cond = e.assumption.Cond
		default:
			s.Cond = combine(andSign, s.Cond, e.assumption.Cond)
		}
	}
}

// recheck assumes the invariant at each step that may find it false: at first, if
// that is in doubt, and after a call. It reports whether it is in doubt at the end.
func (e enforcer) recheck(block []*program.Stmt, inDoubt bool) (checked []*program.Stmt, _ bool) {
	for _, s := range block {
		e.guard.Reserve(512)
		checked = append(checked, s)
		switch s.Kind {
		case program.Block:
			s.Body, inDoubt = e.recheck(s.Body, inDoubt)
			if len(s.Body) > 2 {
				s.Body = s.Body[:2] // the assumption is the step that stores the results
			}
		case program.Call:
			if inDoubt = len(s.Callee.Results) == 0; !inDoubt {
				checked = append(checked, e.assume())
			}
		case program.If:
			var afterThen, afterElse bool
			s.Body, afterThen = e.recheck(s.Body, false)
			if s.Else, afterElse = e.recheck(s.Else, false); inDoubt {
				s.Body, s.Else = e.before(s.Body), e.before(s.Else)
			}
			inDoubt = afterThen || afterElse
		case program.While:
			var afterBody bool
			if s.Body, afterBody = e.recheck(s.Body, false); inDoubt || afterBody {
				s.Body, checked = e.before(s.Body), append(checked, e.assume())
			}
			inDoubt = false
		case program.Assign, program.Return:
			inDoubt = false
		default:
			if inDoubt {
				first := e.assume()
				first.Labels, s.Labels = s.Labels, nil
				checked, inDoubt = slices.Insert(checked, len(checked)-1, first), false
			}
		}
	}
	return checked, inDoubt
}
