package render

import (
	"fmt"

	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/verify"
)

// Ending returns the note on how paths of a model can end, or "" if there is nothing to say.
func Ending(m *verify.Model, ending verify.Ending) string {
	const cells = 160
	const advice = "Paths end there; --stuck loop makes them stay instead."
	switch {
	case ending.Why != "":
		return fmt.Sprintf("the model can get stuck: %s. %s", ending.Why, advice)
	case ending.Stuck != nil:
		return fmt.Sprintf("the model can get stuck: no rule applies in %s. %s", shorten.Formula(source.Printable(ShortConfig(m.Model, *ending.Stuck)), cells), advice)
	case ending.Empty != nil:
		return fmt.Sprintf("a run can end with an empty stack, in %s. %s", shorten.Formula(source.Printable(ShortConfig(m.Model, *ending.Empty)), cells), advice)
	}
	return ""
}
