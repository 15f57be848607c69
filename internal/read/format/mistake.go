package format

import "github.com/bcaret/bcaret/internal/model/source"

// A mistake unwinds a parser up to Catch.
type mistake struct{ err error }

// Stop unwinds a parser with an error that has its place.
func Stop(err error) { panic(mistake{err}) }

// Fail stops a parser at a place.
func Fail(at source.Pos, message string, args ...any) { Stop(at.Errorf(message, args...)) }

// Catch, when deferred, turns a Stop into *err.
func Catch(err *error) {
	switch caught := recover().(type) {
	case nil:
	case mistake:
		*err = caught.err
	default:
		panic(caught)
	}
}
