package bcaret_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
)

// run returns the output of a program, started in a folder with more in its environment.
func run(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	var messages strings.Builder
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &messages
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, &messages)
	}
	return strings.TrimSpace(string(output))
}

func TestInstalledProgramWorksElsewhere(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped with -short: it builds the program")
	}
	bin, elsewhere := t.TempDir(), t.TempDir()
	run(t, ".", []string{"GOBIN=" + bin}, "go", "install", "-buildvcs=false", "./cmd/bcaret")
	if err := os.CopyFS(elsewhere, os.DirFS("examples")); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[string][]string{"holds    no_misuse": {"check", "locking.pds"}, "enumerate_files": {"rules"}} {
		if got := run(t, elsewhere, nil, filepath.Join(bin, "bcaret"), args...); !strings.Contains(got, want) {
			t.Errorf("%v: no %q in\n%s", args, want, got)
		}
	}
}

// The program of docs/library.md is built by the steps of docs/install.md, with a module cache of their own.
func TestLibraryFromALocalGitURL(t *testing.T) {
	for _, program := range []string{"git", "sh"} {
		if _, err := exec.LookPath(program); err != nil || testing.Short() {
			t.Skip("skipped: it needs git, sh, and a run without -short")
		}
	}
	repository, project := t.TempDir(), t.TempDir()
	env := []string{"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file"}
	copyCheckout(t, repository)
	run(t, repository, env, "git", "init", "--quiet", "--initial-branch=main")
	run(t, repository, env, "git", "add", ".")
	run(t, repository, env, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--quiet", "--message=Copy the checkout")

	downloads := filepath.Join(run(t, ".", nil, "go", "env", "GOMODCACHE"), "cache", "download")
	proxies := fileURL(downloads) + "," + run(t, ".", nil, "go", "env", "GOPROXY")
	env = append(env, "URL="+fileURL(repository), "CLONE="+repository, "GONOPROXY=github.com/bcaret", "GOPROXY="+proxies, "GOSUMDB=off",
		"GOMODCACHE="+t.TempDir(), "GOFLAGS=-modcacherw", "GOWORK=off")
	for name, text := range map[string]string{
		"main.go":   testkit.DocBlock(t, "library.md", "package main"),
		"bank.prog": testkit.ReadFile(t, "examples/bank.prog").Text,
	} {
		if err := os.WriteFile(filepath.Join(project, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	run(t, project, env, "go", "mod", "init", "example.com/user")
	run(t, project, env, "sh", "-ec", testkit.DocBlock(t, "install.md", "GIT_CONFIG_COUNT"))
	if got := run(t, project, env, "go", "run", "."); got+"\n" != testkit.DocBlock(t, "library.md", "no_error holds") {
		t.Errorf("got %q", got)
	}

	edit, _, _ := strings.Cut(testkit.DocBlock(t, "install.md", "go mod edit"), "\n") // tidying would fetch what our tests need
	run(t, project, env, "sh", "-ec", edit)
	if got := run(t, project, env, "go", "list", "-f", "{{.Dir}}", "github.com/bcaret/bcaret"); got != repository {
		t.Errorf("the module is in %s, want %s", got, repository)
	}
}

func fileURL(path string) string { return "file:///" + strings.TrimPrefix(filepath.ToSlash(path), "/") }

// copyCheckout copies the files as they are now, committed or not, but for hidden folders.
func copyCheckout(t *testing.T, to string) {
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && (entry.Name()[0] == '.' || path == "dist" || path == "node_modules" || path == "testdata"):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(to, path), 0o777)
		case entry.Name() == ".git":
			return nil
		}
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(to, path), data, 0o666)
	})
	if err != nil {
		t.Fatal(err)
	}
}
