// Package summary is the default engine. It is exact on unbounded recursion.
//
// Explore turns the reachable part of a model into a Graph that all checks share.
// Its nodes are heads (a control state and a top symbol), grouped in regions
// that are popped in the same control states, the region's exits. A site is a
// node that runs one frame on top of another.
//
// The truth of a formula at a head depends on the stack below it only through
// a context: the exits at which the formula holds afterwards. An unfolding has
// one copy of a region, an instance, for each context that occurs and matters.
// A Checker works from the atoms up: each temporal operator is solved by a
// backward search over its operands' unfolding, which is then split by the new
// contexts.
//
// There are five ways to point at something:
//
//	offset    a node's place within its region
//	node      a head, an exit or a site of the graph: a region's first node plus an offset
//	address   a node of one instance: the instance, and an offset
//	item      an address as one dense number, for bit sets
//	Position  a whole configuration: a head, and the sites below it
//
// One operator takes time linear in the unfolding times the exits of a region.
// It can multiply the unfolding by 2^exits at worst. docs/architecture.md has
// the longer account.
package summary
