package native_test

import (
	"reflect"
	"testing"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

func wantPlace(t *testing.T, err error) {
	t.Helper()
	if placed, ok := err.(*source.Error); !ok || placed.Line == 0 || placed.Column == 0 {
		t.Fatalf("an error without a place: %v", err)
	}
}

// skipInvalid leaves out what package input never hands on.
func skipInvalid(t *testing.T, text string) {
	if !utf8.ValidString(text) {
		t.Skip()
	}
}

// FuzzModel: a text is refused with a place, or else is printed as one with the same rules and formulas.
func FuzzModel(f *testing.F) {
	f.Add(everyStatement)
	for _, pair := range mistakes {
		f.Add(firstLine + pair[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		skipInvalid(t, text)
		m, bound, err := load(text)
		if err != nil {
			wantPlace(t, err)
			return
		}
		again, boundAgain := mustLoad(t, printed(t, text))
		if len(again.Rules) != len(m.Rules) || len(again.Init) != len(m.Init) || len(again.Props()) != len(m.Props()) {
			t.Fatalf("another model is read from\n%s", printed(t, text))
		}
		for i, c := range bound.Checks {
			if read := boundAgain.Checks[i].Formula; !reflect.DeepEqual(withoutPlaces(read), withoutPlaces(c.Formula)) {
				t.Fatalf("%s is read as another tree, %s", c.Formula, read)
			}
		}
	})
}

// FuzzList: both spellings of a formula, its author's and the printer's, give the same tree again.
func FuzzList(f *testing.F) {
	for _, pair := range spellings {
		f.Add(pair[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		skipInvalid(t, text)
		m, _ := mustLoad(t, "undeclared false "+smallModel)
		read := func(text string) (*native.Bound, error) {
			doc, err := native.ParseList(file(text))
			if err != nil {
				return nil, err
			}
			return native.Bind(m, doc)
		}
		bound, err := read(text)
		if err != nil {
			wantPlace(t, err)
			return
		}
		for _, c := range bound.Checks {
			for _, spelling := range []string{c.Formula.String(), c.Text} {
				again, err := read(spelling)
				if err != nil || !reflect.DeepEqual(withoutPlaces(again.Checks[0].Formula), withoutPlaces(c.Formula)) {
					t.Fatalf("%s is not read as the same tree (error: %v)", spelling, err)
				}
			}
		}
	})
}

func FuzzConfig(f *testing.F) {
	f.Add(`p<a "b" c>`)
	f.Fuzz(func(t *testing.T, text string) {
		skipInvalid(t, text)
		m, _ := mustLoad(t, smallModel)
		config, err := native.ParseConfig(file(text), m)
		if err != nil {
			wantPlace(t, err)
		} else if again, err := native.ParseConfig(file(m.FormatConfig(config)), m); err != nil || !reflect.DeepEqual(again, config) {
			t.Fatalf("%v is read back as %v (error: %v)", config, again, err)
		}
	})
}
