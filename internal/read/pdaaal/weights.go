package pdaaal

import (
	"fmt"

	"github.com/bcaret/bcaret/internal/model/source"
)

// This file reads weights. Only --lightest needs them, so what is wrong with one is noted and not yet refused.

// maxPlaces bounds the length of a weight that is a list.
const maxPlaces = 64

// readWeight reads that of the current rule.
func (r *reader) readWeight() {
	s := r.s
	isList := s.Begin() == '['
	if r.weightLine == 0 {
		r.weightLine, r.weights.Vector = s.Start.Line, isList
	}
	if isList != r.weights.Vector {
		r.refuseWeights("some weights are lists, and some are not")
	}
	r.weight = r.weight[:0]
	if !isList {
		r.readPlace()
	} else {
		for s.Open('['); s.Element(); {
			r.readPlace()
		}
	}
	s.Guard.Reserve(16 * (1 + len(r.weight)))
	r.weights.Add(r.weight...)
}

func (r *reader) readPlace() {
	s := r.s
	switch value, isWhole := s.Integer(); {
	case !isWhole:
		r.refuseWeights("this weight is not a whole number below 2^63")
	case value < 0:
		r.refuseWeights("this is a negative weight, with which a run could get lighter without end")
	case len(r.weight) == maxPlaces:
		r.refuseWeights(fmt.Sprintf("this weight passes the limit of %d places", maxPlaces))
	default:
		r.weight = append(r.weight, value)
	}
	s.Skip()
}

func (r *reader) refuseWeights(reason string) {
	if r.weights.Unusable == nil {
		r.weights.Unusable = r.s.Mistake(r.s.Start, "--lightest cannot be used: %s", reason)
	}
}

// finishWeights gives the model its weights, if any rule has one.
func (r *reader) finishWeights() {
	if r.weightLine == 0 {
		return
	}
	if r.unweighted > 0 && r.weights.Unusable == nil {
		r.weights.Unusable = &source.Error{File: r.model.File, Line: int(r.unweighted), Column: 1,
			Message: "--lightest cannot be used: a rule on this line has no weight, and others have"}
	}
	if r.model.Weights = &r.weights; !r.Lightest {
		r.warn(r.weightLine, "without --lightest, weights are ignored")
	}
}
