package effects

import (
	"math/bits"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// A Field is a part of the structure that an argument points to.
type Field struct {
	Argument     int
	Name         string // as rules spell it
	Offset, Size int32
	Reading      Reading
	InPlace      bool // its text lies in the structure, not behind a pointer
	BigEndian    bool
	Callback     bool
}

// Numbers cuts the numbers among some terms to the field's size, and puts them in the processor's order.
func (f *Field) Numbers(terms []value.Value) []value.Value {
	for i, term := range terms {
		if n, ok := term.Int(); ok && f.BigEndian {
			terms[i] = value.Int(int32(bits.ReverseBytes16(uint16(n))))
		} else if ok && f.Size == 2 {
			terms[i] = value.Int(n & 0xffff)
		}
	}
	return terms
}

// ValueField is the name of the first word behind a pointer to data.
const ValueField = "value"

// readFields has the fields that rules can speak of, by structure. A name after = is that in the header.
var readFields = map[string]string{
	"SHELLEXECUTEINFO":    "fMask lpVerb lpFile lpParameters lpDirectory nShow",
	"STARTUPINFO":         "lpDesktop dwFlags wShowWindow hStdInput hStdOutput hStdError",
	"SHFILEOPSTRUCT":      "wFunc pFrom pTo",
	"sockaddr_in":         "sin_family sin_port sin_addr",
	"OBJECT_ATTRIBUTES":   "RootDirectory ObjectName",
	"TOKEN_PRIVILEGES":    "Luid=Privileges[0].Luid.LowPart Attributes=Privileges[0].Attributes",
	"NETRESOURCE":         "lpLocalName lpRemoteName",
	"USER_INFO_1":         "usri1_name usri1_password usri1_priv usri1_flags",
	"WSABUF":              "buf",
	"WNDCLASS":            "lpfnWndProc lpszClassName",
	"WNDCLASSEX":          "lpfnWndProc lpszClassName",
	"SERVICE_TABLE_ENTRY": "lpServiceName lpServiceProc",
	"INPUT":               "type",
}

// filledFields has those that an API writes when it is given the structure.
var filledFields = map[string]string{
	"WIN32_FIND_DATA": "cFileName",
	"PROCESSENTRY32":  "th32ProcessID szExeFile",
	"THREADENTRY32":   "th32ThreadID",
}

// untyped has the structures that a header hides behind a more general type, by API and argument.
var untyped = map[argumentOf]string{
	{"NetUserAdd", 3}: "USER_INFO_1", {"FindFirstFileExA", 3}: "WIN32_FIND_DATAA", {"FindFirstFileExW", 3}: "WIN32_FIND_DATAW",
	{"bind", 2}: "sockaddr_in", {"connect", 2}: "sockaddr_in", {"WSAConnect", 2}: "sockaddr_in", {"sendto", 5}: "sockaddr_in",
}

type argumentOf struct {
	api string
	n   int
}

func (e *Effects) addFields(api *winapi.API, n int, wordSize int32) {
	p := api.Param(n)
	structure := p.Struct
	if name, ok := untyped[argumentOf{api.Name, n}]; ok {
		structure = name
	}
	if e.Reading(n) == Data && structure == "" && !api.Ubiquitous && (strings.Contains(api.Name, "Set") || strings.Contains(api.Name, "Write") || api.Name == "setsockopt") {
		e.Fields = append(e.Fields, Field{Argument: n, Name: ValueField, Size: 4})
	}
	if p.Kind != winapi.Pointer || strings.HasPrefix(api.Name, "GetStartupInfo") || strings.HasPrefix(api.Name, "GetClassInfo") {
		return
	}
	e.Fields = append(e.Fields, fieldsOf(readFields, structure, n, wordSize)...)
	e.Filled = append(e.Filled, fieldsOf(filledFields, structure, n, wordSize)...)
}

func fieldsOf(table map[string]string, structure string, n int, wordSize int32) (fields []Field) {
	names, ok := table[structure]
	if !ok {
		names = table[strings.TrimRight(structure, "AW")]
	}
	if names == "" && strings.HasPrefix(structure, "WIN32_FIND_DATA") {
		names = table["WIN32_FIND_DATA"]
	}
	layout := winapi.Layout(structure, wordSize)
	if names == "" || layout == nil {
		return nil
	}
	for word := range strings.FieldsSeq(names) {
		name, declared, renamed := strings.Cut(word, "=")
		if !renamed {
			declared = name
		}
		if f := layout.Field(declared); f != nil {
			fields = append(fields, Field{
				Argument: n, Name: name, Offset: f.Offset, Size: f.Size, Reading: fieldReading(f),
				InPlace: f.Kind == winapi.Aggregate && name != "sin_addr", BigEndian: name == "sin_port", Callback: f.Kind == winapi.Callback,
			})
		}
	}
	return fields
}

func fieldReading(f *winapi.Field) Reading {
	switch {
	case f.Kind == winapi.NarrowText, f.Kind == winapi.Aggregate && f.To == winapi.NarrowText:
		return Narrow
	case f.Kind == winapi.WideText, f.Kind == winapi.Aggregate && f.To == winapi.WideText:
		return Wide
	case f.Struct == "UNICODE_STRING":
		return Counted
	case f.Name == "sin_addr", f.Name == "RootDirectory", strings.HasSuffix(f.Name, "Luid.LowPart"), strings.HasPrefix(f.Name, "hStd"):
		return Name
	}
	return NoText
}
