package explain

import (
	"iter"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A piece is what can be shown as one step: a rule, or a call with the run that returns from it.
type piece struct {
	rule   pds.RuleID
	callee *trace.Run
	inside []piece // the callee's run, once the call is opened
}

// length returns how many rules the piece applies.
func (p piece) length() trace.Count {
	if p.callee == nil {
		return 1
	}
	return p.callee.Length.Plus(1)
}

// A cursor reads moves piece by piece. It enters every run that is not that of a call.
type cursor struct {
	model *pds.Model
	guard *limit.Guard
	todo  [][]trace.Move // what is left of each run that it is in, the innermost last
}

func (j *job) cursorOn(moves []trace.Move) *cursor {
	return &cursor{j.model, j.guard, [][]trace.Move{moves}}
}

// peek returns the next rule; not ok at the end.
func (c *cursor) peek() (_ pds.RuleID, ok bool) {
	for len(c.todo) > 0 {
		c.guard.Tick()
		switch moves := &c.todo[len(c.todo)-1]; {
		case len(*moves) == 0:
			c.todo = c.todo[:len(c.todo)-1]
		case (*moves)[0].Run == nil:
			return (*moves)[0].Rule, true
		default:
			run := (*moves)[0].Run
			*moves = (*moves)[1:]
			c.todo = append(c.todo, run.Moves)
		}
	}
	return 0, false
}

// rules yields all that are left.
func (c *cursor) rules() iter.Seq[pds.RuleID] {
	return func(yield func(pds.RuleID) bool) {
		for rule, ok := c.peek(); ok && yield(rule); rule, ok = c.peek() {
			c.todo[len(c.todo)-1] = c.todo[len(c.todo)-1][1:]
		}
	}
}

// take returns up to so many pieces.
func (c *cursor) take(most int) (pieces []piece) {
	for rule, ok := c.peek(); ok && len(pieces) < most; rule, ok = c.peek() {
		p, moves := piece{rule: rule}, c.todo[len(c.todo)-1][1:]
		if len(moves) > 0 && moves[0].Run != nil && rule != pds.StuckLoop && c.model.Rules[rule].Kind == pds.Call {
			p.callee, moves = moves[0].Run, moves[1:]
		}
		pieces, c.todo[len(c.todo)-1] = append(pieces, p), moves
	}
	return pieces
}

// open opens calls, the outer ones first, while their pieces fit in some room.
func (j *job) open(pieces []piece, room int) {
	for queue := [][]piece{pieces}; len(queue) > 0 && room > 0; queue = queue[1:] {
		for i, p := range queue[0] {
			if p.callee == nil {
				continue
			}
			if inside := j.cursorOn(p.callee.Moves).take(room + 1); len(inside) <= room {
				queue[0][i].inside, room = inside, room-len(inside)
				queue = append(queue, inside)
			}
		}
	}
}
