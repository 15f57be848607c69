package page

import (
	"fmt"
	"html"
	"io"
)

// Write writes the page.
func Write(w io.Writer, p Page) error {
	_, err := fmt.Fprintf(w, "<!doctype html>\n<title>%s</title>\n", html.EscapeString(p.Title))
	return err
}
