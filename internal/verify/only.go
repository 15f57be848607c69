package verify

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// Only returns, in their order, the checks whose name fits one of the patterns,
// where "*" stands for any text. A pattern that fits none is an error.
// Without patterns, it returns all.
func Only(checks []logic.Check, patterns []string) ([]logic.Check, error) {
	if len(patterns) == 0 {
		return checks, nil
	}
	chosen := make([]bool, len(checks))
	for _, pattern := range patterns {
		parts, used := strings.Split(norm.NFC.String(pattern), "*"), false
		for i, c := range checks {
			if fits(c.Name, parts) {
				chosen[i], used = true, true
			}
		}
		if !used {
			return nil, fmt.Errorf("no check is named %q; %s", pattern, someNames(checks))
		}
	}
	var kept []logic.Check
	for i, c := range checks {
		if chosen[i] {
			kept = append(kept, c)
		}
	}
	return kept, nil
}

// fits reports whether name is the parts in order, with any text between them.
func fits(name string, parts []string) bool {
	rest, ok := strings.CutPrefix(name, parts[0])
	if !ok || len(parts) == 1 {
		return ok && rest == ""
	}
	for _, part := range parts[1 : len(parts)-1] {
		if _, rest, ok = strings.Cut(rest, part); !ok {
			return false
		}
	}
	return strings.HasSuffix(rest, parts[len(parts)-1])
}

func someNames(checks []logic.Check) string {
	const most = 8
	var names []string
	for _, c := range checks[:min(len(checks), most)] {
		names = append(names, c.Name)
	}
	if len(checks) > most {
		names = append(names, fmt.Sprintf("and %d more", len(checks)-most))
	}
	return "the checks are " + strings.Join(names, ", ")
}
