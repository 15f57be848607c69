package explain

import (
	"fmt"

	"github.com/bcaret/bcaret/internal/explain/replay"
)

// An abort carries an error from deep in a job to the Explainer's method, which returns it.
type abort struct{ err error }

func stopOn(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// refuse stops the work where the engine's answers do not fit each other or the model.
func refuse(format string, args ...any) {
	stopOn(&replay.Error{Reason: fmt.Sprintf(format, args...)})
}

// catchAbort, when deferred, turns an abort into *err.
func catchAbort(err *error) {
	switch caught := recover().(type) {
	case nil:
	case abort:
		*err = caught.err
	default:
		panic(caught)
	}
}
