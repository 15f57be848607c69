package logic

import "strings"

// Bindings give variables their values, the names of constants. The nil
// Bindings are empty.
type Bindings struct {
	Variable, Value string
	Outer           *Bindings
}

// With returns b and one more binding, which hides any other of that variable.
func (b *Bindings) With(variable, value string) *Bindings {
	return &Bindings{variable, value, b}
}

// Resolve returns the constant that t stands for; not ok if t is a variable without a value.
func (b *Bindings) Resolve(t Term) (constant string, ok bool) {
	if !t.Variable {
		return t.Name, true
	}
	for ; b != nil; b = b.Outer {
		if b.Variable == t.Name {
			return b.Value, true
		}
	}
	return "", false
}

// NameContains decides the atom contains(name, part).
func NameContains(name, part string) bool {
	return strings.Contains(strings.ToLower(name), strings.ToLower(part))
}
