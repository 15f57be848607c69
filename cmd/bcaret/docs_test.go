package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
)

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*) ?(?:file=(\\S+))?\n(.*?)^```$")

// TestDocs follows each page, in a folder with a copy of the examples. CONTRIBUTING.md says how pages mark their blocks.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("skipped: the docs' commands are for a POSIX shell")
	}
	pages, _ := filepath.Glob(testkit.Root(t, "docs", "*.md"))
	for _, page := range append(pages, testkit.Root(t, "README.md")) {
		t.Run(strings.TrimSuffix(filepath.Base(page), ".md"), func(t *testing.T) {
			t.Parallel()
			follow(t, strings.ReplaceAll(testkit.ReadFile(t, page).Text, "\r\n", "\n"))
		})
	}
}

func follow(t *testing.T, page string) {
	dir, commands := t.TempDir(), 0
	for _, folder := range []string{"examples", "behaviours", "testdata/programs", "testdata/cases/paper"} {
		if !strings.Contains(page, folder) {
			continue
		}
		if err := os.CopyFS(filepath.Join(dir, folder), os.DirFS(testkit.Root(t, folder))); err != nil {
			t.Fatal(err)
		}
	}
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		kind, name, body := block[1], block[2], block[3]
		switch {
		case name != "":
			save(t, dir, name, kind, body)
		case kind == "console":
			for _, exchange := range strings.Split("\n"+body, "\n$ ")[1:] {
				command, want, _ := strings.Cut(exchange, "\n")
				if got := typeIn(t, dir, command); !shows(want, got) {
					t.Errorf("$ %s\n%s\nThe page shows:\n%s", command, got, want)
				}
				commands++
			}
		}
	}
	if want := strings.Count(page, "\n$ "); commands != want {
		t.Errorf("ran %d commands of %d", commands, want)
	}
}

// save writes a block to its file. A diff changes the file, and a file of the checkout must have the block in it.
func save(t *testing.T, dir, name, kind, body string) {
	path := filepath.Join(dir, name)
	old, _ := os.ReadFile(path)
	if kind == "diff" {
		var before, after string
		for line := range strings.Lines(body) {
			if line[0] != '+' {
				before += line[1:]
			}
			if line[0] != '-' {
				after += line[1:]
			}
		}
		if body = strings.Replace(string(old), before, after, 1); body == string(old) {
			t.Errorf("%s does not have\n%s", name, before)
		}
	} else if ours, err := os.ReadFile(testkit.Root(t, name)); err == nil {
		if !strings.Contains(strings.ReplaceAll(string(ours), "\r\n", "\n"), body) {
			t.Errorf("%s does not have\n%s", name, body)
		}
		return
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(body), 0o666); err != nil {
		t.Fatal(err)
	}
}

// typeIn returns what a command shows, on both of its streams.
func typeIn(t *testing.T, dir, command string) string {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", strings.Replace(command, "go run ./cmd/bcaret ", "bcaret ", 1))
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return string(output)
}

// shows reports whether an output is what a page shows. There, … stands for any text, and alone on a line for any lines.
func shows(want, got string) bool {
	var pattern strings.Builder
	for line := range strings.SplitSeq(strings.TrimRight(want, "\n"), "\n") {
		if strings.TrimSpace(line) == "…" {
			pattern.WriteString(`(.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*") + `\n`)
		}
	}
	return regexp.MustCompile("^" + pattern.String() + "$").MatchString(strings.TrimRight(got, "\n") + "\n")
}
