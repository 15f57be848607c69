package limit

import "sync"

// A Pool is the jobs that share a process's memory. The zero value is ready for use.
type Pool struct {
	// Caching says that a job leaves memory in use after it, which a job that runs alone can free.
	Caching bool

	room sync.RWMutex // held for reading by each running job, and for writing by one that runs alone

	mu             sync.Mutex
	started, ended int
}

// Run runs a job beside the others. If memory runs out and others had some of
// it, Run runs the job again alone, so that a large job does not spoil the results of its neighbours.
func (p *Pool) Run(job func(alone bool) (outOfMemory bool)) {
	outOfMemory, hadCompany := p.beside(job)
	if outOfMemory && hadCompany {
		p.Alone(func() { job(true) })
	}
}

// Alone runs a job while no other runs.
func (p *Pool) Alone(job func()) {
	p.room.Lock()
	defer p.room.Unlock()
	job()
}

func (p *Pool) beside(job func(alone bool) bool) (outOfMemory, hadCompany bool) {
	p.room.RLock()
	defer p.room.RUnlock()
	p.mu.Lock()
	p.started++
	endedBefore := p.ended
	p.mu.Unlock()

	outOfMemory = job(false)

	p.mu.Lock()
	defer p.mu.Unlock()
	p.ended++
	return outOfMemory, p.started-endedBefore > 1 || p.Caching && endedBefore > 0
}
