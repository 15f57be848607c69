package cli

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"sync"
)

// A File is an output file that appears whole or not at all. Create it before
// the work, so that a bad path is refused early; defer Discard; Commit at the end.
type File struct {
	path      string // as the user gave it
	target    string // what temporary replaces; empty if it is a device or a pipe, written in place
	temporary *os.File
}

// unfinished holds the names of the temporary files, for a process that has to end at once.
var unfinished sync.Map

// CreateFile prepares to write a page at path. It refuses to replace anything but an empty file or one of our pages.
func CreateFile(path string) (*File, error) {
	f := &File{path: path}
	if err := checkReplaceable(path); err != nil {
		return nil, f.failure(err)
	}
	if err := f.open(); err != nil {
		return nil, f.failure(err)
	}
	return f, nil
}

// pageStart matches the pages of every release.
var pageStart = regexp.MustCompile(`^<!doctype html>\r?\n(<(html|meta) .*\n)*<title>[^<]* · bcaret</title>`)

func checkReplaceable(path string) error {
	old, err := os.Stat(path)
	if err != nil || !old.Mode().IsRegular() || old.Size() == 0 {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, bufferSize))
	if err == nil && !pageStart.Match(start) {
		err = errors.New("the file exists and is no page of bcaret, so it is left as it is; name another file, or remove this one")
	}
	return err
}

// CreatePage prepares the file of --html, unless that is one of the inputs.
func CreatePage(path string, inputs []string) (*File, error) {
	if old, err := os.Stat(path); err == nil {
		for _, name := range inputs {
			if input, err := os.Stat(name); err == nil && os.SameFile(old, input) {
				return nil, fmt.Errorf("--html would overwrite the input %s", name)
			}
		}
	}
	return CreateFile(path)
}

func (f *File) open() (err error) {
	old, statErr := os.Stat(f.path)
	if statErr == nil && !old.Mode().IsRegular() {
		f.temporary, err = os.OpenFile(f.path, os.O_WRONLY, 0)
		return err
	}
	if f.target, err = filepath.EvalSymlinks(f.path); err != nil {
		f.target = f.path
	}
	mode := os.FileMode(0o666)
	if statErr == nil {
		mode = old.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(f.target), ".bcaret-"+rand.Text()+".tmp")
	unfinished.Store(name, true)
	f.temporary, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return err
}

// Commit fills the file by write, and puts it in its place.
func (f *File) Commit(write func(io.Writer) error) error {
	defer f.Discard()
	buffer := bufio.NewWriterSize(f.temporary, bufferSize)
	err := write(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if err == nil {
		err = f.temporary.Close()
	}
	if err == nil && f.target != "" {
		err = os.Rename(f.temporary.Name(), f.target)
	}
	if err != nil {
		return f.failure(err)
	}
	return nil
}

// Discard gives the file up, unless it was committed.
func (f *File) Discard() {
	f.temporary.Close()
	if _, ok := unfinished.LoadAndDelete(f.temporary.Name()); ok {
		os.Remove(f.temporary.Name())
	}
}

func (f *File) failure(err error) error {
	return fmt.Errorf("cannot write %s: %w", f.path, withoutPath(err))
}

func removeUnfinishedFiles() {
	for name := range unfinished.Range {
		os.Remove(name.(string))
	}
}
