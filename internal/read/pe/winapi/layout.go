package winapi

import (
	"strings"
	"sync"
)

// A Struct is the layout of a structure on one processor. Do not change it.
type Struct struct {
	Name string
	Size int32
	// Fields has those of inner structures and unions too: "sin_addr.S_un.S_addr", "Privileges[0].Attributes".
	Fields []Field
}

// A Field is a part of a structure.
type Field struct {
	Param
	Offset, Size int32
}

type layoutKey struct {
	name   string
	target int
}

var layouts sync.Map // of *Struct, by layoutKey

// Layout returns the layout of a structure that some API takes, or nil. The methods
// of a COM interface are the fields of a structure such as IShellLinkWVtbl.
func Layout(name string, wordSize int32) *Struct {
	key := layoutKey{name, target(wordSize)}
	if s, ok := layouts.Load(key); ok {
		return s.(*Struct)
	}
	row := structTable.row(name)
	if row == nil {
		return nil
	}
	if other, isAlias := strings.CutPrefix(row[0], "="); isAlias {
		return Layout(other, wordSize)
	}
	if row[key.target] == "" {
		return nil
	}
	s := &Struct{Name: name, Size: parseInt(row[key.target])}
	for _, column := range row[2:] {
		parts := strings.Split(column, ":")
		if offset := parts[2+key.target]; offset != "" {
			p := newParam(parts[0], parts[1])
			s.Fields = append(s.Fields, Field{p, parseInt(offset), p.sizes[key.target]})
		}
	}
	layouts.Store(key, s)
	return s
}

// Field returns the field with a name, or nil.
func (s *Struct) Field(name string) *Field {
	for i := range s.Fields {
		if s.Fields[i].Name == name {
			return &s.Fields[i]
		}
	}
	return nil
}
