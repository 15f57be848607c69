package cli

import (
	"os"

	"golang.org/x/term"
)

// terminalWidth returns the width of a terminal that understands escape sequences, and 0 for any other file.
func terminalWidth(file *os.File) int {
	fd := int(file.Fd())
	if !term.IsTerminal(fd) || os.Getenv("TERM") == "dumb" || !enableEscapes(file) {
		return 0
	}
	if width, _, err := term.GetSize(fd); err == nil && width > 0 {
		return width
	}
	return 80
}
