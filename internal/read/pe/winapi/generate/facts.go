package main

import (
	"cmp"
	"debug/dwarf"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// facts gathers the tables that come from headers.
type facts struct {
	functions, types, structs, values, guids table

	// Of the unit at hand:
	names   map[*dwarf.StructType][]string // the first is the one that the tables use
	layouts [len(targets)]map[string]*dwarf.StructType
}

func newFacts() *facts {
	return &facts{functions: table{}, types: table{}, structs: table{}, values: table{}, guids: table{}}
}

// A pair is one type for each target. It lacks one where the headers do.
type pair [len(targets)]dwarf.Type

func (p pair) either() dwarf.Type { return cmp.Or(p[0], p[1]) }

func (f *facts) add(builds [len(targets)]*build) {
	f.names = map[*dwarf.StructType][]string{}
	for i, b := range builds {
		f.nameStructs(i, b)
	}
	for _, b := range builds {
		for _, name := range slices.Sorted(maps.Keys(b.functions)) {
			f.addFunction(name, [...]*declaration{builds[0].functions[name], builds[1].functions[name]})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f.layouts[0])) {
		if slices.ContainsFunc(f.names[f.layouts[0][name]], otherStructs.MatchString) {
			f.addStruct(name)
		}
	}
	for name, value := range builds[0].values {
		if other, ok := builds[1].values[name]; ok && uint32(other) == uint32(value) {
			f.values.add(name, strconv.FormatUint(uint64(uint32(value)), 16))
		}
	}
	for guid, name := range builds[0].guids {
		f.guids.add(guid, name...)
	}
}

// nameStructs names each structure as the documentation does: STARTUPINFOW for struct _STARTUPINFOW.
func (f *facts) nameStructs(target int, b *build) {
	for _, t := range b.typedefs {
		if s, ok := underlying(t).(*dwarf.StructType); ok {
			f.names[s] = append(f.names[s], t.Name)
		}
	}
	for _, s := range b.structs {
		tag := strings.TrimPrefix(strings.TrimLeft(s.StructName, "_"), "tag")
		names := f.names[s]
		if tag != "" && (len(names) == 0 || tag == s.StructName || slices.Contains(names, tag)) {
			f.names[s] = append([]string{tag}, slices.DeleteFunc(names, func(name string) bool { return name == tag })...)
		}
	}
	f.layouts[target] = map[string]*dwarf.StructType{}
	for _, s := range b.structs {
		if names := f.names[s]; len(names) > 0 && !s.Incomplete {
			f.layouts[target][names[0]] = s
		}
	}
}

func (f *facts) addFunction(name string, declared [len(targets)]*declaration) {
	d := cmp.Or(declared[0], declared[1])
	if f.functions[name] != nil || d.FuncType == nil {
		return
	}
	typeAt := func(part func(*declaration) dwarf.Type) string {
		var p pair
		for i, other := range declared {
			if other != nil && len(other.names) == len(d.names) {
				p[i] = part(other)
			}
		}
		return f.addType(p)
	}
	var traits string
	if strings.Contains(d.attributes, "stdcall") {
		traits += "s"
	}
	if strings.Contains(d.attributes, "noreturn") {
		traits += "n"
	}
	if len(d.ParamType) > len(d.names) {
		traits += "v"
	}
	if strings.Contains(d.attributes, "fastcall") || traits == "v" && len(d.names) == 0 {
		return // its arguments are in registers, or it has no prototype
	}
	row := []string{traits, typeAt(func(d *declaration) dwarf.Type { return d.ReturnType })}
	for i, parameter := range named(name, d.names) {
		row = append(row, parameter+":"+typeAt(func(d *declaration) dwarf.Type { return d.ParamType[i] }))
	}
	f.functions.add(name, row...)
}

// addType returns a type's key in the table.
func (f *facts) addType(p pair) string {
	t := p.either()
	key := spell(t)
	if f.types[key] != nil {
		return key
	}
	var to, structure, writable string
	var more []string
	inner := t
	switch u := underlying(t).(type) {
	case *dwarf.PtrType:
		if kind(t) == "handle" {
			break
		}
		inner, to = u.Type, kind(u.Type)
		if callback, ok := underlying(inner).(*dwarf.FuncType); ok {
			for _, parameter := range callback.ParamType {
				more = append(more, spell(parameter))
			}
		} else if !isConst(inner) {
			writable = "w"
		}
	case *dwarf.ArrayType:
		to = cmp.Or(textKind(u.Type), kind(u.Type))
	case *dwarf.EnumType:
		for _, v := range u.Val {
			more = append(more, v.Name)
		}
	}
	if s, ok := underlying(inner).(*dwarf.StructType); ok && len(f.names[s]) > 0 && !s.Incomplete && s.Kind == "struct" {
		structure = f.names[s][0]
	}
	f.types.add(key, append([]string{kind(t), to, structure, writable, size(cmp.Or(p[0], t)), size(cmp.Or(p[1], t))}, more...)...)
	if structure != "" {
		f.addStruct(structure)
	}
	return key
}

func size(t dwarf.Type) string { return strconv.FormatInt(max(t.Size(), 0), 10) }

func (f *facts) addStruct(name string) {
	if f.structs[name] != nil {
		return
	}
	f.structs[name] = []string{} // it may lead back to itself
	var order []string
	types, offsets := map[string]pair{}, map[string][len(targets)]string{}
	row := make([]string, len(targets))
	for i, layouts := range f.layouts {
		s := layouts[name]
		if s == nil {
			continue
		}
		row[i] = size(s)
		eachField(s, "", 0, func(path string, t dwarf.Type, offset int64) {
			p, o := types[path], offsets[path]
			if p.either() == nil {
				order = append(order, path)
			}
			p[i], o[i] = t, strconv.FormatInt(offset, 10)
			types[path], offsets[path] = p, o
		})
		for _, alias := range f.names[s][1:] {
			f.structs.add(alias, "="+name)
		}
	}
	for _, path := range order {
		row = append(row, fmt.Sprintf("%s:%s:%s:%s", path, f.addType(types[path]), offsets[path][0], offsets[path][1]))
	}
	f.structs[name] = row
}

// eachField visits the fields of a structure and of those inside it, but for bit fields.
func eachField(s *dwarf.StructType, prefix string, start int64, visit func(path string, t dwarf.Type, offset int64)) {
	for _, field := range s.Field {
		if field.BitSize != 0 {
			continue
		}
		path, offset, t := prefix+field.Name, start+field.ByteOffset, field.Type
		inner, isStruct := t.(*dwarf.StructType)
		if !isStruct || inner.StructName != "" && field.Name != "" {
			visit(path, t, offset)
		}
		if array, ok := underlying(t).(*dwarf.ArrayType); ok {
			path, t = path+"[0]", array.Type
		}
		if field.Name != "" {
			path += "."
		}
		if inner, ok := underlying(t).(*dwarf.StructType); ok {
			eachField(inner, path, offset, visit)
		}
	}
}
