package findings

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	reference "github.com/owenrumney/go-sarif/v3/pkg/report/v210/sarif"
	"github.com/xeipuuv/gojsonschema"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

var (
	listing = scan.Finding{
		Rule: "lists", Bindings: map[string]string{"$h": "result of FindFirstFileA at 0x401000"},
		Calls: []scan.Call{{Address: 0x401000, API: "FindFirstFileA"}, {Address: 0x140001020, API: "FindNextFileA"}},
	}
	bare  = scan.Finding{Rule: "bare", Bindings: map[string]string{}, Calls: []scan.Call{}}
	nasty = scan.Finding{Rule: "bare", Bindings: map[string]string{"$s": "\x1b[2J[here](x) {0}"}, Calls: []scan.Call{{Address: 1, API: "\x1b[31m"}}}

	covered = &pe.Coverage{CodeBytes: 2000, ReachedBytes: 1999, Procedures: 7, UnfollowedStacks: 1, IndirectCalls: 5, OpenIndirectCalls: 2}
	found   = scan.Result{Path: "a.exe", SHA256: "ab", Status: scan.OK, Arch: "x86", Coverage: covered, Findings: []scan.Finding{listing, bare}}
	clean   = scan.Result{Path: "/in/b 100%.exe", Status: scan.OK, Findings: []scan.Finding{}}
	packed  = scan.Result{Path: "c:d.exe", Status: scan.Unknown, Reason: "packed", Findings: []scan.Finding{}}
	cut     = scan.Result{Path: "cut.exe", Status: scan.Error, Reason: "truncated", Findings: []scan.Finding{}}
	skipped = scan.Result{Path: "notes", Status: scan.Skipped, Reason: "no program", Findings: []scan.Finding{}}
	hostile = scan.Result{Path: "\x1b[1m\xff\n.exe", Status: scan.Unknown, Reason: "\x1b[0m", Findings: []scan.Finding{nasty}}
)

func write(t *testing.T, format string, files int, results ...scan.Result) string {
	rules, err := scan.ParseRules(&source.File{Name: "r", Text: "# Lists files.\n# ATT&CK: T1083 Discovery\ncheck lists: true\ncheck bare: true"})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	out, total := NewWriter(&text, rules, Options{Format: format}), Tally{Files: files}
	for _, result := range results {
		out.File(result)
		total.Add(result)
	}
	out.End(total)
	return text.String()
}

func TestText(t *testing.T) {
	want := `/in/b 100%.exe: no finding

a.exe: 2 findings
  lists: Lists files. [T1083]
    - FindFirstFileA at 0x401000 -> FindNextFileA at 0x140001020
      $h = result of FindFirstFileA at 0x401000
  bare
  coverage: 99% of 2.0 kB of code reached, 2 of 5 indirect calls left open, stack not followed in 1 of 7 procedures

c:d.exe: unknown: packed
cut.exe: error: truncated
notes: skipped: no program

6 files: 1 with findings (2 in all), 1 without, 1 unknown, 1 with an error, 1 skipped, 1 not scanned
` + scan.Notice + "\n"
	if got := write(t, "text", 6, clean, found, packed, cut, skipped); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAProgramCannotWriteToTheTerminal(t *testing.T) {
	for _, format := range []string{"text", "json", "sarif"} {
		if got := write(t, format, 1, hostile); strings.Contains(got, "\x1b") || strings.Contains(got, "\xff") || strings.Contains(got, "\n.exe") {
			t.Errorf("%s: %q", format, got)
		}
	}
}

func TestJSONLines(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(write(t, "json", 2, found, packed)), "\n")
	if want := `{"version":1,"path":"c:d.exe","status":"unknown","reason":"packed","findings":[]}`; len(lines) != 2 || lines[1] != want {
		t.Fatalf("got %q, want a second line %s", lines, want)
	}
	var back scan.Result
	if err := json.Unmarshal([]byte(lines[0]), &back); err != nil || !reflect.DeepEqual(back, found) {
		t.Errorf("read back %+v, %v", back, err)
	}
	if want := `"calls":[{"address":"0x401000","api":"FindFirstFileA"}`; !strings.Contains(lines[0], want) {
		t.Errorf("%s lacks %s", lines[0], want)
	}
}

// sarifSchemaText returns the standard's schema, which go-sarif holds but does not export.
func sarifSchemaText(t *testing.T) []byte {
	dir, err := exec.Command("go", "list", "-f", "{{.Dir}}", reflect.TypeFor[reference.Report]().PkgPath()).Output()
	if err != nil {
		t.Fatal(err)
	}
	code, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), "schema.go"))
	if err != nil {
		t.Fatal(err)
	}
	return bytes.Split(code, []byte("`"))[1]
}

func TestSARIFFitsItsSchema(t *testing.T) {
	schema, err := gojsonschema.NewSchema(gojsonschema.NewBytesLoader(sarifSchemaText(t)))
	if err != nil {
		t.Fatal(err)
	}
	all := write(t, "sarif", 6, found, clean, packed, cut, skipped, hostile)
	for log, want := range map[string]bool{
		all: true, write(t, "sarif", 0): true, write(t, "sarif", 9, found): true,
		strings.Replace(all, `"ruleIndex"`, `"rulesIndex"`, 1): false,
	} {
		if result, err := schema.Validate(gojsonschema.NewStringLoader(log)); err != nil || result.Valid() != want {
			t.Errorf("want valid = %v, got %v, %v for\n%s", want, result, err, log)
		}
	}
}

func TestSARIFAsAnotherReaderSeesIt(t *testing.T) {
	log, err := reference.FromString(write(t, "sarif", 4, clean, found, packed, cut))
	if err != nil {
		t.Fatal(err)
	}
	run := log.Runs[0]
	if len(run.Artifacts) != 4 || len(run.Results) != 2 || len(run.Invocations[0].ToolExecutionNotifications) != 2 || *run.Invocations[0].ExecutionSuccessful {
		t.Fatalf("run = %+v", run)
	}
	second := run.Results[0].CodeFlows[0].ThreadFlows[0].Locations[1].Location.PhysicalLocation
	if *second.ArtifactLocation.URI != "a.exe" || second.ArtifactLocation.Index != 1 || second.Address.AbsoluteAddress != 0x140001020 {
		t.Errorf("the second call is at %+v, %+v", second.ArtifactLocation, second.Address)
	}
	if got := *run.Artifacts[2].Location.URI; got != "./c:d.exe" {
		t.Errorf("URI = %s", got)
	}
}
