package scan

import "slices"

// refined returns the names of the rules that a rule refines, directly or through others.
func (r *Rules) refined(name string) []string {
	names := []string{name}
	for i := 0; i < len(names); i++ {
		for _, base := range r.Named(names[i]).Refines {
			if !slices.Contains(names, base) {
				names = append(names, base)
			}
		}
	}
	return names[1:]
}

// markRefined sets RefinedBy where a finding is about the same call as one of a rule that refines its own.
func (r *Rules) markRefined(findings []Finding) {
	type ruleAt struct {
		rule    string
		address Address
	}
	refiners := map[ruleAt][]*Finding{}
	for i := range findings {
		finding := &findings[i]
		for _, base := range r.refined(finding.Rule) {
			// Rules that refine each other must not all be left out.
			if slices.Contains(r.refined(base), finding.Rule) {
				continue
			}
			for _, call := range finding.Calls {
				at := ruleAt{base, call.Address}
				refiners[at] = append(refiners[at], finding)
			}
		}
	}
	for i := range findings {
		finding := &findings[i]
		for _, call := range finding.Calls {
			for _, refiner := range refiners[ruleAt{finding.Rule, call.Address}] {
				// A finding that is folded away cannot stand in for one that is not.
				if finding.RefinedBy == "" && (finding.IsMarked() || !refiner.IsMarked()) && finding.sharesCallWith(refiner) {
					finding.RefinedBy = refiner.Rule
				}
			}
		}
	}
}

// sharesCallWith asks for one instruction with the same arguments, or for two with
// any. A wrapper's one instruction serves callers that have nothing in common.
func (f *Finding) sharesCallWith(other *Finding) bool {
	instructions := 0
	for _, call := range f.Calls {
		i := slices.IndexFunc(other.Calls, func(c Call) bool { return c.Address == call.Address && c.API == call.API })
		if i < 0 {
			continue
		}
		instructions++
		if instructions == 2 || call.key() == other.Calls[i].key() {
			return true
		}
	}
	return false
}
