// Package bcaret is a model checker for pushdown systems. Its logic, BCARET, is
// CTL with abstract operators (^a) that step over a call, from the call to its return.
//
// Get a [Model] from [Load], [Read] or a [Builder]. Get a [Formula] from
// [Model.Parse] or [Model.Checks]. Then call [Model.Check]. The files
// docs/language.md and docs/semantics.md give the syntax and the meaning.
//
// A verdict is exact, however deep the recursion. One temporal operator takes
// time linear in the model, and at worst exponential in the number of control
// states in which one frame can be popped.
//
// A mistake in the input is an [*Error] with its place. No input causes a panic.
package bcaret
