package scan

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"sync"
	"time"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// DefaultTimeout is the commands' limit for one file.
const DefaultTimeout = 5 * time.Minute

// A Scanner decides rules on programs. It is safe for concurrent use.
//
// Once the context of one of its methods has ended, the result means nothing.
type Scanner struct {
	Rules   *Rules
	Timeout time.Duration // for each program; 0 means none
	Explain bool          // give each finding its Evidence and its Way
	Ways    bool          // give it only its Way

	crowd Crowd
}

// File scans a file. It is a Func that never fails.
func (s *Scanner) File(ctx context.Context, file File) (Result, error) {
	return s.crowd.Run(func() Result {
		sample, result := file.Read(ctx)
		if result != nil {
			return *result
		}
		return s.analyse(ctx, file.Path, sample)
	}), nil
}

// Sample scans the content of a file. The result has no path.
func (s *Scanner) Sample(ctx context.Context, data []byte) Result {
	hash := sha256.Sum256(data)
	return s.analyse(ctx, "", Sample{hex.EncodeToString(hash[:]), data})
}

func (s *Scanner) analyse(ctx context.Context, path string, sample Sample) Result {
	ctx, cancel := limit.WithTimeout(ctx, s.Timeout)
	defer cancel()
	result := Result{Path: path, SHA256: sample.SHA256, Status: OK, Findings: []Finding{}}
	if err := s.fill(ctx, &result, sample.Data); err != nil {
		result.fail(err)
	}
	// A deadline can be hidden behind another reason.
	result.Circumstantial = result.Circumstantial || result.Status != OK && ctx.Err() != nil
	return result
}

func (s *Scanner) fill(ctx context.Context, result *Result, data []byte) (err error) {
	defer fault.Catch(&err)
	program, err := pe.Load(ctx, result.Path, data)
	if err != nil {
		return err
	}
	result.Arch, result.Coverage = program.Arch, new(program.Coverage)
	result.Findings, err = s.find(ctx, program)
	if err == nil && program.Partial != "" {
		return &pe.OutOfReachError{Reason: program.Partial}
	}
	return err
}

// A Crowd is the scans that share a process's memory. The zero value is ready for use.
type Crowd struct {
	room sync.RWMutex // held for reading by each running scan, and for writing by one that runs alone

	mu             sync.Mutex
	started, ended int
}

// Run runs a scan beside the others. If memory runs out, it runs it again
// alone, so that a large program does not spoil the results of its neighbours.
func (c *Crowd) Run(scan func() Result) Result {
	result, hadCompany := c.beside(scan)
	if !result.outOfMemory || !hadCompany {
		return result
	}
	return c.Alone(scan)
}

// Alone runs a scan while no other runs.
func (c *Crowd) Alone(scan func() Result) Result {
	c.room.Lock()
	defer c.room.Unlock()
	return scan()
}

func (c *Crowd) beside(scan func() Result) (_ Result, hadCompany bool) {
	c.room.RLock()
	defer c.room.RUnlock()
	c.mu.Lock()
	c.started++
	endedBefore := c.ended
	c.mu.Unlock()

	result := scan()

	c.mu.Lock()
	defer c.mu.Unlock()
	c.ended++
	return result, c.started-endedBefore > 1
}
