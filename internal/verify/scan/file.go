package scan

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// MaxProgramSize bounds a program's file, which is held in memory whole.
// Windows does not load an image of more than 2 GiB.
const MaxProgramSize = 2 << 30

// pipePatience is how long a named pipe may be without a writer.
const pipePatience = 2 * time.Second

// A File is something to scan.
type File struct {
	Path string
	read func(context.Context) (Sample, error)
}

// A Sample is the content of a file that starts like a Windows program.
type Sample struct {
	SHA256 string
	Data   []byte
}

// Read returns the file's content or, if there is nothing to analyse, its
// result. It may be called again. Once ctx has ended, the result means nothing.
func (f File) Read(ctx context.Context) (Sample, *Result) {
	sample, err := f.read(ctx)
	if err == nil {
		return sample, nil
	}
	result := Failed(sample.SHA256, err)
	result.Path = f.Path
	return Sample{}, &result
}

func failedFile(path string, err error) File {
	return File{path, func(context.Context) (Sample, error) { return Sample{}, err }}
}

func diskFile(path string) File {
	return File{path, func(ctx context.Context) (Sample, error) {
		file, err := os.Open(path)
		if err != nil {
			return Sample{}, err
		}
		defer file.Close()
		info, err := file.Stat()
		if err != nil {
			return Sample{}, err
		}
		return readSample(ctx, file, info.Size())
	}}
}

// streamFile keeps what it has read, since a stream cannot be read again.
func streamFile(path string, open func() (io.ReadCloser, error)) File {
	var (
		once   sync.Once
		sample Sample
		err    error
	)
	return File{path, func(ctx context.Context) (Sample, error) {
		once.Do(func() {
			var stream io.ReadCloser
			if stream, err = open(); err == nil {
				defer stream.Close()
				sample, err = readSample(ctx, stream, 0)
			}
		})
		return sample, err
	}}
}

// openPipe does not wait for a writer forever, as os.Open does.
func openPipe(path string) (io.ReadCloser, error) {
	type opening struct {
		file *os.File
		err  error
	}
	opened := make(chan opening, 1)
	go func() {
		file, err := os.Open(path)
		opened <- opening{file, err}
	}()
	select {
	case o := <-opened:
		return o.file, o.err
	case <-time.After(pipePatience):
		go func() { (<-opened).file.Close() }()
		return nil, errors.New("cannot read it: nothing writes to this pipe")
	}
}

var errTooLarge = &limit.Error{Reason: "the file is larger than the limit of 2 GiB"}

// readSample reads about size bytes. Of a file that is no program it keeps only the hash.
func readSample(ctx context.Context, r io.Reader, size int64) (sample Sample, err error) {
	defer limit.Catch(&err)
	guard, hash := limit.NewGuard(ctx), sha256.New()
	in := bufio.NewReaderSize(io.TeeReader(guardedReader{r, guard}, hash), 32<<10)
	prefix, err := in.Peek(pe.PrefixLen)
	if err != nil && err != io.EOF {
		return Sample{}, err
	}
	var verdict error
	switch {
	case !pe.IsProgram(prefix):
		verdict = pe.ErrNotProgram
		_, err = io.Copy(io.Discard, in)
	case size > MaxProgramSize:
		err = errTooLarge
	default:
		sample.Data, err = readAll(in, int(size), guard)
	}
	if err != nil {
		return Sample{}, err
	}
	sample.SHA256 = hex.EncodeToString(hash.Sum(nil))
	return sample, verdict
}

// readAll is io.ReadAll within the limits on size and memory.
func readAll(r io.Reader, expected int, guard *limit.Guard) ([]byte, error) {
	var data []byte
	for more := expected + 512; int64(len(data)) <= MaxProgramSize; more = len(data) / 2 {
		guard.Reserve(len(data) + more)
		data = slices.Grow(data, more)
		n, err := io.ReadFull(r, data[len(data):cap(data)])
		data = data[:len(data)+n]
		if err == io.EOF || err == io.ErrUnexpectedEOF {
			return data, nil
		} else if err != nil {
			return nil, err
		}
	}
	return nil, errTooLarge
}

type guardedReader struct {
	r     io.Reader
	guard *limit.Guard
}

func (g guardedReader) Read(p []byte) (int, error) {
	g.guard.Spend(len(p) / 64)
	return g.r.Read(p)
}
