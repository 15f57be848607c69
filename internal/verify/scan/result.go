// Package scan finds behaviours in Windows programs.
//
// Walk lists files, File.Read tells the programs from the rest, a Scanner
// decides Rules on each program, and Each does that side by side.
package scan

import (
	"errors"
	"fmt"
	"io/fs"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// A Status says how far the scan of a file got.
type Status string

const (
	OK      Status = "ok"      // every rule was decided
	Skipped Status = "skipped" // not a Windows program
	Error   Status = "error"   // unreadable or malformed
	Unknown Status = "unknown" // a limit was reached, or the program is out of reach; findings stand
)

// A Result is what the scan of one file found. Only Path depends on the file's name.
type Result struct {
	Path     string    `json:"path"`
	SHA256   string    `json:"sha256,omitempty"` // empty if the file was not read to its end
	Status   Status    `json:"status"`
	Reason   string    `json:"reason,omitempty"` // of any status but OK
	Arch     string    `json:"arch,omitempty"`
	Coverage *Coverage `json:"coverage,omitempty"`
	Findings []Finding `json:"findings"` // in the order of the rules, then by address

	// Circumstantial says that the status is owed to time or memory, so that another try may get further.
	Circumstantial bool `json:"-"`

	outOfMemory bool
}

// Coverage says how much of a program the analysis saw.
type Coverage = pe.Coverage

// A skip is the reason why a file is passed over.
type skip string

func (s skip) Error() string { return string(s) }

// Failed returns the result, without a path, of a file that was not analysed.
func Failed(sha256 string, cause error) Result {
	result := Result{SHA256: sha256, Findings: []Finding{}}
	result.fail(cause)
	return result
}

// fail gives r the status and the reason that err calls for.
func (r *Result) fail(err error) {
	if failed, ok := err.(*fs.PathError); ok {
		err = fmt.Errorf("cannot read it: %w", failed.Err)
	}
	r.Reason, r.outOfMemory = ValidText(err.Error()), limit.IsOutOfMemory(err)
	r.Circumstantial = r.outOfMemory
	switch {
	case errors.Is(err, pe.ErrNotProgram), errors.As(err, new(skip)):
		r.Status = Skipped
	case errors.As(err, new(*limit.Error)), errors.As(err, new(*pe.OutOfReachError)):
		r.Status = Unknown
	default:
		r.Status = Error
	}
}

// ValidText escapes text that is not UTF-8, which JSON would turn into other text.
func ValidText(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	return source.Printable(text)
}
