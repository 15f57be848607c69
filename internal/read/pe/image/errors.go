package image

import "errors"

// ErrNotProgram is the error for a file that is no Windows program at all.
var ErrNotProgram = errors.New("not a Windows program")

// A MalformedError says why a file that starts like a Windows program cannot be read as one.
type MalformedError struct{ Reason string }

func (e *MalformedError) Error() string { return "malformed Windows program: " + e.Reason }

// An OutOfReachError names a kind of Windows program whose code we cannot
// follow: a packed one, or one for .NET or another processor.
type OutOfReachError struct{ Reason string }

func (e *OutOfReachError) Error() string { return e.Reason }
