package bcaret_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
)

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	var (
		code    = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
		link    = regexp.MustCompile(`\]\(([^():#]*)(?:#([^()]*))?\)`)
		heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
		signs   = regexp.MustCompile(`[^\pL\pN _-]`)
	)
	hasAnchor := func(path, anchor string) bool {
		for _, h := range heading.FindAllStringSubmatch(testkit.ReadFile(t, path).Text, -1) {
			if strings.ReplaceAll(signs.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor {
				return true
			}
		}
		return false
	}
	pages, _ := filepath.Glob("docs/*.md")
	for _, page := range append(pages, "README.md", "CONTRIBUTING.md") {
		for _, found := range link.FindAllStringSubmatch(code.ReplaceAllString(testkit.ReadFile(t, page).Text, ""), -1) {
			path, anchor := page, found[2]
			if found[1] != "" {
				path = filepath.Join(filepath.Dir(page), found[1])
			}
			if _, err := os.Stat(path); err != nil || anchor != "" && !hasAnchor(path, anchor) {
				t.Errorf("%s links to %s, which does not exist", page, found[0][1:])
			}
		}
	}
}
