// Package source holds input text, places in it, and errors that point at them.
package source

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// A File is decoded text: UTF-8, with "\n" between lines.
type File struct {
	Name string
	Text string

	once       sync.Once
	lineStarts []int
}

// A Pos is a byte offset in a file. The zero Pos is nowhere.
type Pos struct {
	File   *File
	Offset int
}

// At returns the place of a byte offset.
func (f *File) At(offset int) Pos { return Pos{f, offset} }

// Line returns the number of the line, from 1, or 0 for the zero Pos.
func (p Pos) Line() int {
	f := p.File
	if f == nil {
		return 0
	}
	f.once.Do(func() {
		start := 0
		f.lineStarts = append(f.lineStarts, 0)
		for line := range strings.Lines(f.Text) {
			if start += len(line); strings.HasSuffix(line, "\n") {
				f.lineStarts = append(f.lineStarts, start)
			}
		}
	})
	line, _ := slices.BinarySearch(f.lineStarts, p.Offset+1)
	return line
}

// lineAndColumn returns the text of p's line and p's column in it, in characters from 1.
func (p Pos) lineAndColumn() (string, int) {
	text := p.File.Text
	offset := min(p.Offset, len(text))
	start := strings.LastIndexByte(text[:offset], '\n') + 1
	line, _, _ := strings.Cut(text[start:], "\n")
	return line, utf8.RuneCountInString(text[start:offset]) + 1
}
