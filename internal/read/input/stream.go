// Package input is the one path by which text gets in. It unpacks gzip, decodes
// UTF-16, UTF-32 and Windows-1252, and hands on UTF-8 with composed accents and
// "\n" between lines. What it cannot read for certain it refuses, with the cause.
//
// Unusual spaces and typographic quotes pass unchanged, since only a parser
// knows whether they stand inside a name.
package input

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/source"
)

// MaxSize is the size of the largest file, before and after unpacking. Ten
// million rules take about a third of it, and it keeps counts within an int32.
const MaxSize = 1 << 30

// Stdin is the path that stands for standard input, and StdinName its name in messages.
const (
	Stdin     = "-"
	StdinName = "<stdin>"
)

// prefixSize is how much of a file is looked at to tell its encoding or its type.
const prefixSize = 4096

// A Stream is the bytes of a file, unpacked.
type Stream struct {
	Name string

	ctx    context.Context
	reader *bufio.Reader
	size   int       // 0 if it is not known
	origin io.Reader // what reader reads, before unpacking; nil if that is a pipe
	close  func()
}

// Open opens the file at path, or stdin if path is Stdin.
func Open(ctx context.Context, path string, stdin io.Reader) (*Stream, error) {
	if path == Stdin {
		if stdin == nil {
			stdin = os.Stdin
		}
		return NewStream(ctx, StdinName, stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	s, err := NewStream(ctx, path, file)
	if err != nil {
		file.Close()
		return nil, err
	}
	stop := s.close
	s.close = func() { stop(); file.Close() }
	return s, nil
}

// NewStream reads r, under a name for messages. It does not close r.
func NewStream(ctx context.Context, name string, r io.Reader) (*Stream, error) {
	s := &Stream{Name: name, ctx: ctx, close: func() {}}
	if err := s.start(r); err != nil {
		s.Close()
		return nil, s.explain(err)
	}
	return s, nil
}

func (s *Stream) start(r io.Reader) error {
	size, known, err := sizeOf(r)
	switch {
	case err != nil:
		return err
	case size > MaxSize:
		return errTooLarge
	case !known:
		r, s.close = interruptible(s.ctx, r)
	default:
		s.origin = r
	}
	s.size = int(size)
	if err := s.buffer(r, errTooLarge); err != nil || !bytes.HasPrefix(s.Prefix(), []byte(gzipMagic)) {
		return err
	}
	if file, ok := s.origin.(io.ReaderAt); ok {
		if err := refuseBomb(s.ctx, file, size); err != nil {
			return err
		}
	}
	unpacked, err := gzip.NewReader(s.reader)
	if err != nil {
		return gzipError(err)
	}
	s.size = 0
	return s.buffer(gzipReader{unpacked}, errTooLargeUnpacked)
}

func (s *Stream) buffer(r io.Reader, tooLarge error) error {
	s.reader = bufio.NewReaderSize(&boundedReader{r, MaxSize, tooLarge}, prefixSize)
	if _, err := s.reader.Peek(prefixSize); err != io.EOF {
		return err
	}
	return nil
}

// Close releases the file.
func (s *Stream) Close() { s.close() }

// Prefix returns the first few thousand bytes. It is valid until anything is read.
func (s *Stream) Prefix() []byte {
	prefix, _ := s.reader.Peek(s.reader.Buffered())
	return prefix
}

// Bytes reads the whole stream as it is.
func (s *Stream) Bytes() ([]byte, error) {
	return gather(s.ctx, s.size, func(data []byte) ([]byte, error) {
		data, err := appendFrom(s.reader, data, blockSize)
		return data, s.explain(err)
	})
}

// explain names the file in an error of reading.
func (s *Stream) explain(err error) error {
	switch {
	case err == nil || err == io.EOF:
		return err
	case s.ctx.Err() != nil:
		return context.Cause(s.ctx)
	}
	return fileError(s.Name, err)
}

func fileError(name string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return &source.Error{File: name, Message: err.Error(), Cause: err}
}

func sizeOf(r io.Reader) (size int64, known bool, err error) {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len()), true, nil
	case *os.File:
		info, err := r.Stat()
		switch {
		case err != nil:
			return 0, false, err
		case info.IsDir():
			return 0, false, errors.New("this is a folder, not a file")
		case info.Mode().IsRegular():
			return info.Size(), true, nil
		}
	}
	return 0, false, nil
}

// interruptible returns a reader that gives up when ctx ends, even while r waits on a pipe or a terminal.
func interruptible(ctx context.Context, r io.Reader) (io.Reader, func()) {
	out, in := io.Pipe()
	go func() {
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	}()
	stop := context.AfterFunc(ctx, func() { in.CloseWithError(context.Cause(ctx)) })
	return out, func() { stop(); out.Close() }
}

var (
	errTooLarge         = fmt.Errorf("the file is larger than the limit of %d GiB", MaxSize>>30)
	errTooLargeUnpacked = fmt.Errorf("unpacked, %w", errTooLarge)
)

type boundedReader struct {
	reader   io.Reader
	left     int
	tooLarge error
}

func (b *boundedReader) Read(p []byte) (int, error) {
	n, err := b.reader.Read(p)
	if b.left -= n; b.left < 0 {
		return 0, b.tooLarge
	}
	return n, err
}

// appendFrom appends n bytes of r to data, or fewer with an error, which is io.EOF at the end.
func appendFrom(r io.Reader, data []byte, n int) ([]byte, error) {
	end := len(data) + n
	if end > cap(data) {
		data = append(make([]byte, 0, max(end, 2*len(data))), data...)
	}
	for len(data) < end {
		read, err := r.Read(data[len(data):end])
		if data = data[:len(data)+read]; err != nil {
			return data, err
		}
	}
	return data, nil
}

// gather joins the blocks that next appends, up to io.EOF. If their size is as
// expected, they are read into place and never copied.
func gather(ctx context.Context, expected int, next func([]byte) ([]byte, error)) (data []byte, err error) {
	defer limit.Catch(&err)
	guard := limit.NewGuard(ctx)
	var parts [][]byte
	total := 0
	for room := expected + 2*blockSize; err == nil; room = min(2*total, 64*blockSize) + 2*blockSize {
		guard.Reserve(room)
		part := make([]byte, 0, room)
		for err == nil && cap(part)-len(part) > blockSize {
			part, err = next(part)
		}
		parts, total = append(parts, part), total+len(part)
	}
	switch {
	case err != io.EOF:
		return nil, err
	case len(parts) == 1:
		return parts[0], nil
	}
	guard.Reserve(total)
	return bytes.Join(parts, nil), nil
}
