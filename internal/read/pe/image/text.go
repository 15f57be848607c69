package image

import (
	"encoding/binary"
	"sort"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// MaxText is the length in characters at which a string is cut.
const MaxText = 1024

// A Charset says how a string is expected to be stored.
type Charset uint8

const (
	Either Charset = iota
	Narrow         // a byte for each character; those beyond ASCII are read as Latin-1
	Wide           // UTF-16
)

// Text returns the string at an address, if there seems to be one.
func (m *Image) Text(at RVA, expected Charset) (string, bool) {
	if text, ok := m.CountedTextAt(at); ok {
		return text, true
	}
	data := m.From(at)
	narrow, isNarrow := narrowText(data)
	// A wide string looks like a narrow one of one character.
	if expected != Narrow && (len(data) > 1 && data[1] == 0 || expected == Wide && !(isNarrow && IsASCII(narrow))) {
		if wide, ok := wideText(data, expected == Wide); ok {
			return wide, true
		}
	}
	return narrow, isNarrow
}

// CountedTextAt returns one of Strings, from an address on.
func (m *Image) CountedTextAt(at RVA) (string, bool) {
	i := sort.Search(len(m.Strings), func(i int) bool { return m.Strings[i].End > at })
	if i == len(m.Strings) || m.Strings[i].Start > at {
		return "", false
	}
	return CountedText(m.From(at), int(m.Strings[i].End-at))
}

// CountedText returns the start of some data, if so many bytes are text in UTF-8.
func CountedText(data []byte, length int) (string, bool) {
	if length == 0 || length > len(data) {
		return "", false
	}
	end := 0
	for end < min(length, MaxText) {
		r, size := utf8.DecodeRune(data[end:length])
		if r == utf8.RuneError || !isText(r) {
			return "", false
		}
		end += size
	}
	return string(data[:end]), true
}

func narrowText(data []byte) (string, bool) {
	var text []rune
	foreign := 0
	for _, b := range data {
		if b == 0 || len(text) == MaxText {
			return string(text), 2*foreign < len(text)
		}
		if b >= 0x80 {
			foreign++
		} else if !isText(rune(b)) {
			break
		}
		text = append(text, rune(b))
	}
	return "", false
}

// wideText takes a string that is mostly not Latin only if it was expected: most numbers would pass.
func wideText(data []byte, expected bool) (string, bool) {
	var units []uint16
	foreign := 0
	for ; len(data) >= 2; data = data[2:] {
		unit := binary.LittleEndian.Uint16(data)
		if unit == 0 || len(units) == MaxText {
			return string(utf16.Decode(units)), 2*foreign < len(units) || expected && len(units) > 1
		}
		if unit >= 0x100 {
			foreign++
		} else if !isText(rune(unit)) {
			break
		}
		units = append(units, unit)
	}
	return "", false
}

func isText(r rune) bool { return unicode.IsPrint(r) || r == '\t' || r == '\r' || r == '\n' }

// IsASCII reports whether a text has only ASCII characters.
func IsASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
