package golang

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

const (
	// A Helper has at most helperSize bytes, and lies at most helperDepth calls from a Caller.
	helperSize, helperDepth = 768, 2
)

// findNeeds works on the graph of direct calls, in which a function also leads to those whose address it takes.
func (r *reader) findNeeds(mentions [][]x86.Mention) {
	functions := r.program.Functions
	callees, callers := make([][]int, len(functions)), make([][]int, len(functions))
	var gates, modelled []int
	for i, f := range functions {
		var leaves bool
		callees[i], leaves = r.calleesOf(i, mentions[i])
		if m := f.Model; leaves || m != nil && m.callsAPI() {
			gates = append(gates, i)
		}
		if f.Model != nil {
			modelled = append(modelled, i)
		}
		for _, callee := range callees[i] {
			callers[callee] = append(callers[callee], i)
		}
	}
	isModelled := func(i int) bool { return functions[i].Model != nil }
	reaching := closure(gates, callers, func(i int) bool { return !isModelled(i) })

	// What only the code of modelled functions calls would show their calls a second time, with unknown arguments.
	called := slices.DeleteFunc(modelled, func(i int) bool {
		effect := functions[i].Model.Effect
		return len(callers[i]) == 0 && effect != Gate && effect != Ignored
	})
	beneath := closure(called, callees, func(i int) bool { return reaching[i] && isStandard(functions[i].Name) })
	var tops []int
	for i := range functions {
		if reaching[i] && !beneath[i] {
			tops = append(tops, i)
		}
	}
	var level []int
	for i, needed := range closure(tops, callees, func(i int) bool { return reaching[i] && !isModelled(i) }) {
		if needed {
			functions[i].Need, level = Caller, append(level, i)
		}
	}
	for range helperDepth {
		level = r.markHelpers(level, callees)
	}
}

// calleesOf also reports whether a function leaves Go in another way than by a gate.
func (r *reader) calleesOf(i int, mentions []x86.Mention) (callees []int, leaves bool) {
	p, isOurs := r.program, !isRuntime(r.program.Functions[i].Name)
	for _, m := range mentions {
		target := m.Target
		switch m.Use {
		case x86.MovesNumber, x86.Stores:
			continue
		case x86.CallsSystem:
			leaves = leaves || isOurs
			continue
		case x86.Takes, x86.Accesses:
			if !isOurs {
				continue
			}
			if function, isImport := r.Imports[target]; isImport {
				leaves = leaves || function.DLL != "" && !isStandard(p.Functions[i].Name)
			}
			// A function's value is a pointer to its address, and a variable may hold that.
			for range 2 {
				if !r.IsCode(target) {
					target, _ = r.pointerAt(target)
				}
			}
		}
		if callee := p.index(target); callee >= 0 && callee != i && p.Functions[callee].Start == target {
			callees = append(callees, callee)
		}
	}
	slices.Sort(callees)
	return slices.Compact(callees), leaves
}

// closure returns some nodes of a graph, and all to which they lead through nodes that are open.
func closure(from []int, edges [][]int, isOpen func(int) bool) []bool {
	reached := make([]bool, len(edges))
	for _, i := range from {
		reached[i] = true
	}
	for pending := slices.Clone(from); len(pending) > 0; pending = pending[1:] {
		for _, next := range edges[pending[0]] {
			if !reached[next] && isOpen(next) {
				reached[next], pending = true, append(pending, next)
			}
		}
	}
	return reached
}

func (r *reader) markHelpers(callers []int, callees [][]int) (helpers []int) {
	for _, caller := range callers {
		for _, i := range callees[caller] {
			f := &r.program.Functions[i]
			if f.Need == Needless && f.Model == nil && f.End-f.Start <= helperSize && !isStandard(f.Name) {
				f.Need, helpers = Helper, append(helpers, i)
			}
		}
	}
	return helpers
}

func isRuntime(name string) bool {
	return !strings.Contains(name, ".") || strings.HasPrefix(name, "runtime.") || strings.HasPrefix(name, "internal/runtime/") || strings.HasPrefix(name, "runtime/internal/")
}

// standard has the first parts of the paths of the packages that come with Go.
var standard = strings.Fields(`archive bufio bytes cmp compress container context crypto database debug embed encoding errors expvar flag fmt
	go hash html image index internal io iter log maps math mime net os path plugin reflect regexp runtime slices sort strconv strings
	sync syscall text time type unicode unique vendor weak`)

func isStandard(name string) bool {
	root, _, isPath := strings.Cut(name, "/")
	if !isPath || strings.ContainsAny(root, "[(") {
		root, _, _ = strings.Cut(name, ".")
	}
	return isRuntime(name) || slices.Contains(standard, root) || strings.HasPrefix(name, "type:")
}
