// Package linear decides whether some run of a pushdown system satisfies a
// formula of CARET (Alur, Etessami and Madhusudan, TACAS 2004) and is fair.
//
// The formula becomes an automaton whose states are sets of obligations. It is
// built only as far as the model leads it. A Product pairs the points of the
// model with those states, sums up each call by the states that it can return
// in, and searches what is left for an accepting cycle or an accepting end.
//
// The automaton has exponentially many states at worst. For a fixed formula the
// work is that of reachability: linear in the model times the exits of a frame.
// Each statement `fair φ then χ` can repeat that work for the loops that break it.
package linear
