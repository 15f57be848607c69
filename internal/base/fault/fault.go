// Package fault turns a panic into an error that owns up to a bug.
package fault

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// An Error is a bug of ours, as opposed to a mistake in the input or a reached limit.
type Error struct {
	What  string
	Where string // file:line in our source
}

func (e *Error) Error() string {
	return fmt.Sprintf("internal error, a bug in bcaret and not in your input: %s (%s)", e.What, e.Where)
}

// Catch, when deferred, turns a panic into an Error in *err.
func Catch(err *error) {
	if caught := recover(); caught != nil {
		*err = &Error{What: fmt.Sprint(caught), Where: origin()}
	}
}

// origin returns the place of the first panic on the stack, which a deferred call may have raised again.
func origin() string {
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	place, panicking := "place unknown", false
	for more := true; more; {
		var frame runtime.Frame
		switch frame, more = frames.Next(); {
		case frame.Function == "runtime.gopanic":
			panicking = true
		case panicking && !strings.HasPrefix(frame.Function, "runtime."):
			dir, file := path.Split(frame.File)
			place, panicking = fmt.Sprintf("%s/%s:%d", path.Base(dir), file, frame.Line), false
		}
	}
	return place
}
