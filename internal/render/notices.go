package render

import (
	"fmt"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
)

// Stuck tells of a reachable configuration without an enabled rule.
func Stuck(m *pds.Model, example pds.Config) string {
	const cells = 160
	return fmt.Sprintf("the model can get stuck: no rule applies in %s. Paths end there; --stuck loop makes them stay instead.",
		shorten.Formula(source.Printable(ShortConfig(m, example)), cells))
}
