package bcaret_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"testing"

	"github.com/bcaret/bcaret"
	"github.com/bcaret/bcaret/internal/dev/fixture"
)

// lister stands for what os.ReadFile gives for a Windows program.
var lister = fixture.MustBuild(`func main() { h = FindFirstFileA("*", &data); FindNextFileA(h, &data) }`, fixture.Options{}).Bytes

func ExampleScan() {
	report, err := bcaret.Scan(context.Background(), lister)
	if err != nil {
		log.Fatal(err)
	}
	first := report.Findings[0]
	fmt.Println(report.Status, first.Rule)
	for _, call := range first.Calls {
		fmt.Printf("%s at %#x\n", call.API, call.Address)
	}
	// Output:
	// ok enumerate_files
	// FindFirstFileA at 0x40101c
	// FindNextFileA at 0x401036
}

func TestScanTellsBadProgramsFromBadRules(t *testing.T) {
	for want, program := range map[string][]byte{"skipped": nil, "error": lister[:100]} {
		if report, err := bcaret.Scan(t.Context(), program); err != nil || report.Status != want || report.Reason == "" {
			t.Errorf("got %+v, %v; want %s", report, err, want)
		}
	}
	if _, err := bcaret.Scan(t.Context(), lister, "absent.bcaret"); !errors.As(err, new(*bcaret.Error)) {
		t.Errorf("absent rules: %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := bcaret.Scan(ended, lister); !errors.Is(err, context.Canceled) {
		t.Errorf("ended context: %v", err)
	}
}

func ExampleParseRules() {
	rules, err := bcaret.ParseRules("mine.bcaret", `
# Searches for files.
# Shows: Searches for {lpFileName}
# Level: routine
check searches: EF call(FindFirstFile)`)
	if err != nil {
		log.Fatal(err)
	}
	report, err := rules.Scan(context.Background(), lister)
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range report.Findings {
		fmt.Printf("%s (%s): %s\n", finding.Summary, finding.Level, finding.Calls[0].Arguments)
	}
	fmt.Println("calls seen of", report.Coverage.CalledImports, "imports")
	// Output:
	// Searches for * (routine): lpFileName = "*"
	// calls seen of 2 imports
}

func TestRulesTellOfTheirMistakes(t *testing.T) {
	if _, err := bcaret.LoadRules(t.Context(), "absent.bcaret"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("absent rules: %v", err)
	}
	if _, err := bcaret.ParseRules("mine", "check a: EF Sleep"); !errors.As(err, new(*bcaret.Error)) {
		t.Errorf("a name that is no atom: %v", err)
	}
	if rules, err := bcaret.ParseRules("mine", "check a: EF call(Sleeep)"); err != nil || len(rules.Warnings) != 1 {
		t.Errorf("a misspelt API: %+v, %v", rules, err)
	}
}
