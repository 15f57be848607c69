package native_test

import (
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

func TestNamesThatCouldSteerATerminalAreEscaped(t *testing.T) {
	for _, name := range []string{"\x1b[31mred", "a\nb\r\t", "\u009b\"\\x1b", "left\u202eright", "a\u200bb", "\xff\ufffd", `\x1b`} {
		quoted := logic.Quote(name)
		text := printed(t, strings.ReplaceAll("init N<N ab> N<N> -call-> N<N N> as N prop N(N) = top(N) check N: exists $N: N($N)", "N", quoted))
		for line := range strings.SplitSeq(text, "\n") {
			if source.Printable(line) != line {
				t.Errorf("%q is written as %q", name, line)
			}
		}
		m, bound := mustLoad(t, text)
		if m.States.Name(0) != name || m.Symbols.Name(0) != name || bound.Checks[0].Name != name || printed(t, text) != text {
			t.Errorf("%q does not read back from %s", name, text)
		}
	}
}

func TestABackslashInPlainQuotesIsText(t *testing.T) {
	if m, _ := mustLoad(t, `init "C:\new\"<a>`); m.States.Name(0) != `C:\new\` {
		t.Errorf("got %q", m.States.Name(0))
	}
	_, _, err := load(`init \"a\q"<a>`)
	wantError(t, err, "1:6: a name in")
}

func TestADescriptionIsWrittenWithoutControlBytes(t *testing.T) {
	if text := printed(t, "init p<a>\n# \x1b[31mred\ncheck c: true"); !strings.Contains(text, `# \x1b[31mred`) {
		t.Errorf("got %q", text)
	}
}
