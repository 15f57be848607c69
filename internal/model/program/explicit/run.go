package explicit

// This file runs the statement at a cursor. Each function reports whether emit wants more successors.

import (
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
)

// run emits the successors of the position, until emit returns false. It spoils the position.
func (c *cursor) run() {
	if c.at == nil || c.phase == failed {
		return
	}
	if c.phase == thrown {
		c.throw()
		return
	}
	code := c.x.codeAt(c.at)
	for i := range code.ranks {
		c.rank(&code.ranks[i])
	}
	if c.closed = c.closed[:0]; code.demand != nil {
		c.runChoosing(code)
	} else {
		c.runStatement(code)
	}
}

func (c *cursor) runStatement(code *code) bool {
	switch c.at.Kind {
	case program.Throw:
		return c.throw()
	case program.Assign, program.Declare:
		return c.assign(code)
	case program.Call:
		return c.call(code)
	case program.Return:
		return c.leave(code)
	case program.If, program.While, program.Assert, program.Assume:
		return c.branch(code)
	}
	for _, next := range c.at.Next {
		if !c.jump(next) {
			return false
		}
	}
	return true
}

func (c *cursor) throw() bool {
	if c.at.Catch != nil {
		return c.jump(c.at.Catch)
	}
	c.x.exception.Set(c.m.Words, 1)
	c.aim(pds.Ret, nil, c.x.thrown[c.at.In.ID])
	return c.emit()
}

func (c *cursor) assign(code *code) bool {
	if !c.evaluate(code.stores) {
		return c.fail(c.m.Words)
	}
	if code.where != nil {
		copy(c.m.Before, c.m.Words)
	}
	c.store(code.stores)
	if code.where != nil && code.where.CanFail(c.m, c.guard, c.unknowns) && !c.fail(c.m.Before) {
		return false
	}
	c.aim(pds.Int, c.at.Next[0], code.stores.live)
	if len(code.ordered) > 0 {
		return c.chooseOrders(code.ordered)
	}
	return c.choose(code.where)
}

func (c *cursor) call(code *code) bool {
	if !c.evaluate(code.stores) {
		return c.fail(c.m.Words)
	}
	copy(c.m.Before, c.m.Words)
	clear(c.m.Words[c.x.stateWords:])
	c.store(code.stores)
	c.aim(pds.Call, c.at.Enters.Entry(), code.stores.live)
	return c.choose(nil)
}

func (c *cursor) leave(code *code) bool {
	if c.at.OwesResult() || !c.evaluate(code.stores) {
		return c.fail(c.m.Words)
	}
	c.store(code.stores)
	c.aim(pds.Ret, nil, code.stores.live)
	return c.choose(nil)
}

func (c *cursor) branch(code *code) bool {
	var canBeTrue, canBeFalse bool
	c.m.Fault = false
	if code.test != nil {
		canBeTrue = code.test(c.m)
		canBeFalse = !canBeTrue
	} else {
		outcomes := code.outcomes(c.m)
		canBeTrue, canBeFalse = outcomes.Has(1), outcomes.Has(0)
	}
	next := c.at.Next
	switch {
	case c.m.Fault:
		return c.fail(c.m.Words)
	case c.at.Kind == program.Assert && canBeFalse && !c.fail(c.m.Words):
		return false
	case canBeTrue && !c.jump(next[0]):
		return false
	case canBeFalse && len(next) == 2 && (!canBeTrue || next[0] != next[1]):
		return c.jump(next[1])
	}
	return true
}
