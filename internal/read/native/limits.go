package native

// The limits of the language. Each lies far above what people write, and is
// there so that a generated or mistaken file is refused at once.
const (
	// MaxNesting bounds the depth of a formula or a pattern, as written and with
	// its defs and props filled in, since every pass over a formula recurses.
	// A chain of & or of | is one level, however long.
	MaxNesting = 2_000

	// MaxExpansion bounds the operators, atoms and names that defs add to one
	// formula. Each def can double them.
	MaxExpansion = 1_000_000

	// MaxTotalExpansion bounds what is built from defs for all formulas
	// together, and so the memory that a small file can claim.
	MaxTotalExpansion = 5_000_000

	// MaxAnyStateSize bounds the rules, and the symbols that they push, that stand for those with `_` as their state.
	MaxAnyStateSize = 50_000_000

	// MaxQuantified bounds the values in the range of a quantifier. Its formula is checked for each.
	MaxQuantified = 1 << 16

	// MaxPattern bounds the places in a stack pattern: symbols, wildcards and
	// sets, where a set counts as one. Its automaton has a state for each.
	MaxPattern = 10_000
)
