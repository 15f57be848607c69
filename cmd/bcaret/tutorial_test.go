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

var (
	fencedBlock = regexp.MustCompile("(?s)```(\\w+) ?([^\n]*)\n(.*?)```")
	shellWord   = regexp.MustCompile(`'[^']*'|\S+`)
)

// TestTutorial follows docs/tutorial.md. A block marked "pds FILE" is added to
// that file, "diff FILE" replaces one line of it, and "console" is run.
func TestTutorial(t *testing.T) {
	text := strings.ReplaceAll(testkit.ReadFile(t, testkit.Root(t, "docs", "tutorial.md")).Text, "\r\n", "\n")
	dir, files, commands := t.TempDir(), map[string]string{}, 0
	for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
		kind, name, body := block[1], block[2], block[3]
		switch kind {
		case "pds":
			files[name] += body
		case "diff":
			before, after, _ := strings.Cut(strings.TrimPrefix(body, "-"), "\n+")
			files[name] = strings.Replace(files[name], before+"\n", after, 1)
		case "console":
			for _, exchange := range strings.Split(body, "$ ")[1:] {
				command, want, _ := strings.Cut(exchange, "\n")
				if got := typeIn(t, dir, command); got != want {
					t.Errorf("$ %s\n%s\nThe tutorial shows:\n%s", command, got, want)
				}
				commands++
			}
		}
		if name != "" {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(files[name]), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	if want := strings.Count(text, "\n$ "); commands != want || commands == 0 {
		t.Errorf("ran %d commands of %d", commands, want)
	}
}

// typeIn returns what a command shows, on both of its streams.
func typeIn(t *testing.T, dir, command string) string {
	words := shellWord.FindAllString(command, -1)
	for i, word := range words {
		words[i] = strings.Trim(word, "'")
	}
	cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return string(output)
}
