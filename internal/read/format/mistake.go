package format

import "github.com/bcaret/bcaret/internal/model/source"

// A mistake unwinds a parser up to Catch.
type mistake struct{ err *source.Error }

// Fail stops a parser at a place.
func Fail(at source.Pos, message string, args ...any) { panic(mistake{at.Errorf(message, args...)}) }

// Catch, when deferred, turns a Fail into *err.
func Catch(err *error) {
	switch caught := recover().(type) {
	case nil:
	case mistake:
		*err = caught.err
	default:
		panic(caught)
	}
}
