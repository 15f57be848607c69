package scan

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// patterns has the tests of a rule's like atoms, by their place. An argument in a wrapper may be
// any of dozens of texts, and a reader wants to see the one that the rule is about.
type patterns map[string][]func(text string) bool

func patternsOf(formula *logic.Formula) patterns {
	all := patterns{}
	for f := range subformulas(formula) {
		if f.Op == logic.Prop && f.Name == "like" && len(f.Args) == 2 {
			all[f.Args[0].Name] = append(all[f.Args[0].Name], pe.Pattern(f.Args[1].Name))
		}
	}
	return all
}

// narrow returns some calls with only the relevant values of each argument that has any: those
// that fit a pattern, or that a variable is bound to. In the calls themselves, it moves those to the front.
func (p patterns) narrow(calls []Call, variables map[string]Value) []Call {
	narrowed := slices.Clone(calls)
	for i, call := range calls {
		narrowed[i].Arguments = slices.Clone(call.Arguments)
		for j, argument := range call.Arguments {
			var relevant, others []Value
			for _, value := range argument.Values {
				if p.fit(argument, value) || isBound(value, variables) {
					relevant = append(relevant, value)
				} else {
					others = append(others, value)
				}
			}
			if relevant != nil {
				narrowed[i].Arguments[j].Values, narrowed[i].Arguments[j].Open = relevant, false
				call.Arguments[j].Values = slices.Concat(relevant, others)
			}
		}
	}
	return narrowed
}

func (p patterns) fit(argument Argument, value Value) bool {
	place := strings.TrimSuffix(strconv.Itoa(argument.Position)+"."+argument.Field, ".")
	return slices.ContainsFunc(p[place], func(matches func(string) bool) bool { return matches(value.Text) })
}

func isBound(value Value, variables map[string]Value) bool {
	for _, bound := range variables {
		if bound.Text == value.Text {
			return true
		}
	}
	return false
}
