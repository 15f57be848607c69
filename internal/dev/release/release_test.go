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
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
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
func TestRelease(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped with -short: it builds for other systems")
	}
	text := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	checkout, out := t.TempDir(), t.TempDir()
	if err := os.CopyFS(checkout, fstest.MapFS{
		"go.mod":                           text("module github.com/bcaret/bcaret\ngo 1.26"),
		"cmd/bcaret/main.go":               text("package main\nimport \"github.com/bcaret/bcaret/internal/base/version\"\nfunc main() { println(version.String()) }"),
		"internal/base/version/version.go": text(string(must(os.ReadFile("../../base/version/version.go")))),
		"LICENSE":                          {}, "README.md": {}, "docs/install.md": {}, "examples/a.pds": {}, "behaviours/b.bcaret": {}, "behaviours/b.go": {},
	}); err != nil {
		t.Fatal(err)
	}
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
		if got := fmt.Sprint(must(fs.Glob(archive, "*/*"))); got != "[behaviours/b.bcaret docs/install.md examples/a.pds]" {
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
