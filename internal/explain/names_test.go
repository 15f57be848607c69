package explain_test

import (
	"strings"
	"testing"
	"unicode"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render"
	"github.com/bcaret/bcaret/internal/render/terminal"
)

func TestNamesStayText(t *testing.T) {
	const hostile = "\x1b]0;title\x07\u202e\u009b\\N<b>&lt;"
	text := strings.ReplaceAll(`init "p@"<"a@">  "p@"<_> -call-> "q@"<"f@" _> as "g@"
		check c: exists $"v@": EX (top($"v@") | state("p@"))`, "@", hostile)
	m, checks := testkit.LoadFile(t, &source.File{Name: hostile, Text: text})
	var dot strings.Builder
	if err := render.DOT(&dot, m); err != nil {
		t.Fatal(err)
	}
	const escaped = `\x1b]0;title\x07\u202e\u009b\N<b>&lt;`
	// In a formula the name is quoted, so that it can be read back.
	const quoted = `\x1b]0;title\a\u202e\u009b\\N<b>&lt;"`
	for shown, want := range map[string]string{
		terminal.Evidence(newSubject(m, pds.StuckEnds).explain(checks[0].Formula), terminal.Style{Width: 400}): quoted,
		terminal.Vacuity(vacuityOf(m, checks[0].Formula), terminal.Style{}):                                    quoted,
		dot.String(): strings.NewReplacer(`\`, `\\`, "&", "&amp;").Replace(escaped),
	} {
		if !strings.Contains(shown, want) || strings.ContainsFunc(shown, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }) {
			t.Errorf("want %s, and nothing that is not printable, in %q", want, shown)
		}
	}
}
