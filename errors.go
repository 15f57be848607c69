package bcaret

import (
	"errors"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/verify"
)

// An Error is a mistake in a model or a formula, or a file that cannot be read.
type Error struct {
	File    string // a path, or a name such as "<formula>"
	Line    int    // from 1; 0 if the mistake has no line
	Column  int    // in characters, from 1
	Message string
	Excerpt string // two lines: the text near the place, and a caret under it; may be empty

	cause error
}

// Error returns "file:line:column: message".
func (e *Error) Error() string {
	return (&source.Error{File: e.File, Line: e.Line, Column: e.Column, Message: e.Message}).Error()
}

// Unwrap returns the system's error for a file that cannot be read, so that [errors.Is] finds [io/fs.ErrNotExist].
func (e *Error) Unwrap() error { return e.cause }

// ErrLimit matches, by [errors.Is], the error of work that needs more memory
// than it was given, or passes one of the engines' limits in docs/limits.md.
var ErrLimit = errors.New("a limit was reached")

// ErrMissingCode matches the error of a check on a Windows program, if code
// that could not be followed may overturn the verdict.
var ErrMissingCode = errors.New("the model lacks some of the program's code")

// A kindError keeps the text of an error, and matches one of this package's.
type kindError struct {
	error
	kind error
}

func (e kindError) Is(target error) bool { return target == e.kind }

// publish, when deferred, replaces the internal kinds of error by those of this package.
func publish(err *error) {
	mistake, isMistake := errors.AsType[*source.Error](*err)
	switch {
	case isMistake:
		*err = &Error{mistake.File, mistake.Line, mistake.Column, mistake.Message, mistake.Excerpt, mistake.Cause}
	case errors.As(*err, new(*limit.Error)):
		*err = kindError{*err, ErrLimit}
	case errors.As(*err, new(*verify.MissingError)):
		*err = kindError{*err, ErrMissingCode}
	}
}
