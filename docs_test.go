package bcaret_test

import (
	"strings"
	"testing"

	"github.com/bcaret/bcaret"
	"github.com/bcaret/bcaret/internal/testkit"
)

func TestModelsInTheDocsHold(t *testing.T) {
	for page, start := range map[string]string{"README.md": "init ", "docs/formats.md": `{"instance": [`} {
		_, rest, _ := strings.Cut(testkit.ReadFile(t, page).Text, "\n"+start)
		block, _, _ := strings.Cut(rest, "```")
		model := read(t, start+block)
		expect(t, model, model.Checks()[0], bcaret.Options{}, bcaret.Holds)
	}
}
