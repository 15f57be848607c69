package pds

// Weights give each rule a list of numbers, none of them negative. Lists add up
// and compare place by place, the first place first, and a missing place is 0.
type Weights struct {
	Places int  // of the longest list
	Vector bool // the file has lists, even if of one number
	// Unusable, if set, says with its place why no run can be called the lightest.
	Unusable error

	values []int64
	ends   []int32
}

// Add gives the next rule its weight.
func (w *Weights) Add(weight ...int64) {
	w.values, w.Places = append(w.values, weight...), max(w.Places, len(weight))
	w.ends = append(w.ends, int32(len(w.values)))
}

// Of returns the weight of a rule. Do not change it.
func (w *Weights) Of(id RuleID) []int64 {
	if id == 0 {
		return w.values[:w.ends[0]]
	}
	return w.values[w.ends[id-1]:w.ends[id]]
}
