package scan

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Walk lists the files at some paths, each once: the paths in their order, and
// a folder's content by name. The path "-" is stdin. What cannot or should not
// be read is listed too, and its Read says why. The only error is the cause of ctx.
//
// Links to files are followed. A link to a folder is followed only if it is
// among the paths, so that a walk neither loops nor strays.
func Walk(ctx context.Context, paths []string, stdin io.Reader) ([]File, error) {
	w := walker{ctx: ctx, seen: map[string]bool{}}
	for _, path := range paths {
		if path == "-" {
			w.add(path, streamFile(path, func() (io.ReadCloser, error) { return io.NopCloser(stdin), nil }))
		} else {
			w.named(path)
		}
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return w.files, nil
}

// A walker knows each file by its place: its folder's real path and its own name.
type walker struct {
	ctx   context.Context
	files []File
	seen  map[string]bool
}

func (w *walker) add(place string, file File) {
	if !w.seen[place] {
		w.seen[place] = true
		w.files = append(w.files, file)
	}
}

func (w *walker) named(path string) {
	place := RealPath(path)
	switch info, err := os.Stat(path); {
	case err != nil:
		w.add(place, failedFile(path, err))
	case info.IsDir():
		w.folder(path, realFolder(path))
	case info.Mode()&fs.ModeNamedPipe != 0:
		w.add(place, streamFile(path, func() (io.ReadCloser, error) { return openPipe(path) }))
	default:
		w.add(place, fileOfType(path, info.Mode()))
	}
}

func (w *walker) folder(path, place string) {
	// The separator keeps a folder's content apart from the folder as a file that failed.
	content := place + string(filepath.Separator)
	if w.seen[content] || w.ctx.Err() != nil {
		return
	}
	w.seen[content] = true
	entries, err := os.ReadDir(path)
	if err != nil {
		w.add(place, failedFile(path, err))
	}
	for _, entry := range entries {
		path, place := join(path, entry.Name()), filepath.Join(place, entry.Name())
		if entry.IsDir() {
			w.folder(path, place)
		} else if entry.Type().IsRegular() {
			w.add(place, diskFile(path))
		} else if info, err := os.Stat(path); err != nil {
			w.add(place, failedFile(path, err))
		} else {
			w.add(place, fileOfType(path, info.Mode()))
		}
	}
}

func fileOfType(path string, mode fs.FileMode) File {
	switch {
	case mode.IsDir():
		return failedFile(path, skip("a link to a folder; name it to scan what it holds"))
	case mode&fs.ModeNamedPipe != 0:
		return failedFile(path, skip("a pipe"))
	case mode&fs.ModeSocket != 0:
		return failedFile(path, skip("a socket"))
	case mode&fs.ModeDevice != 0:
		return failedFile(path, skip("a device"))
	}
	return diskFile(path)
}

// join does not clean the folder's path as filepath.Join would: "link/.." is not ".".
func join(folder, name string) string {
	if folder == "." && name != "-" {
		return name
	}
	if os.IsPathSeparator(folder[len(folder)-1]) || folder == filepath.VolumeName(folder) && strings.HasSuffix(folder, ":") {
		return folder + name
	}
	return folder + string(filepath.Separator) + name
}

// RealPath returns a file's absolute path, without links among its folders. "link/.." is not ".".
func RealPath(path string) string {
	folder, name := filepath.Split(path)
	return filepath.Join(realFolder(folder), name)
}

// realFolder returns a folder's absolute path without links, as far as that can be told.
func realFolder(folder string) string {
	if real, err := filepath.EvalSymlinks(folder); err == nil {
		folder = real
	}
	if here, err := os.Getwd(); err == nil && !filepath.IsAbs(folder) {
		if here, err = filepath.EvalSymlinks(here); err == nil {
			return filepath.Join(here, folder)
		}
	}
	return folder
}
