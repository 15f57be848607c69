package effects

import (
	"regexp"
	"testing"

	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// The recipes count arguments by hand. Each must be, by its type and its name in the headers, what the recipe takes it for.
func TestRecipesAgainstTheHeaders(t *testing.T) {
	checked := 0
	for name, all := range recipes {
		if !winapi.IsKnown(name) {
			t.Errorf("there is no function %s", name)
		}
		api := winapi.Describe("", name)
		if !api.Declared {
			api = winapi.Describe("", name+"W")
		}
		if !api.Declared {
			continue
		}
		checked++
		for _, recipe := range all {
			if to := api.Param(recipe.Argument); !canReceive(api, recipe.To, to) {
				t.Errorf("%s cannot put a text in argument %d, %s %s", name, recipe.Argument, to.Type, to.Name)
			}
			for _, step := range recipe.Steps {
				if from := api.Param(step.Argument); !canGive(step.Op, from) {
					t.Errorf("%s cannot take a text from argument %d, %s %s", name, step.Argument, from.Type, from.Name)
				}
			}
		}
	}
	if checked < 150 {
		t.Errorf("only %d recipes were checked", checked)
	}
}

// aside matches the names of the parameters that stand beside a name or some data, and have the same types.
var aside = regexp.MustCompile(`(?i)mode$|class$|display|attributes|reserved|overlapped|size|length|count|^(lp|p)cb|type$|version|referrer|headers|flags|pcch`)

func isPointer(p winapi.Param) bool { return p.IsText() || p.Kind == winapi.Pointer }

func canReceive(api *winapi.API, target Target, p winapi.Param) bool {
	switch target {
	case ToBuffer:
		return isPointer(p) && p.Writable && p.To != winapi.Handle && !aside.MatchString(p.Name)
	case ToOutput:
		return p.Kind == winapi.Pointer && p.Writable && !aside.MatchString(p.Name)
	}
	return api.Returns != winapi.Void
}

var namesByNumber = regexp.MustCompile(`(?i)id$|handle$|csidl|folder`)

func canGive(op Op, p winapi.Param) bool {
	switch op {
	case Copy, FolderOf, StemOf:
		return (isPointer(p) || p.Kind == winapi.Handle) && (!aside.MatchString(p.Name) || p.Name == "ObjectAttributes") || namesByNumber.MatchString(p.Name)
	case Variable:
		return p.IsText() && !p.Writable
	case Module:
		return p.Type == "HMODULE"
	case Folder:
		return namesByNumber.MatchString(p.Name)
	}
	return true
}
