package cli

import (
	"errors"
	"fmt"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// A Status is an exit status.
type Status int

const (
	OK          Status = 0   // every check holds; no finding
	Found       Status = 1   // a check fails; a finding
	Bad         Status = 2   // bad input or usage, or output that could not be written
	Unknown     Status = 3   // a limit was reached
	Interrupted Status = 130 // Main sets it after Ctrl-C or SIGTERM

	// Stopped is the status 0 of a server, for which Ctrl-C is the normal end.
	Stopped Status = -1
)

func statusOf(err error) Status {
	if errors.As(err, new(*limit.Error)) {
		return Unknown
	}
	return Bad
}

type usageError struct{ error }

// Usagef returns an error about the command line. It is shown with a pointer to --help.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }
