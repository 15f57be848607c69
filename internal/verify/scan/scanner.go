package scan

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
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

	pool limit.Pool
}

// File scans a file. It is a Func that never fails.
func (s *Scanner) File(ctx context.Context, file File) (Result, error) {
	return InPool(&s.pool, func() Result {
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
	program, err := s.Rules.bound.Load(ctx, result.Path, data)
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

// InPool runs a scan beside the others of a pool, and again alone if they took the memory that it needed.
func InPool(pool *limit.Pool, scan func() Result) (result Result) {
	pool.Run(func(bool) bool {
		result = scan()
		return result.outOfMemory
	})
	return result
}
