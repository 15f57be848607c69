package flow

import (
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// A method of a COM object whose interface is known is an API, such as IShellLinkW::SetPath.

// objectMakers has some methods that give another object: through which argument, and with which interface.
var objectMakers = map[string]struct {
	argument int
	gives    string // empty if the argument before says it
}{
	"ITaskService::GetFolder": {3, "ITaskFolder"}, "ITaskService::NewTask": {3, "ITaskDefinition"}, "ITaskScheduler::NewWorkItem": {5, ""},
	"IWbemLocator::ConnectServer": {9, "IWbemServices"}, "IBackgroundCopyManager::CreateJob": {5, "IBackgroundCopyJob"},
	"INetFwPolicy2::get_Rules": {2, "INetFwRules"},
}

// noteInterface notes the interface of an object that an API gives. Most take its identifier in the argument before.
func (r *run) noteInterface(c *Callee, argument int, object value.Value) {
	name, ok := objectMakers[c.API.Name].gives, true
	if at, isAddress := c.argument(argument - 1).RVA(); name == "" && isAddress {
		name, ok = strings.CutPrefix(r.Values.Spelling(r.constantText(at, effects.GUID)), "IID_")
	}
	if methods := winapi.Layout(name+"Vtbl", r.word); ok && methods != nil {
		r.interfaces[object.Base] = methods
	}
}

// method returns the method whose address lies at an address, if that is in the table of a COM object.
func (p *Program) method(address value.Value) (_ value.Value, ok bool) {
	object := p.Values.Origin(address).Of
	if p.Values.Kind(object) != value.Output || object.Offset != 0 {
		return value.Unknown, false
	}
	for wrapped := true; wrapped; {
		object, _, wrapped = p.Values.Unwrap(object)
	}
	methods, i := p.interfaces[object.Base], int(address.Offset/p.word)
	if methods == nil || i < 0 || i >= len(methods.Fields) {
		return value.Unknown, false
	}
	field := &methods.Fields[i]
	name := strings.TrimSuffix(methods.Name, "Vtbl")
	key := importOf(name + "::" + field.Name)
	if p.apis[key] == nil {
		p.apis[key] = describeMethod(name, field)
	}
	return p.api(key), true
}

func describeMethod(owner string, field *winapi.Field) *winapi.API {
	name := owner + "::" + field.Name
	api := &winapi.API{Name: name, Names: []string{name}, Family: name, Pops: winapi.Unknown, Arguments: winapi.Unknown}
	if stem := strings.TrimRight(owner, "AW"); len(stem) == len(owner)-1 {
		api.Names = append(api.Names, stem+"::"+field.Name)
	}
	// Only the number of arguments is known, and some, such as a VARIANT, take several words.
	if count, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(field.Type, "function"), "*")); err == nil {
		api.Arguments = count
	}
	if maker, ok := objectMakers[name]; ok {
		api.Outputs = []winapi.Output{{Argument: maker.argument, Words: 1}}
	}
	if field.Name == "QueryInterface" {
		api.Pops, api.Outputs = 12, []winapi.Output{{Argument: 3, Words: 1}}
	}
	api.Ubiquitous = field.Name == "AddRef" || field.Name == "Release"
	return api
}
