package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bcaret/bcaret/internal/dev/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func unpackTar(data []byte) fs.FS {
	files := fstest.MapFS{}
	archive := tar.NewReader(must(gzip.NewReader(bytes.NewReader(data))))
	for header, err := archive.Next(); err == nil; header, err = archive.Next() {
		files[header.Name] = &fstest.MapFile{Data: must(io.ReadAll(archive)), Mode: fs.FileMode(header.Mode)}
	}
	return files
}

// A tiny checkout stands for the real one, which takes minutes to build for other systems.
func tinyCheckout(t *testing.T) string {
	text := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	checkout := t.TempDir()
	if err := os.CopyFS(checkout, fstest.MapFS{
		"go.mod":                           text("module github.com/bcaret/bcaret\ngo 1.26"),
		"cmd/bcaret/main.go":               text("package main\nimport \"github.com/bcaret/bcaret/internal/base/version\"\nfunc main() { println(version.String()) }"),
		"internal/base/version/version.go": text(string(must(os.ReadFile("../../base/version/version.go")))),
		"LICENSE":                          {}, "README.md": {}, "docs/install.md": {}, "examples/a.pds": {}, "behaviours/b.bcaret": {}, "behaviours/b.go": {}, "editors/e.json": {},
	}); err != nil {
		t.Fatal(err)
	}
	return checkout
}

func TestRelease(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped with -short: it builds for other systems")
	}
	checkout, out := tinyCheckout(t), t.TempDir()
	if err := release(checkout, out, "v9.8.7", []string{"linux/amd64", "windows/amd64"}); err != nil {
		t.Fatal(err)
	}
	sums := string(must(os.ReadFile(filepath.Join(out, "SHA256SUMS"))))
	for _, want := range []struct{ folder, ending, program, magic string }{
		{"bcaret_v9.8.7_linux_amd64", ".tar.gz", "bcaret", "\x7fELF"},
		{"bcaret_v9.8.7_windows_amd64", ".zip", "bcaret.exe", "MZ"},
	} {
		data := must(os.ReadFile(filepath.Join(out, want.folder+want.ending)))
		if line := fmt.Sprintf("%x  %s\n", sha256.Sum256(data), want.folder+want.ending); !strings.Contains(sums, line) {
			t.Errorf("no %q in %q", line, sums)
		}
		var archive fs.FS
		if want.ending == ".zip" {
			archive = must(zip.NewReader(bytes.NewReader(data), int64(len(data))))
		} else {
			archive = unpackTar(data)
		}
		archive = must(fs.Sub(archive, want.folder))
		program := string(must(fs.ReadFile(archive, want.program)))
		if !strings.HasPrefix(program, want.magic) || !strings.Contains(program, "v9.8.7") || must(fs.Stat(archive, want.program)).Mode() != 0o755 {
			t.Errorf("%s is not a program of this system and version that can be run", want.program)
		}
		if got := fmt.Sprint(must(fs.Glob(archive, "*/*"))); got != "[behaviours/b.bcaret docs/install.md editors/e.json examples/a.pds]" {
			t.Errorf("%s holds %s", want.folder, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, err := range map[string]error{
		"cannot be part of a file name": release("../../..", t.TempDir(), "../v1", nil),
		"from the root of a checkout":   release(".", t.TempDir(), "v1", nil),
		"a target is SYSTEM/PROCESSOR":  release("../../..", t.TempDir(), "v1", []string{"linux"}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTheStepsOfTheManualInstallIt(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil || testing.Short() || runtime.GOOS+"/"+runtime.GOARCH != "linux/amd64" {
		t.Skip("skipped: it needs git, the system that the manual's example is for, and a run without -short")
	}
	checkout, work, home := tinyCheckout(t), t.TempDir(), t.TempDir()
	shell := func(dir, script string) string {
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "URL="+checkout, "GOBIN="+home, "GIT_CONFIG_GLOBAL="+os.DevNull)
		output, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", script, err, output)
		}
		return string(output)
	}
	shell(checkout, "git init --quiet; git add .; git -c user.name=test -c user.email=test@example.com commit --quiet --message=Start")
	shell(work, testkit.DocBlock(t, "install.md", "git clone")+`"$GOBIN/bcaret"`)

	if err := release(checkout, work, "v1.0.0", []string{"linux/amd64"}); err != nil {
		t.Fatal(err)
	}
	script := `HOME="$GOBIN"; ` + testkit.DocBlock(t, "install.md", "sha256sum") + "~/.local/bin/bcaret"
	if got := shell(work, script); !strings.HasSuffix(got, "v1.0.0\n") {
		t.Errorf("got %q", got)
	}
}
