package evidence

import (
	"github.com/bcaret/bcaret/internal/pds"
	"github.com/bcaret/bcaret/internal/trace"
)

// A piece is what can be shown as one step: a rule alone; a rule that pushes,
// with the run that pops the first symbol it pushed; or any other run.
type piece struct {
	rule   pds.RuleID
	rest   []trace.Move // what follows the rule
	run    *trace.Run   // with which it ends; nil for a rule alone
	pushes bool         // the run starts after the rule, not with it
	inside []piece      // once it is opened: rest, in pieces
}

func piecesOf(moves []trace.Move, m *pds.Model) []piece {
	pieces := make([]piece, 0, len(moves))
	for i := 0; i < len(moves); i++ {
		p := piece{rule: moves[i].Rule, run: moves[i].Run}
		switch {
		case p.run != nil:
			own := movesOf(p.run)
			p.rule, p.rest = own[0].Rule, own[1:]
		case i+1 < len(moves) && moves[i+1].Run != nil && p.rule != pds.StuckLoop && len(m.Push(p.rule)) > 1:
			i++
			p.run, p.rest, p.pushes = moves[i].Run, movesOf(moves[i].Run), true
		}
		pieces = append(pieces, p)
	}
	return pieces
}

// movesOf returns the moves of a run, the first of which is a rule.
func movesOf(run *trace.Run) []trace.Move {
	for run.Moves[0].Run != nil {
		run = run.Moves[0].Run
	}
	return run.Moves
}

// length returns how many rules the piece applies.
func (p *piece) length() trace.Count {
	switch {
	case p.run == nil:
		return 1
	case p.pushes:
		return p.run.Length.Plus(1)
	}
	return p.run.Length
}

func lengthOf(pieces []piece) (length trace.Count) {
	for i := range pieces {
		length = length.Plus(pieces[i].length())
	}
	return length
}

// open opens pieces, the outer ones first, until they have grown by so many steps.
func (j *job) open(pieces []piece, room int) {
	for queue := [][]piece{pieces}; len(queue) > 0; queue = queue[1:] {
		for i := range queue[0] {
			j.guard.Tick()
			if p := &queue[0][i]; len(p.rest) > 0 && len(p.rest) <= room {
				p.inside = piecesOf(p.rest, j.model)
				room -= len(p.inside)
				queue = append(queue, p.inside)
			}
		}
	}
}

// withoutSetup drops the steps that only build an initial stack, and returns their rules.
func (j *job) withoutSetup(moves []trace.Move) (setup []pds.RuleID, rest []trace.Move) {
	if len(j.model.Setup) == 0 {
		return nil, moves
	}
	inSetup := map[pds.State]bool{}
	for _, state := range j.model.Setup {
		inSetup[state] = true
	}
	todo := [][]trace.Move{moves} // the innermost run last
	for len(todo) > 0 {
		j.guard.Tick()
		next := &todo[len(todo)-1]
		if len(*next) == 0 {
			todo = todo[:len(todo)-1]
			continue
		}
		move := (*next)[0]
		rule := move.Rule
		if move.Run != nil {
			rule = movesOf(move.Run)[0].Rule
		}
		if rule == pds.StuckLoop || !inSetup[j.model.Rules[rule].From] {
			break
		}
		if *next = (*next)[1:]; move.Run != nil {
			todo = append(todo, move.Run.Moves)
		} else {
			setup = append(setup, rule)
		}
	}
	for i := len(todo) - 1; i >= 0; i-- {
		rest = append(rest, todo[i]...)
	}
	return setup, rest
}
