// Package behaviours holds the rules that bcaret scan uses unless it is given others.
package behaviours

import "embed"

// Files has the rules, as .bcaret files in its root. Each file stands alone.
//
//go:embed *.bcaret
var Files embed.FS
