package explicit_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/programtest"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/explicit"
	"github.com/bcaret/bcaret/internal/model/trace"
)

func valuesOf(run trace.Execution) []trace.Value {
	values := run.Globals()
	for frame := range run.Frames() {
		values = append(values, frame.Locals...)
	}
	return values
}

// agree reports whether the values that a run knows are those of the whole run.
func agree(partial, whole trace.Execution) bool {
	return slices.EqualFunc(valuesOf(partial), valuesOf(whole), func(a, b trace.Value) bool { return a == b || a.Value == trace.NotKnown || b.Value == trace.NotKnown })
}

// replayRandomRun follows one run in full, and also from its middle and over its calls.
func replayRandomRun(t *testing.T, m *pds.Model, r *rand.Rand) {
	t.Helper()
	interpreter := m.Expansion.(trace.Interpreter)
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("%v, in\n%s", err, interpreter.Listing().File.Text)
		}
	}
	initial := slices.Collect(m.Expansion.Initial())
	config := initial[r.IntN(len(initial))]
	run, err := interpreter.Start(config)
	must(err)
	var entries []trace.Execution
	for range 40 {
		lacks := slices.ContainsFunc(valuesOf(run), func(v trace.Value) bool { return v.Value == trace.NotKnown })
		if lacks && !run.(trace.LateChooser).ChoosesLate() {
			t.Fatalf("a whole run lacks values: %v, in\n%s", valuesOf(run), interpreter.Listing().File.Text)
		}
		steps := stepsOf(m, config)
		if stuck := len(steps) == 0 && len(config.Stack) > 0; stuck != (run.Problem() != "") {
			t.Fatalf("%d steps, and the problem is %q, in\n%s", len(steps), run.Problem(), interpreter.Listing().File.Text)
		}
		midway, err := interpreter.Start(config)
		if must(err); len(steps) == 0 {
			return
		}
		step := steps[r.IntN(len(steps))]
		_, _, err = midway.Step(&step)
		must(err)
		run, _, err = run.Step(&step)
		must(err)
		config = after(config, step)
		if step.Kind == pds.Call {
			entries = append(entries, run)
		} else if step.Kind == pds.Ret && len(entries) > 0 {
			skipped, err := entries[len(entries)-1].Return(step.To)
			if must(err); !agree(skipped, run) {
				t.Fatalf("over a call the values are %v, and through it %v, in\n%s", valuesOf(skipped), valuesOf(run), interpreter.Listing().File.Text)
			}
			entries = entries[:len(entries)-1]
		}
	}
}

func TestEveryRunReplays(t *testing.T) {
	explicit.ReduceAlways(t)
	for seed := range seeds(200) {
		p := programtest.Random(seed)
		m, r := expand(t, p, programtest.Atoms(p, seed)), rand.New(rand.NewPCG(seed, 3))
		for range 3 {
			replayRandomRun(t, m, r)
		}
	}
}

func TestATypeWithOneValueReplaysFromDroppedOnes(t *testing.T) {
	for _, text := range []string{
		"var g, h: 0..3  proc main() { g = 2  h = f()  assert h == 0 }  proc f(): 0..0 { skip  return g % 1 }",
		"var i: 0..1  var a: [2]1..1  var h: 0..3  proc main() { i = 1  a[i] = 1  h = a[0]  assert h == 1 }",
	} {
		m := expand(t, load(t, text).Flow().Program, nil)
		replayRandomRun(t, m, rand.New(rand.NewPCG(1, 1)))
	}
}

func TestAChoiceThatAnOpenOneOverwritesReplays(t *testing.T) {
	explicit.ReduceAlways(t)
	p := load(t, "var b: bool  proc main() { b, b = true, *  if b { skip } }").Flow().Program
	p.Main.Body[0].Values[0] = program.Unary(program.Not, program.AnyOf(program.Boolean)) // as a Boolean program may write
	replayRandomRun(t, expand(t, p, nil), rand.New(rand.NewPCG(1, 1)))
}

func TestAnOperandThatIsSkippedMayStayOpen(t *testing.T) {
	explicit.ReduceAlways(t)
	p := load(t, "var off, c: bool  var b: bool = *  proc main() { c = off && b == off  if c || b { skip } }").Flow().Program
	p.Main.Body[0].Values[0].Y.Y = program.AnyOf(program.Boolean) // as a Boolean program may write
	replayRandomRun(t, expand(t, p, nil), rand.New(rand.NewPCG(1, 1)))
}
