package delphi

import (
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// The registers of a routine's arguments.
const First, Second, Third = x86.AX, x86.DX, x86.CX

// A Routine is a procedure of the runtime.
// One that makes a string is given the address of its variable first.
type Routine uint8

const (
	None         Routine = iota
	Clears               // a string
	Assigns              // one to another, perhaps in another encoding
	Keeps                // returns its string, or a pointer to its characters
	Copies               // the characters behind a pointer
	Appends              // a string
	JoinsTwo             // strings
	JoinsMany            // as many as edx says, which it takes off the stack
	Raises               // an exception
	EndsExcept           // returns from the handler of an exception
	StartsObject         // allocates it for a constructor
	WrapsMethod          // MakeObjectInstance: returns new code that calls the method on the stack, to serve as a window's procedure
)

// signatures has the bytes by which each is known, in hexadecimal. ?? is any byte, and * is up to maxGap of them.
var signatures = []struct {
	Routine
	bytes string
}{
	{Clears, "8b 10 85 d2 74 ?? c7 00 00 00 00 00"},
	{Assigns, "85 d2 74 ?? 83 7a f8 00"},
	{Assigns, "85 d2 74 ?? 8b 4a f8 41"},
	{Assigns, "85 d2 74 ?? 66 83 7a f6"},
	{Assigns, "39 10 74 ?? 85 d2 0f 84"},
	{Assigns, "31 c9 85 d2 74 ?? 8b 4a fc"},
	{Assigns, "31 c9 85 d2 74 ?? 0f b7 4a f4"},
	{Assigns, "ff 34 24 89 4c 24 04 31 c9 85 d2 74 ?? 8b 4a fc"},
	{Keeps, "85 c0 75 08 a1 ?? ?? ?? ?? 83 c0 0c c3"},
	{Keeps, "85 c0 74 ?? c3 00"},
	{Keeps, "85 c0 74 01 c3 b8"},
	{Keeps, "85 c0 74 0a 8b 50 f8 42 7e 04"},
	{Keeps, "8b d0 85 d2 75 06 b8 ?? ?? ?? ?? c3 8b c2 c3"},
	{Copies, "31 c9 85 d2 74 ?? 52 3a 0a"},
	{Copies, "31 c9 85 d2 74 ?? 52 66 3b 0a"},
	{Copies, "57 50 51 89 d7 31 c0 f2"},
	{Copies, "53 56 57 89 c3 89 d6 89 cf 89 f8 e8"},
	{Appends, "85 d2 74 ?? 8b 08 85 c9 0f 84"},
	{Appends, "85 d2 0f 84 ?? ?? ?? ?? 8b 08 85 c9 0f 84"},
	{JoinsTwo, "85 d2 74 ?? 85 c9 0f 84"},
	{JoinsTwo, "85 d2 0f 84 ?? ?? ?? ?? 85 c9 0f 84"},
	{JoinsMany, "* 52 50 * 89 d3 * 8b ?? 94"},
	{JoinsMany, "* 52 50 * 89 d3 * 8b ?? 95"},
	{Raises, "09 c0 75 0a b8 d8 00 00 00"},
	{Raises, "5a 54 55 57 56 53 50 52 54 6a 07"},
	{EndsExcept, "e8 ?? ?? ?? ?? 8b 90 * 5a 8b 64 24 2c"},
	{WrapsMethod, "55 8b ec 53 56 57 bf ?? ?? ?? ?? 83 3f 00 75 ?? 6a 40 68 00 10 00 00 68 00 10 00 00 6a 00 e8 * b9 02 00 00 00 e8 * c6 03 e8"},
	{StartsObject, "52 51 53 84 d2 7c 03 ff 50 f4"},
}

const maxGap, maxJumps = 32, 2

// RoutineAt returns the routine that starts at an address, or to which jumps lead from there.
func (p *Program) RoutineAt(at image.RVA) Routine {
	routine, ok := p.routines[at]
	if ok {
		return routine
	}
	start := at
	for range maxJumps {
		if target, jumps := p.target(start, "e9"); jumps {
			start = target
		}
	}
	for _, s := range signatures {
		if matches(p.image.From(start), s.bytes) {
			routine = s.Routine
			break
		}
	}
	p.routines[at] = routine
	return routine
}

func matches(code []byte, signature string) bool {
	const ret = 0xc3
	if signature == "" {
		return true
	}
	first, rest, _ := strings.Cut(signature, " ")
	if first == "*" {
		for gap := 0; gap < min(len(code), maxGap) && code[gap] != ret; gap++ {
			if matches(code[gap:], rest) {
				return true
			}
		}
		return false
	}
	if len(code) == 0 {
		return false
	}
	want, _ := strconv.ParseUint(strings.ReplaceAll(first, "?", "0"), 16, 8)
	return (first == "??" || code[0] == byte(want)) && matches(code[1:], rest)
}
