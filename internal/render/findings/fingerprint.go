package findings

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/bcaret/bcaret/internal/verify/scan"
)

// A fingerprinter names the findings of one file, so that a later build's can be matched with them.
// It counts the findings that are alike.
type fingerprinter map[string]int

// addresses matches the parts of a value's name that change when code or data moves.
var addresses = regexp.MustCompile(`\b(at|via|global|local) [-+]?0x[0-9a-f]+( #\d+)?|\bsub_[0-9a-f]+|^0x[0-9a-f]{5,}(\.\d+)?$`)

func (alike fingerprinter) next(finding scan.Finding) map[string]string {
	parts := []string{finding.Rule, addresses.ReplaceAllString(finding.Summary, "")}
	for _, call := range finding.Calls {
		parts = append(parts, call.API)
	}
	for _, variable := range slices.Sorted(maps.Keys(finding.Bindings)) {
		parts = append(parts, addresses.ReplaceAllString(finding.Bindings[variable], ""))
	}
	key := fmt.Sprintf("%q", parts)
	alike[key]++
	return map[string]string{
		"bindings/v1":  digest(fmt.Sprintf("%q %q", finding.Rule, finding.Values())),
		"behaviour/v1": fmt.Sprintf("%s:%d", digest(key), alike[key]),
	}
}

func digest(text string) string { return fmt.Sprintf("%.16x", sha256.Sum256([]byte(text))) }
