package summary_test

import (
	"context"
	"errors"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/dev/workload"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func loadSubsets(t *testing.T, n workload.Subsets) (m *pds.Model, hard, easy *logic.Formula) {
	m, checks := testkit.Load(t, string(workload.Text(n.Write))+
		"check hard: "+workload.AllExitsMatter.Formula+"\ncheck easy: "+workload.OneExitServes.Formula)
	return m, checks[0].Formula, checks[1].Formula
}

func TestMemoryLimitSparesTheNextCheck(t *testing.T) {
	m, hard, easy := loadSubsets(t, 40)
	checker := mustBuild(t, m, pds.StuckEnds).NewChecker()
	ctx := limit.WithMemory(t.Context(), limit.MemoryInUse()+32<<20)
	_, err := checker.Holds(ctx, hard)
	if reached, ok := errors.AsType[*limit.Error](err); !ok || !reached.Memory {
		t.Fatalf("got the error %v, want the memory limit", err)
	}
	if got, err := checker.Holds(ctx, easy); err != nil || !got {
		t.Errorf("the next check gave %v (error: %v), want true", got, err)
	}
}

// An impatientContext ends when it has been asked so many times.
type impatientContext struct {
	context.Context
	cancel context.CancelFunc
	asked  int
}

func (c *impatientContext) Err() error {
	if c.asked--; c.asked < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func endAfter(t *testing.T, asked int) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	return &impatientContext{ctx, cancel, asked}
}

// The graph derives tables at need, and keeps them. A check that is stopped must not leave half of one.
func TestStoppingAtAnyPointLeavesNoWrongVerdict(t *testing.T) {
	m, hard, easy := loadSubsets(t, 9)
	stops := 0
	for ; ; stops++ {
		checker := mustBuild(t, m, pds.StuckEnds).NewChecker()
		got, err := checker.Holds(endAfter(t, stops), hard)
		if err == nil && !got {
			break
		} else if !errors.Is(err, context.Canceled) {
			t.Fatalf("stop %d: got %v (error: %v)", stops, got, err)
		}
		for f, want := range map[*logic.Formula]bool{hard: false, easy: true} {
			if got, err := checker.Holds(t.Context(), f); err != nil || got != want {
				t.Fatalf("after stop %d, %v gave %v (error: %v)", stops, f, got, err)
			}
		}
	}
	if stops < 5 {
		t.Errorf("the check could be stopped at only %d points", stops)
	}
}

func TestBuildStops(t *testing.T) {
	m, _, _ := loadSubsets(t, 100)
	if _, err := summary.Build(endAfter(t, 1), m, m.Init, pds.StuckEnds); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v, want %v", err, context.Canceled)
	}
}
