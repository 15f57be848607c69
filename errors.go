package bcaret

import (
	"errors"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/source"
)

// An Error is a mistake in a model or a formula, or a file that cannot be read.
type Error struct {
	File    string // a path, or a name such as "<formula>"
	Line    int    // from 1; 0 if the mistake has no line
	Column  int    // in characters, from 1
	Message string
	Excerpt string // two lines: the text near the place, and a caret under it; may be empty
}

// Error returns "file:line:column: message".
func (e *Error) Error() string { return (*source.Error)(e).Error() }

// ErrLimit matches, by [errors.Is], the error of work that needs more memory
// than it was given, or passes one of the engines' limits in docs/limits.md.
var ErrLimit = errors.New("a limit was reached")

type limitError struct{ error }

func (limitError) Is(target error) bool { return target == ErrLimit }

// publish, when deferred, replaces the internal kinds of error by those of this package.
func publish(err *error) {
	if mistake, ok := errors.AsType[*source.Error](*err); ok {
		*err = (*Error)(mistake)
	} else if errors.As(*err, new(*limit.Error)) {
		*err = limitError{*err}
	}
}
