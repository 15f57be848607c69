package render

import (
	"fmt"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// ShortConfig spells a configuration, with only the top of a deep stack.
func ShortConfig(m *pds.Model, c pds.Config) string {
	return logic.Quote(m.States.Name(c.State)) + "<" + shortWord(m, c.Stack) + ">"
}

func shortWord(m *pds.Model, word []pds.Symbol) string {
	const shown = 6
	var names []string
	for i, symbol := range word {
		switch {
		case i == shown && len(word) > shown+1:
			return fmt.Sprintf("%s … %s more", strings.Join(names, " "), number(len(word)-shown))
		case symbol == pds.Any:
			names = append(names, "_")
		default:
			names = append(names, logic.Quote(m.Symbols.Name(symbol)))
		}
	}
	return strings.Join(names, " ")
}
