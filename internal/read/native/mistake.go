package native

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/source"
)

func fail(pos source.Pos, format string, args ...any) { refuse(pos.Errorf(format, args...)) }

func refuse(err *source.Error) { limit.Stop(err) }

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
