package input

import (
	"bytes"
	"encoding/binary"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// A wideEncoding has units of more than a byte.
type wideEncoding struct {
	name     string
	width    int
	order    binary.ByteOrder
	encoding encoding.Encoding
}

// UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
var wideEncodings = []wideEncoding{
	{"UTF-32", 4, binary.LittleEndian, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"UTF-32", 4, binary.BigEndian, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"UTF-16", 2, binary.LittleEndian, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"UTF-16", 2, binary.BigEndian, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// detectWide returns the encoding whose mark starts prefix or, without a mark,
// the one in which most of it reads as ASCII. Text in bytes has no zero, and gives nil.
func detectWide(prefix []byte) *wideEncoding {
	var best *wideEncoding
	most, hasZero := 0, bytes.IndexByte(prefix, 0) >= 0
	for i := range wideEncodings {
		e := &wideEncodings[i]
		if len(prefix) >= e.width && e.unit(prefix) == 0xfeff {
			return e
		}
		if !hasZero {
			continue
		}
		if ascii := e.asciiBytes(prefix); ascii > most {
			best, most = e, ascii
		}
	}
	return best
}

func (e *wideEncoding) unit(data []byte) uint32 {
	if e.width == 2 {
		return uint32(e.order.Uint16(data))
	}
	return e.order.Uint32(data)
}

// asciiBytes returns how many bytes of data spell ASCII in e, or 0 if data is plainly no text in e.
func (e *wideEncoding) asciiBytes(data []byte) int {
	count := 0
	for rest := data; len(rest) >= e.width; rest = rest[e.width:] {
		switch unit := e.unit(rest); {
		case unit < '\t' || unit > 0x10ffff:
			return 0
		case unit < 0x80:
			count += e.width
		}
	}
	// One stray zero does not make a wide text, but comments may be in any script.
	if count < len(data)/4 {
		return 0
	}
	return count
}

const unpackFirst = "; unpack it first (only gzip is read directly)"

// signatures are the starts of files that users may well try, and that are no text of ours.
var signatures = []struct {
	offset      int
	magic, what string
}{
	{0, "\x7fELF", "an ELF program; only Windows (PE) programs are read"},
	{0, "\xcf\xfa\xed\xfe", "a Mach-O program; only Windows (PE) programs are read"},
	{0, "\xce\xfa\xed\xfe", "a Mach-O program; only Windows (PE) programs are read"},
	{0, "\xca\xfe\xba\xbe", "a Java class or a Mach-O program; only Windows (PE) programs are read"},
	{0, "\x00asm", "a WebAssembly module; only Windows (PE) programs are read"},
	{0, "PK\x03\x04", "a zip archive or an office document" + unpackFirst},
	{0, "\xfd7zXZ\x00", "packed with xz" + unpackFirst},
	{0, "\x28\xb5\x2f\xfd", "packed with zstd" + unpackFirst},
	{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip archive" + unpackFirst},
	{0, gzipMagic, "packed with gzip twice; unpack it first"},
	{4, "1AY&SY", "packed with bzip2" + unpackFirst},
	{257, "ustar\x00", "a tar archive" + unpackFirst},
	{257, "ustar  \x00", "a tar archive" + unpackFirst},
	{0, "\x81\xa8instance", "a PDAAAL instance in MessagePack; only its JSON form is read"},
	{0, "%PDF-", "a PDF document, not plain text"},
	{0, `{\rtf`, "an RTF document; save it as plain text"},
	{0, "\xd0\xcf\x11\xe0", "an office document or an installer package, not plain text"},
	{0, "version https://git-lfs", "a Git LFS pointer, not the file itself; run git lfs pull"},
}

// foreignType says what a file is, if its start shows that it is no text of ours.
func foreignType(prefix []byte) (what string, ok bool) {
	for _, s := range signatures {
		if len(prefix) > s.offset && bytes.HasPrefix(prefix[s.offset:], []byte(s.magic)) {
			return s.what, true
		}
	}
	return "", false
}
