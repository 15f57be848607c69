package pdaaal

import (
	"sync"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/format"
)

// batchRules is how many rules make a batch: few enough for its tables to stay in the processor's cache.
const batchRules = 4096

// batches take rules into a large model by way of small ones. While a reader
// fills one, the other's names are looked up in the large tables.
type batches struct {
	whole, current, previous *pds.Model

	beside  bool // merge on another goroutine
	merging sync.WaitGroup
}

func (b *batches) full() bool { return len(b.current.Rules) >= batchRules }

// handOver starts a new batch. The whole text is so many times what was read, or 0 if that is not known.
func (b *batches) handOver(times float64, guard *limit.Guard) {
	b.merging.Wait()
	b.current, b.previous = b.previous, b.current
	b.current.Reset()
	format.MakeRoom(b.whole, len(b.previous.Rules), times, guard)
	merge := func() { b.whole.Append(b.previous, 0) }
	if b.beside {
		b.merging.Go(merge)
	} else {
		merge()
	}
}

// finish returns once all rules are in the whole model.
func (b *batches) finish(guard *limit.Guard) {
	b.handOver(0, guard)
	b.merging.Wait()
}
