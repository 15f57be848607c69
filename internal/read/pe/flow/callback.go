package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/golang"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// A thread, a work item or a window's procedure continues the run that started
// it: it is a call, right after that of the API, which may as well not happen.

// windowWords is where we keep what a program stores in its windows, as if all were one and that were a global.
const windowWords image.RVA = 0x7fff0000

// windowProcedure is the index of a window's procedure: GWLP_WNDPROC.
const windowProcedure = -4

func windowWord(index int32) value.Value {
	return value.At(windowWords + 0x8000 + 8*image.RVA(int8(index)))
}

func (r *run) keepInWindow(s *state, index int32, v value.Value) {
	r.mayWrite(s, windowWord(index), v)
}

// startCallbacks follows the procedure that an API is given, if any.
func (r *run) startCallbacks(s *state, c *Callee, e *effects.Effects) {
	const lParam = 4
	for _, start := range e.Starts {
		r.start(s, c.argument(start.Routine), start.As, c.argument(start.Argument), e.Repeats)
	}
	for _, content := range c.Contents {
		if content.Field != nil && content.Field.Callback {
			if e.Role == effects.RegistersClass {
				r.keepInWindow(s, windowProcedure, content.Value)
			}
			r.start(s, content.Value, 0, value.Unknown, e.Role == effects.RegistersClass)
		}
	}
	switch data := c.argument(len(c.Arguments)); {
	case e.Role == effects.Dispatches:
		r.start(s, r.read(s, windowWord(windowProcedure)), 0, value.Unknown, true)
	case e.Role == effects.CreatesWindow && data != value.Unknown && data.Base != value.IntegerBase:
		// The first field of a CREATESTRUCT.
		creation := r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at, Index: 2})
		r.write(s, creation, data, r.word)
		r.start(s, r.read(s, windowWord(windowProcedure)), lParam, creation, true)
	}
}

// start follows a call of a routine whose parameter n, unless that is 0, gets an argument.
func (r *run) start(s *state, routine value.Value, n int, argument value.Value, repeats bool) {
	if routine == value.Unknown || routine.Base == value.IntegerBase {
		return
	}
	site := r.at
	b := &Block{Range: image.Range{Start: site, End: site}, Last: site, Started: true, repeats: repeats, Call: &Call{Others: true}}
	b.goesTo = r.pastThunks(s, routine, maxThunks)
	callees, _ := r.calleesOf(s, b.goesTo, callKey{r.procedure, site, true})
	b.Call.Callees = slices.DeleteFunc(callees, func(c Callee) bool { return c.API != nil && c.API != r.memory })
	r.inputs[r.block.index].started = b
	for round := 0; round == 0 || round == 1 && repeats; round++ { // the second sees what the first has left
		entered := r.enter(s, n, argument)
		for i := range b.Call.Callees {
			c := &b.Call.Callees[i]
			if c.Returns = true; c.Procedure == nil || c.Procedure.helper != noHelper {
				continue
			}
			one := r.clone(entered)
			if r.callProcedure(one, c); c.Returns {
				one.regs, one.tested = s.regs, s.tested
				one.forgetBelowTop()
				r.join(s, one)
			}
			r.recycle(one)
		}
		b.Call.before = entered
	}
}

// enter returns the state in which Windows calls a routine.
func (r *run) enter(s *state, n int, argument value.Value) *state {
	entered := r.clone(s)
	r.clobberVolatile(entered)
	entered.regs[cpu.StackPointer] = s.sp().Plus(-maxArguments * r.word)
	if r.inGo != nil && n == 0 {
		entered.regs[golang.Closure] = argument
	} else if n >= 1 && n <= len(r.convention.Arguments) {
		entered.regs[r.convention.Arguments[n-1]] = argument
	} else if n >= 1 {
		r.write(entered, entered.sp().Plus(int32(n)*r.word), argument, r.word)
	}
	return entered
}

// insertStarted puts the block of a routine that an API starts after that of the API.
func (r *run) insertStarted(blocks []*Block) []*Block {
	for _, b := range blocks {
		if started := r.inputs[b.index].started; started != nil {
			started.Next, started.Returns = slices.Clone(b.Next), b.Returns
			if b.Next, b.Returns = []*Block{started}, false; started.repeats {
				started.Next = append(started.Next, started)
			}
			blocks = append(blocks, started)
		}
	}
	return blocks
}
