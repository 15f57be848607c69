package limit

import (
	"context"
	"errors"
	"sync"
	"testing"
)

func TestAJobRunsAgainOnlyIfOthersHadMemory(t *testing.T) {
	tries := func(p *Pool, meanwhile func()) (alone []bool) {
		p.Run(func(isAlone bool) bool {
			if alone = append(alone, isAlone); !isAlone {
				meanwhile()
			}
			return true
		})
		return alone
	}
	var pool Pool
	neighbour := func() {
		var group sync.WaitGroup
		group.Go(func() { pool.Run(func(bool) bool { return false }) })
		group.Wait()
	}
	if got := tries(&pool, neighbour); len(got) != 2 || !got[1] {
		t.Errorf("with a neighbour: %v", got)
	}
	if got := tries(&pool, func() {}); len(got) != 1 {
		t.Errorf("without one: %v", got)
	}
	pool.Caching = true
	if got := tries(&pool, func() {}); len(got) != 2 {
		t.Errorf("after jobs that keep memory: %v", got)
	}
}

func TestBothStopsIfEitherDoes(t *testing.T) {
	cause := errors.New("stopped")
	stops, works := func(*Guard) { Stop(cause) }, func(*Guard) {}
	for i, pair := range [][2]func(*Guard){{stops, works}, {works, stops}, {stops, stops}} {
		err := func() (err error) {
			defer Catch(&err)
			NewGuard(context.Background()).Both(pair[0], pair[1])
			return nil
		}()
		if err != cause {
			t.Errorf("pair %d: got %v", i, err)
		}
	}
}
