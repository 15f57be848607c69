package jsonscan

import (
	"encoding/json"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"github.com/bcaret/bcaret/internal/read/input"
)

func textOf(t *testing.T, content string) (*input.Text, error) {
	stream, err := input.NewStream(t.Context(), "m", strings.NewReader(content))
	if err != nil {
		return nil, err
	}
	t.Cleanup(stream.Close)
	return stream.Text()
}

func TestFirstKey(t *testing.T) {
	for content, want := range map[string]string{
		`{"x": {"a": 1}, "b": 2, "a": 3}`:                       "b",
		`{"x": "` + strings.Repeat("y", 100_000) + `", "a": 1}`: "a",
		`{"x": 1}`:        "",
		`{"x" 1, "a": 1}`: "",
	} {
		text, err := textOf(t, content)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := FirstKey(t.Context(), text, "a", "b"); got != want || err != nil {
			t.Errorf("%.40s: got %q and %v, want %q", content, got, err, want)
		}
	}
}

// scanValue reads one value and nothing else. It returns the value if that is a string.
func scanValue(t *testing.T, content string) (value string, err error) {
	text, err := textOf(t, content)
	if err != nil {
		return "", err
	}
	err = Scan(t.Context(), text, func(s *Scanner) {
		if s.Peek() == '"' {
			value = string(s.String())
		} else {
			s.Skip()
		}
	})
	return value, err
}

func FuzzScanner(f *testing.F) {
	for _, seed := range []string{`{"a": [1, -2.5e+3, true, null, {}], "": []}`, `"a\n\u00e9\ud83d\ude00\/"`, `[01]`, `[1,]`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := scanValue(t, text)
		// Beyond ASCII the scanner takes more, on purpose, and in a long text it has limits.
		if len(text) > maxWord || strings.ContainsFunc(text, func(r rune) bool { return r == 0 || r > 0x7f }) {
			return
		}
		if err != nil && strings.Contains(err.Error(), "half of a character") {
			return // encoding/json puts U+FFFD there
		}
		if valid := json.Valid([]byte(text)); valid != (err == nil) {
			t.Fatalf("valid is %v, and the error is %v", valid, err)
		}
		var want string
		if json.Unmarshal([]byte(text), &want) == nil && got != norm.NFC.String(want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}
