// Package editors holds the syntax file for editors.
package editors

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A rule is a TextMate rule with `match`. The grammar has no other kind, and
// keeps to the regular expressions that Go and Oniguruma read alike.
type rule struct {
	Name     string
	Match    *regexp.Regexp
	Captures map[string]struct{ Name string }
}

func readGrammar(t *testing.T) []rule {
	t.Helper()
	data, err := os.ReadFile("vscode/bcaret.tmLanguage.json")
	if err != nil {
		t.Fatal(err)
	}
	var grammar struct{ Patterns []rule }
	if err := json.Unmarshal(data, &grammar); err != nil {
		t.Fatal(err)
	}
	return grammar.Patterns
}

// scopes colours a line as TextMate does: the earliest match wins, and of those the
// first rule. It returns the scope of each token by its text, and "" for text that no rule takes.
func scopes(rules []rule, line string) map[string]string {
	found := map[string]string{}
	for line != "" {
		var winner rule
		match := []int{len(line), len(line)}
		for _, r := range rules {
			if m := r.Match.FindStringSubmatchIndex(line); m != nil && m[0] < match[0] {
				winner, match = r, m
			}
		}
		if skipped := strings.TrimSpace(line[:match[0]]); skipped != "" {
			found[skipped] = ""
		}
		if winner.Name != "" {
			found[line[match[0]:match[1]]] = winner.Name
		}
		for number, capture := range winner.Captures {
			group, _ := strconv.Atoi(number)
			found[line[match[2*group]:match[2*group+1]]] = capture.Name
		}
		line = line[match[1]:]
	}
	return found
}

func TestScopes(t *testing.T) {
	rules := readGrammar(t)
	for line, want := range map[string]map[string]string{
		"proc add(count: 0..N): bool { // if": {
			"proc": "storage.type", "add": "entity.name.function", "count": "variable.other", "0": "constant.numeric",
			"..": "keyword.operator", "bool": "support.type", "// if": "comment",
		},
		"while iffy<3 { f0(*) } # throw": {"while": "keyword.control", "iffy": "variable.other", "f0": "entity.name.function", "# throw": "comment"},
		"check c: forall $n in 0..3: AG(call(f) -> AX^a thrown)": {
			"c": "entity.name.function", "forall": "keyword.control.quantifier", "$n": "variable.parameter", "AG": "keyword.control.temporal",
			"AX^a": "keyword.control.temporal", "call": "support.function", "->": "keyword.operator", "thrown": "constant.language",
		},
		`error<if while> -call-> "a # ""b"<c> as f`: {
			"error": "entity.name.tag", "if while": "variable.other", "-call->": "keyword.operator.arrow", `"a # ""b"`: "string", "as": "keyword.control",
		},
	} {
		got := scopes(rules, line)
		for token, scope := range want {
			if !strings.HasPrefix(got[token], scope) {
				t.Errorf("in %s, %s has the scope %q, want %s", line, token, got[token], scope)
			}
		}
	}
}

func TestEveryTokenOfTheExamplesHasAScope(t *testing.T) {
	rules := readGrammar(t)
	for _, pattern := range []string{"../examples/*.prog", "../examples/*.pds", "../behaviours/*.bcaret"} {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			t.Errorf("no file matches %s", pattern)
		}
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			for number, line := range strings.Split(string(text), "\n") {
				for token, scope := range scopes(rules, line) {
					if scope == "" {
						t.Errorf("%s:%d: no rule takes %q", path, number+1, token)
					}
				}
			}
		}
	}
}
