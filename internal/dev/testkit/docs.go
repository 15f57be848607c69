package testkit

import (
	"strings"
	"testing"
)

// DocBlock returns the fenced block of a page of the manual that starts with some text.
func DocBlock(t testing.TB, page, start string) string {
	t.Helper()
	for i, part := range strings.Split(ReadFile(t, Root(t, "docs", page)).Text, "```") {
		if _, body, _ := strings.Cut(strings.ReplaceAll(part, "\r\n", "\n"), "\n"); i%2 == 1 && strings.HasPrefix(body, start) {
			return body
		}
	}
	t.Fatalf("%s has no block that starts with %q", page, start)
	return ""
}
