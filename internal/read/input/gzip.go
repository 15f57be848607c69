package input

import (
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const gzipMagic = "\x1f\x8b"

type gzipReader struct{ *gzip.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	return n, gzipError(err)
}

func gzipError(err error) error {
	switch err {
	case nil, io.EOF, errTooLarge:
		return err
	case io.ErrUnexpectedEOF:
		return errors.New("the gzip data is cut short")
	}
	return fmt.Errorf("the gzip data is damaged (%v)", err)
}

// refuseBomb refuses, without holding any of it, a packed file that claims to
// be too large and is. The claim in its last bytes alone proves nothing: the file may be cut short.
func refuseBomb(ctx context.Context, file io.ReaderAt, size int64) error {
	var claim [4]byte
	if _, err := file.ReadAt(claim[:], size-4); err != nil || binary.LittleEndian.Uint32(claim[:]) <= MaxSize {
		return nil
	}
	unpacked, err := gzip.NewReader(io.NewSectionReader(file, 0, size))
	if err != nil {
		return nil // reading will tell
	}
	for left := MaxSize; ctx.Err() == nil; left -= blockSize {
		if left < 0 {
			return errTooLargeUnpacked
		}
		if _, err := io.CopyN(io.Discard, unpacked, blockSize); err != nil {
			break
		}
	}
	return nil
}
