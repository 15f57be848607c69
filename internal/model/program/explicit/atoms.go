package explicit

// This file decides the atoms of a program at a head.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// Test implements pds.Expansion.
func (x *Expansion) Test(atom *logic.Formula) func(pds.Head, []int64) bool {
	c := x.newCursor(nil)
	switch condition := atom.Condition.(type) {
	case *program.Comparison:
		return x.comparisonTest(c, condition)
	case program.Label:
		labelled := make([]bool, len(x.Points))
		for id, point := range x.Points {
			labelled[id] = slices.Contains(point.Labels, condition.Name) && (condition.Proc == nil || condition.Proc == point.In.Proc)
		}
		return func(head pds.Head, _ []int64) bool {
			c.locate(head)
			return c.at != nil && c.phase == running && labelled[c.at.ID]
		}
	case program.Status:
		return func(head pds.Head, _ []int64) bool {
			c.locate(head)
			return [...]bool{program.Failed: c.phase == failed, program.Thrown: c.phase == thrown, program.Finished: c.at == nil}[condition]
		}
	}
	limit.Exceeded("%v is no atom of a program", atom.Condition)
	return nil
}

// Labels returns those of the statement that a head is about to run.
func (x *Expansion) Labels(head pds.Head) []string {
	c := x.newCursor(nil)
	if c.locate(head); c.at == nil || c.phase != running {
		return nil
	}
	return c.at.Labels
}

// locate is load, for a caller that needs no values.
func (c *cursor) locate(head pds.Head) {
	if head.Top != pds.Bottom {
		if h := c.x.headerOf(head.Top); h.phase() != waiting {
			c.at, c.phase = c.x.Points[h.point()], h.phase()
			return
		}
	}
	c.load(head)
}

func (x *Expansion) comparisonTest(c *cursor, comparison *program.Comparison) func(pds.Head, []int64) bool {
	cases := x.casesOf(comparison)
	tests := make([]packed.Bool, len(cases))
	for i, o := range cases {
		tests[i] = x.layout.Bool(o.Expr)
	}
	return func(head pds.Head, args []int64) bool {
		c.load(head)
		c.m.Args = args
		for i := range cases {
			c.m.Fault = false
			if cases[i].visible(c.at) && tests[i](c.m) && !c.m.Fault {
				return true
			}
		}
		return false
	}
}

// casesOf stops the work if the expansion drops what a comparison reads: its truth would be wrong.
func (x *Expansion) casesOf(comparison *program.Comparison) []observation {
	cases := make([]observation, len(comparison.Cases))
	for i, e := range comparison.Cases {
		o := x.observe(e)
		kept := o.local || x.everywhere.Covers(o.reads)
		if o.local {
			kept = !slices.ContainsFunc(x.points(&o), func(p *program.Point) bool { return !x.observed[p.ID].Covers(o.reads) })
		}
		if !kept || x.ranks.exactIn(e)&x.ranks.all != 0 {
			limit.Exceeded("the program was explored without the values that %s reads", comparison.Text)
		}
		cases[i] = o
	}
	return cases
}

// Equals implements pds.Expansion.
func (x *Expansion) Equals(atom *logic.Formula) func(pds.Head) (int64, bool) {
	comparison, ok := atom.Condition.(*program.Comparison)
	if !ok || len(atom.Args) != 1 {
		return nil
	}
	cases := x.casesOf(comparison)
	values := make([]packed.Int, len(cases))
	for i, o := range cases {
		side := o.ComparedWithArg()
		if side == nil {
			return nil
		}
		values[i] = x.layout.Int(side)
	}
	c := x.newCursor(nil)
	return func(head pds.Head) (int64, bool) {
		c.load(head)
		for i := range cases {
			if cases[i].visible(c.at) { // locals that share a name are never visible together
				c.m.Fault = false
				value := values[i](c.m)
				return value, !c.m.Fault
			}
		}
		return 0, false
	}
}
