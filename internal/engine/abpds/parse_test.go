package abpds

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/source"
	readabpds "github.com/bcaret/bcaret/internal/read/abpds"
	"github.com/bcaret/bcaret/internal/read/native"
)

var mistakes = [][2]string{
	{"p<a> --> true", "1:1: the system has no initial configuration"},
	{"init p<_>", "1:8: an initial stack cannot hold the wildcard"},
	{"init p<a> p<a b> --> true", "1:11: a rule reads exactly one stack symbol"},
	{"init p<a> p<a> --> q<_>", "1:22: `_` on the right repeats"},
	{"init p<a> p<a> -call-> q<a a>", "1:16: the rules of an alternating system have no kind"},
	{"init p<a> p<a> --> !q<a>", "1:20: a rule cannot negate"},
	{"init p<a> p<a> --> q<a> &", "1:26: expected a configuration such as q<b c>, or `true`"},
	{"init p<a> p<a> --> (q<a>", "1:25: expected `&`, `|` or `)`"},
	{"init p<a> accepting p q", "1:23: expected `,` between accepting states"},
	{"init p<a> check c: true", "1:11: an alternating system has no `check`"},
	{"init p<a> p<a> --> " + strings.Repeat("(", 5*native.MaxNesting), "parentheses nest more than"},
	{"init p<a> p<a> --> true" + strings.Repeat(" & (p<a> | q<a>)", 70), "1:20: these parentheses multiply out to more than"},
}

func TestMistakes(t *testing.T) {
	for _, pair := range mistakes {
		_, err := readabpds.Parse(t.Context(), file(pair[0]))
		if !errors.As(err, new(*source.Error)) || !strings.Contains(err.Error(), pair[1]) {
			t.Errorf("%.80s\ngot  %v\nwant %s", pair[0], err, pair[1])
		}
	}
}

func TestMisspeltNames(t *testing.T) {
	system := must(readabpds.Parse(t.Context(), file("init main<start> accepting mian  main<start> --> true")))
	if want := "1:28: the accepting state `mian` occurs in no rule; did you mean `main`?"; system.Warning == nil || !strings.HasSuffix(system.Warning.Error(), want) {
		t.Errorf("got the warning %v", system.Warning)
	}
	if _, err := readabpds.ParseConfig(file("main<strat>"), system); err == nil || !strings.HasSuffix(err.Error(), "no stack symbol `strat`; did you mean `start`?") {
		t.Errorf("got %v", err)
	}
}

func TestKeywordsAreNames(t *testing.T) {
	system := must(readabpds.Parse(t.Context(), file(`init init<true>  accepting accepting, true
		init<true> --> true<init> & true  true<init> --> accepting<false>  accepting<false> --> true<init>`)))
	if !must(Accepts(t.Context(), system)) || len(system.Rules) != 3 || len(system.Accepting) != 2 {
		t.Errorf("got\n%s", printed(system))
	}
}

func TestRecognise(t *testing.T) {
	for text, want := range map[string]bool{
		"init p<a> accepting p":                   true,
		"init p<a> p<a> --> true":                 true,
		"init p<a> p<a> --> p<> p<b> --> p<>&p<>": true,
		"init p<a> p<a> --> p<>":                  false,
		"init p<a> p<a> -ret-> p<> accepting p":   false,
		"init p<a> accepting<a> --> true<>":       false,
		`init "p`:                                 false,
	} {
		if readabpds.Recognise(file(text)) != want {
			t.Errorf("%s: want %v", text, want)
		}
	}
}

// FuzzParse: a text is refused with a place, or else is printed as one with the same verdict.
func FuzzParse(f *testing.F) {
	for _, c := range handWritten {
		f.Add("init p<a>\n" + c.rules)
	}
	for _, pair := range mistakes[:10] {
		f.Add(pair[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			t.Skip() // package input hands on no such text
		}
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Second, &limit.Error{})
		defer cancel()
		skipAtLimit := func(err error) {
			if errors.As(err, new(*limit.Error)) {
				t.Skip()
			}
		}
		readabpds.Recognise(file(text))
		system, err := readabpds.Parse(ctx, file(text))
		if skipAtLimit(err); err != nil {
			if placed, ok := errors.AsType[*source.Error](err); !ok || placed.Line == 0 {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		accepted, err := Accepts(ctx, system)
		skipAtLimit(err)
		again := file(printed(system))
		if !readabpds.Recognise(again) || must(Accepts(t.Context(), must(readabpds.Parse(t.Context(), again)))) != accepted {
			t.Fatalf("another system is read from\n%s", again.Text)
		}
	})
}
