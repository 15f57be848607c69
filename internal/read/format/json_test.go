package format

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/input"
)

func TestJSONMistakes(t *testing.T) {
	jsonModel.expect(t,
		`[]`, `m:1:1: expected an object in { }, found a list`,
		`{"x": 1}`, `m:1:1: this JSON is neither a model of RSMCheck (with "components") nor an instance of PDAAAL (with "instance")`,
		`{"é": [1, 2,]}`, `m:1:13: JSON allows no comma before this "]" (at é)`,
		"// note\n{}", `m:1:1: expected an object in { }, found a comment, which JSON does not allow`,
		`{"a b": {"c": 1 "d": 2}}`, `m:1:17: expected "," or "}", found a string (at ["a b"])`,
		"{\n x: 1}", `m:2:2: expected a key in double quotes, found x`,
		`{"x": "a`, `m:1:7: this string has no closing quote on its line (at x)`,
		`{"x": "C:\dir"}`, `m:1:10: this is no escape of JSON; a backslash is written \\ (at x)`,
		`{"x": "\ud800"}`, `m:1:8: this escape is half of a character (at x)`,
		`{"x": `+strings.Repeat("[", 1_000_000), `m:1:1006: the JSON is nested more than 1000 deep`,
		machine+"{}", `m:15:142: expected the end of the file, found an object`,
	)
}

// The mistake shows only when the window has long left it.
func TestExcerptOfAnEarlierPlace(t *testing.T) {
	text := changed(machine, `"initial_node": "in",`, `"initial_node": "x",`+"\n"+strings.Repeat(" ", 1<<20))
	for want, r := range map[string]io.Reader{
		`{"initial_component": "main", "initial_node": "x",` + "\n" + strings.Repeat(" ", 46) + "^": strings.NewReader(text),
		"": io.MultiReader(strings.NewReader(text)), // as a pipe, it cannot be read again
	} {
		_, err := jsonModel.from(r, 1)
		if mistake, ok := errors.AsType[*source.Error](err); !ok || mistake.Column != 47 || mistake.Excerpt != want {
			t.Errorf("got %#v, want the excerpt %q", err, want)
		}
	}
}

// scanValue reads one value and nothing else. It returns the value if that is a string.
func scanValue(text string) (value string, err error) {
	_, err = reader(func(ctx context.Context, text *input.Text, _ int) (_ *Result, err error) {
		defer limit.Catch(&err)
		s := &scanner{text: text, guard: limit.NewGuard(ctx), line: 1}
		if s.peek() == '"' {
			value = string(s.string())
		} else {
			s.skip()
		}
		if s.peek() != 0 {
			s.expected("the end of the file")
		}
		return nil, nil
	}).from(strings.NewReader(text), 1)
	return value, err
}

func FuzzScanner(f *testing.F) {
	for _, seed := range []string{`{"a": [1, -2.5e+3, true, null, {}], "": []}`, `"a\n\u00e9\ud83d\ude00\/"`, `[01]`, `[1,]`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := scanValue(text)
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
