package trace

import (
	"fmt"
	"slices"
)

// A Verdict is the answer to a check. That of evidence is never Unknown.
type Verdict uint8

const (
	Unknown Verdict = iota
	Holds
	Fails
)

var verdictNames = []string{"unknown", "holds", "fails"}

// VerdictOf returns the verdict for a truth value.
func VerdictOf(holds bool) Verdict {
	if holds {
		return Holds
	}
	return Fails
}

func (v Verdict) String() string { return verdictNames[v] }

// MarshalText makes the verdict a string in JSON.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (v *Verdict) UnmarshalText(text []byte) error {
	i := slices.Index(verdictNames, string(text))
	if i < 0 {
		return fmt.Errorf("%q is no verdict", text)
	}
	*v = Verdict(i)
	return nil
}
