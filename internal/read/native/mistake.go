package native

import (
	"fmt"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/source"
)

func fail(pos source.Pos, format string, args ...any) { refuse(pos.Errorf(format, args...)) }

func refuse(err *source.Error) { limit.Stop(err) }

// Warningf returns a warning about the line of a place.
func Warningf(pos source.Pos, format string, args ...any) source.Warning {
	return source.Warning{File: pos.File.Name, Line: pos.Line(), Message: fmt.Sprintf(format, args...)}
}

// Try returns the mistake that read ran into, if any.
func (l *Lexer) Try(read func()) *source.Error { return attempt(read) }

// attempt returns the mistake that read ran into, if any.
func attempt(read func()) *source.Error {
	err := func() (err error) {
		defer limit.Catch(&err)
		read()
		return nil
	}()
	mistake, isMistake := err.(*source.Error)
	if err != nil && !isMistake {
		limit.Stop(err)
	}
	return mistake
}
