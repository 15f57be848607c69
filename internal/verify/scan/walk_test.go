package scan

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
)

const program = "MZ\x00"

// walk returns each file's path, with its status if there is nothing to analyse.
func walk(t *testing.T, paths ...string) (seen []string) {
	for _, file := range must(Walk(t.Context(), paths, strings.NewReader(program))) {
		line := filepath.ToSlash(file.Path)
		for range 2 { // a file can be read again
			if sample, result := file.Read(t.Context()); result != nil {
				line = filepath.ToSlash(result.Path) + " " + string(result.Status)
			} else if string(sample.Data) != program {
				t.Errorf("%s holds %q", file.Path, sample.Data)
			}
		}
		seen = append(seen, line)
	}
	return seen
}

func inTree(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"in/b": program, "in/a/deep.dll": program, "in/text.exe": "MZ is a text", "in/empty": "", "out/c": program} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(content), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestWalkListsEachFileOnce(t *testing.T) {
	inTree(t)
	got := walk(t, "in/b", "absent", "in", "./in/a/", "-", "-", "out/../in/b")
	want := []string{"in/b", "absent error", "in/a/deep.dll", "in/empty skipped", "in/text.exe skipped", "-"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWalkNeitherLoopsNorStrays(t *testing.T) {
	inTree(t)
	for link, target := range map[string]string{"out/loop": ".", "out/away": "../in/a", "out/file": "../in/b", "out/nowhere": "absent"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skipf("skipped: cannot make links here: %v", err)
		}
	}
	got := walk(t, "out", "out/away")
	want := []string{"out/away skipped", "out/c", "out/file", "out/loop skipped", "out/nowhere error", "out/away/deep.dll"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEachGivesOneResultForEachFile(t *testing.T) {
	var files []File
	for i := range 100 {
		files = append(files, File{Path: fmt.Sprint(i)})
	}
	name := func(_ context.Context, file File) (Result, error) { return Result{Path: file.Path}, nil }
	for _, jobs := range []int{1, 7, 1000} {
		counts := make([]int, len(files))
		err := Each(t.Context(), files, jobs, name, func(index int, result Result) {
			if counts[index]++; result.Path != files[index].Path {
				t.Errorf("result %s for file %d", result.Path, index)
			}
		})
		if err != nil || slices.Min(counts) != 1 || slices.Max(counts) != 1 {
			t.Errorf("%d jobs: %v, %v", jobs, counts, err)
		}
	}
	broken := errors.New("broken")
	fail := func(context.Context, File) (Result, error) { return Result{}, broken }
	if err := Each(t.Context(), files, 3, fail, func(int, Result) { t.Error("a result") }); err != broken {
		t.Errorf("got %v, want %v", err, broken)
	}
}

func TestAScanThatRanOutOfMemoryInCompanyRunsAgainAlone(t *testing.T) {
	var pool limit.Pool
	var runs atomic.Int32
	starved := func() Result {
		runs.Add(1)
		return Failed("", limit.OutOfMemory())
	}
	if InPool(&pool, starved); runs.Load() != 1 {
		t.Errorf("alone, it ran %d times", runs.Load())
	}
	InPool(&pool, func() Result {
		if runs.Load() == 1 {
			InPool(&pool, func() Result { return Result{} })
		}
		return starved()
	})
	if runs.Load() != 3 {
		t.Errorf("in company, it ran %d times, want 2", runs.Load()-1)
	}
}
