package main

import (
	"bytes"
	"debug/dwarf"
	"debug/pe"
	"fmt"
	"maps"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A build is what clang makes of a unit for one target. Names of parameters
// come from its syntax tree, and types from its debug information.
type build struct {
	functions map[string]*declaration
	typedefs  []*dwarf.TypedefType
	structs   []*dwarf.StructType
	values    map[string]int64
	guids     table
}

type declaration struct {
	names      []string
	attributes string
	*dwarf.FuncType
}

// A compiler runs clang on a unit's headers and some more text.
type compiler struct {
	flags    []string
	includes string
}

func (c compiler) run(text string, flags ...string) (stdout, stderr []byte, err error) {
	var problems bytes.Buffer
	command := exec.Command("clang", slices.Concat(c.flags, flags, []string{"-x", "c", "-"})...)
	command.Stdin, command.Stderr = strings.NewReader(c.includes+"#line 1\n"+text), &problems
	if stdout, err = command.Output(); err != nil {
		err = fmt.Errorf("%s: %w\n%.2000s", command, err, problems.Bytes())
	}
	return stdout, problems.Bytes(), err
}

func (u unit) build(prefix, target string, exported map[string]bool) (*build, error) {
	c := compiler{flags: append(strings.Fields(u.flags), "--target="+target, "-D_WIN32_WINNT=0x0A00", "-w", "-fno-builtin",
		"-ferror-limit=0", "-idirafter", filepath.Join(prefix, target, "include", "ddk"))}
	for header := range strings.FieldsSeq(u.headers) {
		if header == missing {
			c.includes += missingDeclarations
		} else {
			c.includes += "#include <" + header + ".h>\n"
		}
	}
	b := &build{functions: map[string]*declaration{}, values: map[string]int64{}, guids: table{}}
	if err := b.readDeclarations(c, exported); err != nil {
		return nil, err
	}
	if err := b.readTypes(c); err != nil {
		return nil, err
	}
	if err := b.readMacros(c); err != nil {
		return nil, err
	}
	maps.DeleteFunc(b.values, func(name string, value int64) bool {
		return !u.constants.MatchString(name) || value < math.MinInt32 || value > math.MaxUint32
	})
	return b, b.readGUIDs(c)
}

var (
	functionNode  = regexp.MustCompile(`^..FunctionDecl [^']* (\w+) '[^']*?((?: __attribute__\(\(\w+\)\))*)'`)
	parameterNode = regexp.MustCompile(`^....ParmVarDecl [^']*:\d+(?: used| referenced)?(?: (\w+))? '`)
)

func (b *build) readDeclarations(c compiler, exported map[string]bool) error {
	tree, _, err := c.run("", "-fsyntax-only", "-Xclang", "-ast-dump")
	var current *declaration
	for line := range strings.Lines(string(tree)) {
		switch {
		case len(line) > 2 && line[1] == '-':
			current = nil
			if match := functionNode.FindStringSubmatch(line); match != nil && exported[match[1]] && b.functions[match[1]] == nil {
				current = &declaration{attributes: match[2]}
				b.functions[match[1]] = current
			}
		case current != nil:
			if match := parameterNode.FindStringSubmatch(line); match != nil {
				current.names = append(current.names, match[1])
			}
		}
	}
	return err
}

func (b *build) readTypes(c compiler) error {
	const marker = "pointer_to_"
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(b.functions)) {
		fmt.Fprintf(&text, "#undef %[1]s\n__typeof__(%[1]s) *%[2]s%[1]s;\n", name, marker)
	}
	object, _, err := c.run(text.String(), "-c", "-gdwarf-4", "-fno-eliminate-unused-debug-types", "-o", "-")
	if err != nil {
		return err
	}
	file, err := pe.NewFile(bytes.NewReader(object))
	if err != nil {
		return err
	}
	data, err := file.DWARF()
	if err != nil {
		return err
	}
	for reader := data.Reader(); ; {
		entry, err := reader.Next()
		if entry == nil {
			return err
		}
		name, _ := entry.Val(dwarf.AttrName).(string)
		function, isFunction := strings.CutPrefix(name, marker)
		offset := entry.Offset
		switch {
		case entry.Tag == dwarf.TagVariable && isFunction:
			offset = entry.Val(dwarf.AttrType).(dwarf.Offset)
		case entry.Tag != dwarf.TagTypedef && entry.Tag != dwarf.TagStructType && entry.Tag != dwarf.TagEnumerationType:
			continue
		}
		switch t, _ := data.Type(offset); t := t.(type) { // the types that fail are the compiler's own, such as vectors
		case *dwarf.PtrType:
			b.functions[function].FuncType = underlying(t.Type).(*dwarf.FuncType)
		case *dwarf.TypedefType:
			b.typedefs = append(b.typedefs, t)
		case *dwarf.StructType:
			b.structs = append(b.structs, t)
		case *dwarf.EnumType:
			for _, v := range t.Val {
				b.values[v.Name] = v.Val
			}
		}
	}
}

var (
	macro     = regexp.MustCompile(`(?m)^#define (_?[A-Z][A-Z0-9]*(?:_\w+)?) ([\w ()|&~<>+*,-]+)$`)
	errorLine = regexp.MustCompile(`(?m)^<stdin>:(\d+):\d+: error`)
	evaluated = regexp.MustCompile(`(?m)^@value_of_(\w+) = .*global i64 (-?\d+),`)
)

// readMacros has clang evaluate every macro that looks like a number, and drops those that it refuses.
func (b *build) readMacros(c compiler) error {
	definitions, _, err := c.run("", "-E", "-dM")
	if err != nil {
		return err
	}
	var lines []string
	for _, match := range macro.FindAllStringSubmatch(string(definitions), -1) {
		if strings.Count(match[2], "(") == strings.Count(match[2], ")") {
			lines = append(lines, fmt.Sprintf("long long value_of_%[1]s = (long long)(%[1]s);", match[1]))
		}
	}
	for {
		code, problems, err := c.run(strings.Join(lines, "\n"), "-S", "-emit-llvm", "-fno-spell-checking", "-o", "-")
		refused := errorLine.FindAllSubmatch(problems, -1)
		if len(refused) == 0 {
			for _, match := range evaluated.FindAllStringSubmatch(string(code), -1) {
				b.values[match[1]], _ = strconv.ParseInt(match[2], 10, 64)
			}
			return err
		}
		for _, match := range refused {
			number, _ := strconv.Atoi(string(match[1]))
			lines[number-1] = ""
		}
	}
}

var (
	guidDefinition = regexp.MustCompile(`\b((?:CLSID|IID|FOLDERID)_\w+) = \{([^;]*)\};`)
	literal        = regexp.MustCompile(`\b(0[xX][0-9a-fA-F]+|\d+)`)
)

func (b *build) readGUIDs(c compiler) error {
	text, _, err := c.run("", "-E", "-P", "-DINITGUID")
	for _, match := range guidDefinition.FindAllStringSubmatch(string(text), -1) {
		var parts []any
		for _, part := range literal.FindAllString(match[2], -1) {
			number, _ := strconv.ParseUint(part, 0, 32)
			parts = append(parts, number)
		}
		if len(parts) == 11 {
			b.guids.add(fmt.Sprintf("%08x-%04x-%04x-%02x%02x-%02x%02x%02x%02x%02x%02x", parts...), match[1])
		}
	}
	return err
}
