package scan

import (
	"fmt"
	"slices"
	"strings"
)

// A Level says how seldom benign programs have a behaviour. Rarer levels are greater.
type Level uint8

const (
	Routine Level = iota + 1 // most programs have it
	Common                   // installers and system tools do
	Unusual                  // few programs do, and each for a reason that is worth knowing
	Rare                     // hardly any benign program does
)

// LevelNames lists the levels, from Routine to Rare.
var LevelNames = []string{"routine", "common", "unusual", "rare"}

// ParseLevel returns the level of a name.
func ParseLevel(name string) (Level, error) {
	i := slices.Index(LevelNames, strings.ToLower(name))
	if i < 0 {
		return 0, fmt.Errorf("`%s` is no level; the levels are %s", name, strings.Join(LevelNames, ", "))
	}
	return Routine + Level(i), nil
}

func (l Level) String() string {
	if l < Routine || l > Rare {
		return ""
	}
	return LevelNames[l-Routine]
}

func (l Level) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

func (l *Level) UnmarshalText(text []byte) (err error) {
	*l, err = ParseLevel(string(text))
	return err
}
