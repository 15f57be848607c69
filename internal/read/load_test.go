package read_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/read/format"
)

const (
	nativeText = "init p<a>\np<a> --> p<b>\np<b> --> p<b>\n"
	moped      = "(p <a>)\np <a> --> p <b>\np <b> --> p <b>\n"
	rsmcheck   = `{"initial_component": "c", "initial_node": "m", "components": [{"name": "c", "boxes": [], "nodes": [
		{"name": "m", "is_entry": true, "is_exit": false, "labels": ["a"]}, {"name": "n", "is_entry": false, "is_exit": true, "labels": ["b"]}],
		"transitions": [{"source": {"type": "node", "name": "m"}, "targets": [{"type": "node", "name": "n"}]}]}]}`
	pdaaal = `{"instance": [{"state-names": false, "weight-type": "none"}, {"states": [{"*": {"to": 0, "swap": "b"}}]},
		{"accepting": [1], "edges": [[0, "a", 1]]}, {"accepting": [1], "edges": [[0, "b", 1]]}]}`
)

func TestContentDecidesTheFormat(t *testing.T) {
	comments := strings.Repeat("# a long header (p <a>) {\n", 10_000)
	for text, want := range map[string]format.Format{
		nativeText: read.Native, comments + nativeText: read.Native,
		moped: format.Moped, comments + "% more\n" + moped: format.Moped, "\u00a0(p a) p<a>-->p<b> p<b>-->p<b>": format.Moped,
		"\n\t " + rsmcheck: format.RSMCheck, pdaaal: format.PDAAAL,
	} {
		for _, name := range []string{"m", "M.PDS", "m.rsm", "m.json.gz", "m.abpds", "m.exe"} {
			l := mustLoad(t, read.Request{Model: file(name, text), Checks: []read.File{file(name, "a & AX AG b\nEX a")}})
			if l.Format != want {
				t.Errorf("%s, %.40q: read as %s, want %s", name, text, l.Format, want)
			}
			expect(t, l, "holds", "fails")
		}
	}
}

func TestFormulasAsThePeersWriteThem(t *testing.T) {
	for formula, want := range map[string]string{
		"A(true U (b or not E X b))": "holds",
		"A G ( a --> E F ( b ) )":    "holds",
		"E (X b)":                    "holds",
		"A (b R (a or b))":           "holds",
		`(~"a" and b and true)`:      "fails",
		"A((G a))":                   "fails",
		"E((a U b))":                 "holds",
		"E a U b":                    "holds",
		"(not a)":                    "fails",
		"(E X b)":                    "holds",
		"(a)":                        "holds",
		"!E[(a)U(!(a)&&!(b))]":       "holds",
		"EG(a)||EX(EG(b))":           "holds",
		"check & init | prop":        "fails",
	} {
		t.Run(formula, func(t *testing.T) { expect(t, mustLoad(t, request(moped, "# first\n\n"+formula)), want) })
	}
}

func TestWrongFilesAreNamed(t *testing.T) {
	for want, r := range map[string]read.Request{
		"model:1:1: the model is empty":                    request(""),
		"model:2:1: this is a file of PDSolver":            request("\nRules:\np a -> p b;"),
		"model:1:1: this is a code block":                  request("```\n" + nativeText),
		"model:1:1: this is a web page":                    request("<!DOCTYPE html>"),
		"model:1:1: this is a Graphviz graph":              request("digraph model {}"),
		"model:1:1: this is a P-automaton of PDAAAL":       request("< [p0], [B]? [A] >"),
		"model: this is only a part of a PDAAAL problem":   request(`{"pda": {"states": []}}`, "true"),
		"model: this file is an ELF program":               request("\x7fELF\x02\x01\x01"),
		"model: this is a list of formulas, not a model":   request("(a & b)\nAG a", nativeText),
		"model:1:1: this file has no `init` and no rule":   request("check c: a", nativeText),
		"model: this is an alternating Büchi pushdown":     request("init p<a> accepting p", "true"),
		"checks: this is JSON, not a file of checks":       request(nativeText, rsmcheck),
		"checks: this is a Moped model, not a file of":     request(nativeText, moped),
		"checks:1:1: rules and `init` belong in the model": request(nativeText, nativeText),
		"checks:1:1: the file is empty":                    request(nativeText, " \n"),
		"checks:1:9: expected `:`":                         request(nativeText, "check c AG a\ncheck d: a"),
		`standard input ("-") can be read only once`:       {Model: read.File{Name: "-"}, Checks: read.Paths("-")},
	} {
		if _, err := read.Load(t.Context(), r); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// FuzzLoad demands an error that names its file, or verdicts that outlast a conversion.
func FuzzLoad(f *testing.F) {
	for _, model := range []string{nativeText, moped, rsmcheck, pdaaal, "init p<a> accepting p p<a> --> p<a> & p<>", "Rules:"} {
		f.Add(model, "A G (a --> E F b)\n(a | call())")
		f.Add(model, "prop x = top(a)\n# why\ncheck c: exists $d: EX^a (x | stack($d _*))")
	}
	f.Fuzz(func(t *testing.T, model, checks string) {
		if strings.HasPrefix(model, "MZ") || len(checks) > 200 {
			t.Skip("programs have their own fuzzer, and a long formula may take long")
		}
		result, err := read.Load(t.Context(), request(model, checks))
		if err != nil {
			if !errors.As(err, new(*source.Error)) {
				t.Fatalf("an error without a file: %v", err)
			}
			return
		}
		// Of a PDAAAL instance, a conversion keeps only the file's own question.
		if l := (loaded{result}); len(l.Checks) > 0 && l.Model.Generator == nil && l.Model.States.Len() < 1000 {
			expect(t, l, l.verdicts(t)...)
		}
	})
}
