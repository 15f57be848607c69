package summary

import (
	"iter"

	"github.com/bcaret/bcaret/internal/base/limit"
)

type (
	// An instanceID numbers the copies of regions in an unfolding. The root's is 0.
	instanceID int32
	// An item numbers the nodes of all the instances.
	item int32
)

// An address is an item, as an instance and an offset.
type address struct {
	in     instanceID
	offset offset
}

type instance struct {
	region    regionID
	first     item
	firstSite int32
}

// An unfolding is a graph with copies of some regions, where each site says
// which copy it calls. Every reachable configuration has one item in it.
type unfolding struct {
	graph     *Graph
	instances []instance
	callees   []instanceID // for each site of each instance
	size      int          // in items
	heads     bitset[item]
	callers   lazy[callers]
}

func baseUnfolding(guard *limit.Guard, g *Graph, callees []regionID) *unfolding {
	u := &unfolding{graph: g, callees: callees, size: len(g.labels), instances: alloc[instance](guard, len(g.regions))}
	u.heads = u.newSet(guard)
	for id, r := range g.regions {
		u.instances[id] = instance{regionID(id), r.first, r.firstSite}
		for s := r.heads; s < r.sites; s++ {
			u.heads.add(r.first + node(s))
		}
	}
	return u
}

func (u *unfolding) newSet(guard *limit.Guard) bitset[item] {
	return alloc[uint64](guard, wordsFor(u.size))
}

// allBut returns the items outside a set.
func (u *unfolding) allBut(set bitset[item]) bitset[item] {
	others := make(bitset[item], len(set))
	for i, word := range set {
		others[i] = ^word
	}
	if spare := u.size % 64; spare != 0 {
		others[len(others)-1] &= 1<<spare - 1
	}
	return others
}

func (u *unfolding) regionOf(in instanceID) *region { return &u.graph.regions[u.instances[in].region] }
func (u *unfolding) item(at address) item           { return u.instances[at.in].first + item(at.offset) }
func (u *unfolding) node(at address) node           { return u.regionOf(at.in).first + node(at.offset) }

// entry returns the item that a site starts with.
func (u *unfolding) entry(site address) address {
	r := u.regionOf(site.in)
	number := int32(site.offset - r.sites)
	return address{u.callees[u.instances[site.in].firstSite+number], u.graph.entries[r.firstSite+number]}
}

// addresses yields the members of a set.
func (u *unfolding) addresses(set bitset[item]) iter.Seq[address] {
	return func(yield func(address) bool) {
		in := 0
		for i := range set.all() {
			for stride := 1; in+1 < len(u.instances) && u.instances[in+1].first <= i; stride *= 2 {
				if in+stride >= len(u.instances) || u.instances[in+stride].first > i {
					stride = 1
				}
				in += stride
			}
			if !yield(address{instanceID(in), offset(i - u.instances[in].first)}) {
				return
			}
		}
	}
}

// callers lists, for each item, the sites that have it as their entry.
type callers = table[item, address]

func (u *unfolding) callersOf(guard *limit.Guard) *callers {
	return u.callers.get(func() callers {
		return newTable(guard, u.size, func(b *tableBuilder[item, address]) {
			for in := range instanceID(len(u.instances)) {
				r := u.regionOf(in)
				for s := r.sites; s < r.end; s++ {
					b.add(u.item(u.entry(address{in, s})), address{in, s})
				}
			}
		})
	})
}

// A tag tells apart the copies that refine makes of one instance.
type tag uint64

// An origin says what an instance of a refined unfolding is a copy of.
type origin struct {
	of  instanceID
	tag tag
}

// refine unfolds u further. The root has tag 0, and descend gives the copy that
// a site of a copy calls.
func (u *unfolding) refine(guard *limit.Guard, descend func(caller origin, site offset) origin) (*unfolding, []origin) {
	refined := &unfolding{
		graph:     u.graph,
		instances: alloc[instance](guard, len(u.instances))[:0],
		callees:   alloc[instanceID](guard, len(u.callees))[:0],
	}
	origins := alloc[origin](guard, len(u.instances))[:1]
	firstCopy := alloc[instanceID](guard, len(u.instances)) // plus one; most instances have no other
	firstCopy[0] = 1
	laterCopies := map[origin]instanceID{}
	copyOf := func(o origin) instanceID {
		id := firstCopy[o.of] - 1
		if id >= 0 && origins[id].tag == o.tag {
			return id
		}
		if id < 0 {
			firstCopy[o.of] = instanceID(len(origins) + 1)
		} else if id, ok := laterCopies[o]; ok {
			return id
		} else {
			laterCopies[o] = instanceID(len(origins))
		}
		origins = append(grow(guard, origins, 1), o)
		return instanceID(len(origins) - 1)
	}
	for i := 0; i < len(origins); i++ {
		o := origins[i]
		r := u.regionOf(o.of)
		refined.instances = append(grow(guard, refined.instances, 1), instance{u.instances[o.of].region, item(refined.size), int32(len(refined.callees))})
		refined.size += int(r.end)
		checkSize(refined.size)
		guard.Spend(1 + int(r.end-r.sites))
		refined.callees = grow(guard, refined.callees, int(r.end-r.sites))
		for site := r.sites; site < r.end; site++ {
			if u.graph.sharesEdges(r, site) {
				refined.callees = append(refined.callees, refined.callees[len(refined.callees)-1])
			} else {
				refined.callees = append(refined.callees, copyOf(descend(o, site)))
			}
		}
	}
	if len(laterCopies) == 0 && len(origins) == len(u.instances) {
		// Nothing was split, so u serves, with the tables that it already has.
		inOrder := alloc[origin](guard, len(origins))
		for _, o := range origins {
			inOrder[o.of] = o
		}
		return u, inOrder
	}
	refined.heads = refined.spread(guard, u.graph.base.heads)
	return refined, origins
}

// copyFrom carries a set over from another unfolding, given the instance there for each one here.
func (u *unfolding) copyFrom(guard *limit.Guard, other *unfolding, set bitset[item], source func(instanceID) instanceID) bitset[item] {
	out := u.newSet(guard)
	for id, in := range u.instances {
		out.absorbRange(in.first, set, other.instances[source(instanceID(id))].first, int(u.graph.regions[in.region].end))
	}
	return out
}

// spread returns the items of some nodes.
func (u *unfolding) spread(guard *limit.Guard, nodes bitset[node]) bitset[item] {
	if u == u.graph.base {
		return nodes
	}
	return u.copyFrom(guard, u.graph.base, nodes, func(in instanceID) regionID { return u.instances[in].region })
}

// project returns the nodes of some items.
func (u *unfolding) project(guard *limit.Guard, items bitset[item]) bitset[node] {
	if u == u.graph.base {
		return items
	}
	nodes := u.graph.base.newSet(guard)
	for _, in := range u.instances {
		r := &u.graph.regions[in.region]
		nodes.absorbRange(r.first, items, in.first, int(r.end))
	}
	return nodes
}

// worthTwoCores is the size from which the tables of a graph are derived side by side.
const worthTwoCores = 1 << 16

// backwardEdges returns what leads to each item: steps, returns, and the sites that call it.
func (u *unfolding) backwardEdges(guard *limit.Guard, m mode) (steps *table[node, offset], returns *table[node, returnEdge], callers *table[item, address]) {
	inFrames := func(guard *limit.Guard) { steps = u.graph.predecessors(guard, m) }
	acrossCalls := func(guard *limit.Guard) { returns, callers = u.graph.returns(guard), u.callersOf(guard) }
	if u.size >= worthTwoCores && !u.graph.stepsInto[m].isKnown() && !u.callers.isKnown() {
		guard.Both(inFrames, acrossCalls)
	} else {
		inFrames(guard)
		acrossCalls(guard)
	}
	return steps, returns, callers
}
