package input

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/bcaret/bcaret/internal/model/source"
)

// blockSize is how much is read at a time: little enough to stay in the processor's cache.
const blockSize = 128 << 10

// A Text is the clean text of a Stream, block by block. Clean text is read
// straight into the caller's buffer and only looked at.
type Text struct {
	Name string

	stream  *Stream
	reader  io.Reader
	wide    *wideEncoding // what reader decodes; nil for UTF-8 and Windows-1252
	ahead   []byte        // clean text that Peek has read
	held    []byte        // the end of the last block, which the next may complete
	err     error         // what ends the text, once ahead is used up
	started bool
	afterCR bool
	line    int // at the end of the text cleaned so far

	// The first lines that show each encoding, or 0.
	utf8Line, legacyLine int
}

// Text starts to read the stream as text.
func (s *Stream) Text() (*Text, error) {
	if what, ok := foreignType(s.Prefix()); ok {
		return nil, &source.Error{File: s.Name, Message: "this file is " + what}
	}
	t := &Text{Name: s.Name, stream: s, reader: s.reader, wide: detectWide(s.Prefix()), line: 1}
	if t.wide != nil {
		t.reader = t.wide.encoding.NewDecoder().Reader(s.reader)
	}
	return t, nil
}

// Size returns about how many bytes the whole text has, or 0 if that is not known.
func (t *Text) Size() int {
	if t.wide != nil {
		return t.stream.size / t.wide.width
	}
	return t.stream.size
}

// Warnings returns what the user should know of the text read so far.
func (t *Text) Warnings() []source.Warning {
	if t.legacyLine == 0 {
		return nil
	}
	return []source.Warning{{File: t.Name, Line: t.legacyLine, Message: "this is not UTF-8, so the file is read as Windows-1252"}}
}

// Peek returns the start of the text without using it up: at least n bytes,
// unless the text ends, or fails, before that.
func (t *Text) Peek(n int) string {
	for len(t.ahead) < n && t.err == nil {
		t.ahead, t.err = t.appendBlock(t.ahead)
	}
	// Nothing changes these bytes again, so they need not be copied.
	return unsafe.String(unsafe.SliceData(t.ahead), min(n, len(t.ahead)))
}

// Append appends the next block, of whole characters, to text. The error is
// io.EOF after the last block, and may come with it.
func (t *Text) Append(text []byte) ([]byte, error) {
	if len(t.ahead) > 0 {
		text, t.ahead = append(text, t.ahead...), nil
	} else if t.err == nil {
		text, t.err = t.appendBlock(text)
	}
	return text, t.err
}

// Again starts the same text anew, if it does not come from a pipe. t is of no use afterwards.
func (t *Text) Again() (*Text, bool) {
	origin, ok := t.stream.origin.(io.ReadSeeker)
	if !ok {
		return nil, false
	}
	if _, err := origin.Seek(0, io.SeekStart); err != nil {
		return nil, false
	}
	s, err := NewStream(t.stream.ctx, t.Name, origin)
	if err != nil {
		return nil, false
	}
	again, err := s.Text()
	return again, err == nil
}

// File reads the whole text.
func (t *Text) File() (*source.File, error) {
	text, err := gather(t.stream.ctx, t.Size(), t.Append)
	if err != nil {
		return nil, err
	}
	// Nothing else refers to text, so it need not be copied to be immutable.
	return &source.File{Name: t.Name, Text: unsafe.String(unsafe.SliceData(text), len(text))}, nil
}

func (t *Text) appendBlock(text []byte) ([]byte, error) {
	if t.stream.ctx.Err() != nil {
		return text, context.Cause(t.stream.ctx)
	}
	start := len(text)
	text, readErr := appendFrom(t.reader, append(text, t.held...), max(blockSize-len(t.held), len(t.held)))
	if readErr != nil && readErr != io.EOF {
		return text[:start], t.stream.explain(readErr)
	}
	end := len(text)
	if readErr == nil {
		// Hold back from the last ASCII character on: an accent may follow it, or half a character.
		for end > start {
			if end--; text[end] < utf8.RuneSelf {
				break
			}
		}
	}
	t.held = append(t.held[:0], text[end:]...)
	block, err := t.clean(text[start:end])
	if err != nil {
		return text[:start], err
	}
	if len(block) > 0 && &block[0] == &text[start] {
		return text[:start+len(block)], readErr
	}
	return append(text[:start], block...), readErr
}

// clean returns the clean form of a block, which it may overwrite.
func (t *Text) clean(block []byte) ([]byte, error) {
	if len(block) == 0 {
		return nil, nil
	}
	if !t.started {
		t.started = true
		for bytes.HasPrefix(block, []byte(byteOrderMark)) {
			block, t.utf8Line = block[len(byteOrderMark):], 1
		}
	}
	block = t.unifyLineEnds(block)
	if at := bytes.IndexByte(block, 0); at >= 0 {
		return nil, t.errorAt(block, at, "a zero byte: the file is binary, or mixes UTF-16 with another encoding")
	}
	if !isASCII(block) {
		var err error
		if block, err = t.decode(block); err != nil {
			return nil, err
		}
		block = norm.NFC.Bytes(block)
		for _, end := range unicodeLineEnds {
			if bytes.Contains(block, end) {
				block = bytes.ReplaceAll(block, end, newline)
			}
		}
	}
	t.line += bytes.Count(block, newline)
	return block, nil
}

var newline = []byte{'\n'}

// Some editors put these into a paste. Taken for spaces, they would let a comment swallow the next line.
var unicodeLineEnds = [][]byte{[]byte("\u0085"), []byte("\u2028"), []byte("\u2029")}

func (t *Text) unifyLineEnds(block []byte) []byte {
	if t.afterCR {
		block = bytes.TrimPrefix(block, newline)
	}
	t.afterCR = bytes.HasSuffix(block, []byte{'\r'})
	line, rest, found := bytes.Cut(block, []byte{'\r'})
	block = line
	for found {
		line, rest, found = bytes.Cut(bytes.TrimPrefix(rest, newline), []byte{'\r'})
		block = append(append(block, '\n'), line...)
	}
	return block
}

// decode returns a block as UTF-8. A file is Windows-1252 only if none of its
// lines reads as UTF-8 beyond ASCII: a name spelt in both would be two names.
func (t *Text) decode(block []byte) ([]byte, error) {
	if t.wide != nil {
		if at := bytes.IndexRune(block, utf8.RuneError); at >= 0 {
			return nil, t.errorAt(block, at, "the %s text is damaged or cut short here", t.wide.name)
		}
		return block, nil
	}
	if t.utf8Line > 0 && utf8.Valid(block) {
		return block, nil
	}
	number, offset := t.line, 0
	for line := range bytes.Lines(block) {
		switch {
		case isASCII(line):
		case utf8.Valid(line):
			if t.legacyLine > 0 {
				return nil, t.errorAt(block, offset, "this line is UTF-8, but line %d is not; save the whole file as UTF-8", t.legacyLine)
			}
			if t.utf8Line == 0 {
				t.utf8Line = number
			}
		case t.utf8Line > 0:
			return nil, t.errorAt(block, offset+bytes.IndexRune(line, utf8.RuneError),
				"this is not UTF-8, but line %d is; save the whole file as UTF-8", t.utf8Line)
		case t.legacyLine == 0:
			t.legacyLine = number
		}
		number, offset = number+1, offset+len(line)
	}
	if t.legacyLine == 0 {
		return block, nil
	}
	for at, b := range block {
		if charmap.Windows1252.DecodeByte(b) == utf8.RuneError {
			return nil, t.errorAt(block, at, "the file is neither UTF-8 nor Windows-1252; save it as UTF-8")
		}
	}
	return charmap.Windows1252.NewDecoder().Bytes(block)
}

func (t *Text) errorAt(block []byte, offset int, format string, args ...any) error {
	err := (&source.File{Name: t.Name, Text: string(block)}).At(offset).Errorf(format, args...)
	err.Line += t.line - 1
	return err
}

func isASCII(text []byte) bool {
	var bits uint64
	order := binary.LittleEndian
	for ; len(text) >= 32; text = text[32:] {
		bits |= order.Uint64(text) | order.Uint64(text[8:]) | order.Uint64(text[16:]) | order.Uint64(text[24:])
	}
	for _, b := range text {
		bits |= uint64(b)
	}
	return bits&0x8080808080808080 == 0
}

// ReadFile returns the clean text of the file at path, or of stdin if path is Stdin.
func ReadFile(ctx context.Context, path string, stdin io.Reader) (*source.File, []source.Warning, error) {
	s, err := Open(ctx, path, stdin)
	if err != nil {
		return nil, nil, err
	}
	defer s.Close()
	text, err := s.Text()
	if err != nil {
		return nil, nil, err
	}
	file, err := text.File()
	return file, text.Warnings(), err
}

// Argument returns the clean form of a text that is already in memory, such as a formula on the command line.
func Argument(name, text string) (*source.File, error) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r == 0 || r == '\r' || r >= utf8.RuneSelf }) {
		return &source.File{Name: name, Text: text}, nil
	}
	clean, err := (&Text{Name: name, line: 1}).clean([]byte(text))
	if err != nil {
		return nil, err
	}
	return &source.File{Name: name, Text: string(clean)}, nil
}
