package source

import "fmt"

// A Warning tells of something in the input that was read, but perhaps not as meant.
type Warning struct {
	File    string
	Line    int // 0 if it has none
	Message string
}

// String returns "file:line: message".
func (w Warning) String() string {
	switch {
	case w.File == "":
		return Printable(w.Message)
	case w.Line == 0:
		return Printable(w.File + ": " + w.Message)
	}
	return Printable(fmt.Sprintf("%s:%d: %s", w.File, w.Line, w.Message))
}
