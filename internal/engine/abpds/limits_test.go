package abpds

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/testkit"
)

// The complement of this pattern has 2^40 states, and the model reaches them all.
var hopeless = "init p<a> p<_> -int-> p<a _> p<_> -int-> p<b _> check c: AG !stack(_* a" + strings.Repeat(" _", 40) + ")"

func TestLimitsStopTheWork(t *testing.T) {
	m, checks := testkit.Load(t, hopeless)
	timeUp := &limit.Error{Reason: "time is up"}
	for name, work := range map[string]func(context.Context) error{
		"Holds": func(ctx context.Context) error {
			_, err := Holds(ctx, m, m.Init, checks[0].Formula, Options{})
			return err
		},
		"Sat": func(ctx context.Context) error {
			_, err := Sat(ctx, m, checks[0].Formula, Options{})
			return err
		},
	} {
		ctx, cancel := context.WithTimeoutCause(t.Context(), 20*time.Millisecond, timeUp)
		if err := work(ctx); err != timeUp {
			t.Errorf("%s with a time limit: got %v", name, err)
		}
		cancel()
		err := work(limit.WithMemory(t.Context(), limit.MemoryInUse()+8<<20))
		if reached, ok := errors.AsType[*limit.Error](err); !ok || !reached.Memory {
			t.Errorf("%s with a memory limit: got %v", name, err)
		}
	}
}

func TestCombinationsAreLimited(t *testing.T) {
	m, checks := testkit.Load(t, "init p<a b c d e f g h i j> check c: exists $a, $b, $c, $d, $e, $f, $g: stack($a $b $c $d $e $f $g)")
	_, err := Holds(t.Context(), m, m.Init, checks[0].Formula, Options{})
	if !errors.As(err, new(*limit.Error)) || !strings.Contains(err.Error(), "combinations of values") {
		t.Errorf("got %v", err)
	}
}
