package scan

// This file warns of what a rule's comment names in vain.

import (
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/behaviours"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

func (r *Rules) strayNames(rule Rule, check logic.Check) (doubts []*source.Error) {
	for _, base := range rule.Refines {
		if _, ok := r.indexes[base]; !ok && !isBuiltIn(base) {
			doubts = append(doubts, check.Pos.Errorf("%s refines `%s`, but there is no rule of that name", rule.Name, base))
		}
	}
	if rule.sentence == nil {
		return doubts
	}
	outer := map[string]bool{}
	for f := check.Formula; f.Op == logic.Exists; f = f.Sub[0] {
		outer["$"+f.Name] = true
	}
	var apis []*winapi.API
	for name := range calleesOf(check.Formula) {
		apis = append(apis, winapi.Describe("", name), winapi.Describe("", name+"A"), winapi.Describe("", name+"W"))
	}
	for _, c := range rule.sentence.choices() {
		if c.variable != "" && !outer[c.variable] {
			doubts = append(doubts, check.Pos.Errorf("%s shows `%s`, which is not bound at the front of its formula", rule.Name, c.variable))
		}
		if c.argument != "" && apis != nil && !slices.ContainsFunc(apis, c.canName) {
			written := strings.TrimPrefix(c.api+":"+c.argument, ":")
			doubts = append(doubts, check.Pos.Errorf("%s shows `%s`, which is no parameter of an API in its formula", rule.Name, written))
		}
	}
	return doubts
}

// isBuiltIn lets a copy of one built-in file refine the rules of the others, without a warning.
func isBuiltIn(rule string) bool {
	names, _ := fs.Glob(behaviours.Files, "*")
	return slices.ContainsFunc(names, func(name string) bool {
		text, _ := behaviours.Files.ReadFile(name)
		return strings.Contains(string(text), "\ncheck "+rule+":")
	})
}

// canName reports whether a choice can be an argument of an API.
func (c choice) canName(api *winapi.API) bool {
	if c.api != "" && !(Call{API: api.Name}).isOf(c.api) {
		return false
	}
	if _, err := strconv.Atoi(c.argument); err == nil || api.Position(c.argument) > 0 {
		return true
	}
	return slices.ContainsFunc(effects.Of(api, 4).Fields, func(field effects.Field) bool { return field.Name == c.argument })
}
