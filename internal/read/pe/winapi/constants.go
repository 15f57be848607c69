package winapi

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Value returns a constant of the headers, as 32 bits: INVALID_HANDLE_VALUE is 0xffffffff.
func Value(name string) (uint64, bool) {
	row := valueTable.row(name)
	if row == nil {
		return 0, false
	}
	value, err := strconv.ParseUint(row[0], 16, 32)
	return value, err == nil
}

// GUIDName returns the name of a class, interface or known folder, given as it lies in memory.
func GUIDName(guid [16]byte) (string, bool) {
	le := binary.LittleEndian
	row := guidTable.row(fmt.Sprintf("%08x-%04x-%04x-%x-%x", le.Uint32(guid[:]), le.Uint16(guid[4:]), le.Uint16(guid[6:]), guid[8:10], guid[10:]))
	if row == nil {
		return "", false
	}
	return row[0], true
}

// Constant spells a value of argument n, from 1, as a programmer would: KEY_SET_VALUE|KEY_WOW64_64KEY.
// Only its low 32 bits count.
func (a *API) Constant(n int, value uint64) (string, bool) {
	p := a.Param(n)
	var keys []string
	for _, name := range a.Names {
		keys = append(keys, name+"."+p.Name, name+"."+strconv.Itoa(n))
	}
	return spellConstant(p, append(keys, a.Family+"."+p.Name), uint32(value))
}

// Constant spells a value of a field, like API.Constant.
func (s *Struct) Constant(field string, value uint64) (string, bool) {
	f := s.Field(field)
	if f == nil {
		return "", false
	}
	return spellConstant(f.Param, []string{s.Name + "." + field, strings.TrimRight(s.Name, "AW") + "." + field}, uint32(value))
}

func spellConstant(p Param, keys []string, value uint32) (string, bool) {
	for _, key := range append(keys, p.Type) {
		if set, ok := setsByUse()[key]; ok {
			return set.spell(value)
		}
	}
	if p.Kind != Number {
		return "", false
	}
	return constantSet{names: strings.Join(p.parts, " ")}.spell(value)
}

var setsByUse = sync.OnceValue(func() map[string]constantSet {
	sets := map[string]constantSet{}
	for _, set := range constantSets {
		for use := range strings.FieldsSeq(set.uses) {
			sets[use] = set
		}
	}
	return sets
})

type constant struct {
	name  string
	value uint32
}

func (s constantSet) members() (members []constant) {
	for pattern := range strings.FieldsSeq(s.names) {
		prefix, isPrefix := strings.CutSuffix(pattern, "*")
		if !isPrefix {
			prefix += "\t"
		}
		for name, text := range valueTable.rows(prefix) {
			value, _ := strconv.ParseUint(text, 16, 32)
			members = append(members, constant{name, uint32(value)})
		}
	}
	return members
}

func (s constantSet) spell(value uint32) (string, bool) {
	members := s.members()
	if i := slices.IndexFunc(members, func(c constant) bool { return c.value == value }); i >= 0 {
		return members[i].name, true
	}
	if !s.flags {
		return "", false
	}
	// A name for several flags, such as KEY_READ, goes before those for its parts.
	slices.SortStableFunc(members, func(a, b constant) int { return cmp.Compare(bits.OnesCount32(b.value), bits.OnesCount32(a.value)) })
	var names []string
	left := value
	for _, c := range members {
		if value&c.value == c.value && left&c.value != 0 {
			names, left = append(names, c.name), left&^c.value
		}
	}
	if len(names) > 0 && left != 0 {
		names = append(names, fmt.Sprintf("%#x", left))
	}
	return strings.Join(names, "|"), len(names) > 0
}
