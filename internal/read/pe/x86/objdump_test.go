package x86_test

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// samples yields the start of an instruction for every opcode of every map, with several prefixes and operands.
func samples(wordSize int32) (all []string) {
	starts := []string{"", "\x66", "\x67", "\x64", "\x65"}
	rex := []string{""}
	if wordSize == 8 {
		starts, rex = append(starts, "\x4d", "\x42", "\x66\x48\x0f\x3a"), append(rex, "\x4d")
	}
	for _, escape := range []string{"\x0f", "\x0f\x38", "\x0f\x3a"} {
		for _, prefix := range []string{"", "\x66", "\xf2", "\xf3"} {
			starts = append(starts, prefix+rex[len(starts)%len(rex)]+escape)
		}
	}
	extended := byte(0xe0)
	if wordSize == 8 {
		extended = 0x40
	}
	for prefix := range byte(4) {
		starts = append(starts, string([]byte{0xc5, 0xf8 | prefix}), string([]byte{0xc5, 0xec | prefix}))
		for _, page := range []byte{1, 2, 3} {
			starts = append(starts, string([]byte{0xc4, extended | page, 0xf8 | prefix}), string([]byte{0xc4, 0xe0 | page, 0x68 | prefix}))
		}
		for _, page := range []byte{1, 2, 3, 5, 6} {
			starts = append(starts, string([]byte{0x62, extended | 0x10 | page, 0x7c | prefix, []byte{0x08, 0x48}[prefix&1]}))
		}
	}
	starts = append(starts, "\x62\xf1\xfd\x08", "\x62\xf2\xfd\x49", "\x62\xf2\x7e\x48", "\x62\xf3\xfd\x28", "\x62\xf3\x7d\x08",
		"\x8f\xe8\x78", "\x8f\xe9\x78", "\x8f\xe9\x68", "\x8f\xea\x78")
	addresses := []string{"\xc6", "\x05", "\x44\x8d", "\x87", "\x04\x25", "\x03"}
	for _, start := range starts {
		for opcode := range 256 {
			// The operation can depend on the middle field of ModRM.
			digits := 2
			if len(start) <= 1 && opcode >= 0x80 || slices.Contains([]int{0x00, 0x01, 0x71, 0x72, 0x73, 0xae, 0xba, 0xc7, 0xf3}, opcode) {
				digits = 16
			}
			for i := range digits {
				address := []byte(addresses[i%2*(1+(opcode+len(all)/2)%5)])
				address[0] |= byte(i/2+1) % 8 << 3
				all = append(all, start+string([]byte{byte(opcode)})+string(address))
			}
		}
	}
	return all
}

func imageOf(wordSize int32, code []byte) *image.Image {
	return &image.Image{WordSize: wordSize, Sections: []image.Section{{Range: image.Range{End: image.RVA(len(code))}, Data: code, Executable: true}}}
}

// A listed instruction is one as objdump reads it.
type listed struct {
	bytes, mnemonic string
	operands        []string
	target          string // in its comment
}

var prefixes = regexp.MustCompile(`^(?:(?:rex\S*|data16|addr16|addr32|[c-gs]s|rep\w*|lock|bnd|notrack|xacquire|xrelease|\{\w+\}) +)*`)

func disassemble(t *testing.T, wordSize int32, code []byte) map[image.RVA]listed {
	path := filepath.Join(t.TempDir(), "code")
	if err := os.WriteFile(path, code, 0o666); err != nil {
		t.Fatal(err)
	}
	machine := map[int32]string{4: "i386", 8: "i386:x86-64"}[wordSize]
	text, err := exec.Command("objdump", "-D", "-z", "-b", "binary", "-m", machine, "-M", "intel,intel64", "--insn-width=15", path).Output()
	if err != nil {
		t.Skipf("this needs GNU objdump for x86: %v", err)
	}
	listing := map[image.RVA]listed{}
	for line := range strings.Lines(string(text)) {
		columns := strings.Split(line, "\t")
		if len(columns) < 3 || strings.Contains(columns[2], "bad") || strings.HasPrefix(columns[1], "2e 2e") {
			continue
		}
		at, _ := strconv.ParseUint(strings.Trim(columns[0], " :"), 16, 32)
		instruction, target, _ := strings.Cut(columns[2], "#")
		mnemonic, operands, _ := strings.Cut(strings.TrimSpace(instruction[len(prefixes.FindString(instruction)):]), " ")
		listing[image.RVA(at)] = listed{strings.TrimSpace(columns[1]), mnemonic, strings.Split(strings.TrimSpace(operands), ","), strings.TrimSpace(target)}
	}
	return listing
}

// undefined has what objdump reads, though the manuals define no such instruction, or not for programs:
// a seventh segment register, moves of control and debug registers, prefixes that 3DNow!, pmovmskb, movsxd and VEX do not take, and EVEX.W in 32-bit vmovd.
var undefined = regexp.MustCompile(`^(.. )?8[ce] [37bf].|^66 (0f 0f|63)|^f[23] (4d )?0f d7|^(66|4.) (c[45]|62) |^62 f1 fd 08 [67]e|^(.. ){0,2}0f 2[0-6]`)

func TestAgainstObjdump(t *testing.T) {
	// After each sample comes one long nop, in which objdump finds its way again if it disagrees.
	const rest, padding = "\xf1\x13\x34\x56\x0d\x1a\x2b\x3c\x4d\x5e", "\x2e\x2e\x2e\x2e\x2e\x2e\x2e\x2e\x2e\x2e\x2e\x2e\x90"
	if testing.Short() {
		t.Skip("it compares some 80,000 instructions")
	}
	for _, wordSize := range []int32{4, 8} {
		var code []byte
		var starts []image.RVA
		for _, sample := range samples(wordSize) {
			whole := []byte(sample + rest)
			if inst := x86.Decode(imageOf(wordSize, whole), 0); inst.Len > 1 || inst.Op != cpu.Invalid {
				whole = whole[:inst.Len]
			}
			starts, code = append(starts, image.RVA(len(code))), append(append(code, whole...), padding...)
		}
		listing, m := disassemble(t, wordSize, code), imageOf(wordSize, code)
		compared, reported := 0, map[string]bool{}
		for _, at := range starts {
			want, ok := listing[at]
			if !ok || undefined.MatchString(want.bytes) || want.mnemonic == "" || prefixes.FindString(want.mnemonic+" ") != "" || bytes.IndexByte(code[at:at+3], 0x9b) >= 0 {
				continue // no instruction, or fwait, which objdump takes for a prefix
			}
			compared++
			inst := x86.Decode(m, at)
			if fault := compare(want, inst, wordSize); fault != "" && !reported[want.mnemonic] {
				reported[want.mnemonic] = true
				t.Errorf("%d bits, %s, %s %s: %s in %+v", 8*wordSize, want.bytes, want.mnemonic, strings.Join(want.operands, ","), fault, inst)
			}
		}
		if compared < 15_000 {
			t.Errorf("objdump read only %d of %d samples", compared, len(starts))
		}
	}
}

func words(text string) *regexp.Regexp {
	return regexp.MustCompile(`^(` + strings.Join(strings.Fields(text), "|") + `)$`)
}

var (
	meanings = map[cpu.Op]*regexp.Regexp{
		cpu.Invalid: words(`retf[wq]? iret[wdq]? sysret[dq]? sysexit[dq]?`),
		cpu.Halt:    words(`int3 hlt ud[012]`),
		cpu.Move: words(`mov movabs movzx movsxd? movnti v?mov[au]p[sd] v?movdq[au] v?pinsr[dq] v?pextr[dq] v?movhp[sd]
			v?lddqu v?movnt(dq|ps|pd) v?mov[dq]`),
		cpu.MoveIf: words(`cmov\w+ cmpxchg`), cpu.SetIf: words(`set[a-z]{1,2}`), cpu.Exchange: words(`xchg`), cpu.Address: words(`lea`),
		cpu.Add: words(`add inc`), cpu.Subtract: words(`sub dec`), cpu.And: words(`and`), cpu.Or: words(`or`), cpu.Xor: words(`xor pxor xorp[sd]`),
		cpu.Compare: words(`cmp`), cpu.Test: words(`test`), cpu.CopyString: words(`movs`), cpu.FillString: words(`stos`),
		cpu.Push: words(`push pushf`), cpu.Pop: words(`pop popf`), cpu.PushAll: words(`pusha`), cpu.PopAll: words(`popa`),
		cpu.Enter: words(`enter`), cpu.Leave: words(`leave`),
		cpu.Jump: words(`jmpw?`), cpu.Branch: words(`j[^m]\w* loop\w* xbeginw?`), cpu.Call: words(`callw?`), cpu.Return: words(`retw?`),
	}
	conditional = regexp.MustCompile(`^(j|cmov|set)`)
	conditions  = map[string]cpu.Condition{"a": cpu.Above, "ae": cpu.AboveOrEqual, "b": cpu.Below, "be": cpu.BelowOrEqual, "e": cpu.Equal, "ne": cpu.NotEqual}

	// onlyReads has the instructions that leave their first operand as it is.
	onlyReads = words(`cmp test bt pushw? j\w+ callw? nop prefetch\w* clflush\w* clwb cldemote i?div i?mul bound out outs cmps scas
		v?u?comis[sdh] v?ptest vtestp[sd] v?ldmxcsr l[gil]dt[wd]? ltr lmsw verr verw invlpg inv(ept|vpid|pcid) ud[01] v?pcmp[ei]str[im]q? v?maskmov(q|dqu)
		f(i?(add|sub|subr|mul|div|divr|com|comp|ld)|bld|ldcw|ldenvw?|rstorw?) f?xrstors?(64)? wr[fg]sbase ptwrite incssp[dq] umonitor umwait tpause senduipi
		vm(ptrld|clear|xon|write) movdir64b enqcmds? bnd\w+ ldtilecfg llwpcb lwp(ins|val) v(gather|scatter)pf\w+ aes\w+wide\w+ loadiwkey`)

	// implied has the registers that an instruction writes without naming them, from Intel's manual.
	implied = map[string][]cpu.Reg{
		"mul": {x86.AX, x86.DX}, "div": {x86.AX, x86.DX}, "idiv": {x86.AX, x86.DX}, "cdq": {x86.DX}, "cqo": {x86.DX}, "cwd": {x86.DX},
		"cwde": {x86.AX}, "cbw": {x86.AX}, "lahf": {x86.AX}, "xlat": {x86.AX}, "cpuid": {x86.AX, x86.BX, x86.CX, x86.DX},
		"rdtsc": {x86.AX, x86.DX}, "rdtscp": {x86.AX, x86.CX, x86.DX}, "xgetbv": {x86.AX, x86.DX}, "rdpmc": {x86.AX, x86.DX},
		"rdmsr": {x86.AX, x86.DX}, "rdpkru": {x86.AX, x86.DX}, "syscall": {x86.AX, x86.CX}, "loop": {x86.CX}, "xbegin": {x86.AX},
		"cmpxchg": {x86.AX}, "cmpxchg8b": {x86.AX, x86.DX}, "cmpxchg16b": {x86.AX, x86.DX},
		"lods": {x86.AX, x86.SI}, "scas": {x86.DI}, "cmps": {x86.SI, x86.DI},
		"pcmpestri": {x86.CX}, "pcmpistri": {x86.CX}, "vpcmpestri": {x86.CX}, "vpcmpistri": {x86.CX},
	}
)

// compare says how an instruction differs from what objdump read, or returns "".
func compare(want listed, got cpu.Inst, wordSize int32) string {
	isFar := slices.Contains([]string{"jmp", "call"}, want.mnemonic) && got.Op == cpu.Invalid
	if int(got.Len) != len(strings.Fields(want.bytes)) {
		return "the length differs"
	}
	for op, mnemonics := range meanings {
		if matches := mnemonics.MatchString(want.mnemonic); matches && op != got.Op && !isFar && !isExcused(got) {
			return "the operation differs"
		} else if !matches && op == got.Op && op.Transfers() && !isFar && want.mnemonic != "int" {
			return "it does not transfer control so"
		}
	}
	if got.Op == cpu.Branch || got.Op == cpu.MoveIf || got.Op == cpu.SetIf {
		if got.Condition != conditions[conditional.ReplaceAllString(want.mnemonic, "")] {
			return "the condition differs"
		}
	}
	if target, direct := got.A.Target(); direct && got.Op.Transfers() && !strings.HasPrefix(want.bytes, "66") && uint32(target) != uint32(number(want.operands[0])) {
		return "the target differs"
	}
	if fault := compareMemory(want, got, wordSize); fault != "" || got.Op == cpu.Invalid || got.Op == cpu.Nop {
		return fault
	}
	return cmp.Or(compareWrites(want, got), compareNumbers(want, got))
}

var movesLane = regexp.MustCompile(`^v?(p(?:insr|extr)[dq]|movhp[sd])$`)

// compareNumbers looks at immediate operands, and at the part of a vector register that is moved.
func compareNumbers(want listed, got cpu.Inst) string {
	last := want.operands[len(want.operands)-1]
	switch {
	case (want.mnemonic == "inc" || want.mnemonic == "dec") && got.B.Number != 1:
		return "it does not count by one"
	case got.B.Form == cpu.Immediate && strings.HasPrefix(last, "0x") && got.Op != cpu.Other:
		if unused := 32 - 8*min(got.A.Size, 4); got.B.Number<<unused != int32(number(last))<<unused {
			return "the immediate differs"
		}
	case got.Op == cpu.Move && movesLane.MatchString(want.mnemonic):
		part, offset := got.A, int32(8)
		if !vector.MatchString(want.operands[0]) {
			part = got.B
		}
		if !strings.Contains(want.mnemonic, "movh") {
			offset = int32(number(last)) * int32(part.Size) % 16
		}
		if part.Number%cpu.VectorSize != offset {
			return "the lane differs"
		}
	}
	return ""
}

// isExcused reports whether an instruction has a reason not to have its mnemonic's meaning.
func isExcused(got cpu.Inst) bool {
	return got.Op == cpu.Other && got.Odd && got.Unread || got.Op == cpu.Nop && got.A.Form != cpu.Memory && got.A == got.B
}

func number(text string) int64 {
	digits, negative := strings.CutPrefix(strings.TrimPrefix(text, "+"), "-")
	n, _ := strconv.ParseUint(digits, 0, 64)
	if negative {
		return -int64(n)
	}
	return int64(n)
}

var registers = func() map[string]cpu.Reg {
	all := map[string]cpu.Reg{"": cpu.NoReg, "eiz": cpu.NoReg, "riz": cpu.NoReg, "rip": cpu.NoReg}
	for i, name := range strings.Fields("ax cx dx bx sp bp si di") {
		all[name], all["e"+name], all["r"+name], all[name+"l"] = cpu.Reg(i), cpu.Reg(i), cpu.Reg(i), cpu.Reg(i)
		if i < 4 {
			all[name[:1]+"l"], all[name[:1]+"h"] = cpu.Reg(i), cpu.Reg(i)
		}
		for _, suffix := range []string{"", "d", "w", "b"} {
			all[fmt.Sprint("r", i+8, suffix)] = cpu.Reg(i + 8)
		}
	}
	return all
}()

var (
	memory = regexp.MustCompile(`^(?:(\w+) (?:PTR|BCST) )?(?:(\w\w):)?(?:\[(?:([a-z]\w+)\b\+?)??(?:(\w+)\*(\d))?([+-]?0x\w+)?\]|(0x\w+))`)
	vector = regexp.MustCompile(`^[xyz]mm(\d+)`)
	sizes  = map[string]uint8{"BYTE": 1, "WORD": 2, "DWORD": 4, "FWORD": 6, "QWORD": 8, "TBYTE": 10, "OWORD": 16, "XMMWORD": 16, "YMMWORD": 32, "ZMMWORD": 64}
)

func isMemory(operand string) bool { return strings.ContainsAny(operand, "[:") }

func compareMemory(want listed, got cpu.Inst, wordSize int32) string {
	for i, o := range []cpu.Operand{got.A, got.B} {
		if o.Form != cpu.Memory && o.Form != cpu.Thread {
			continue
		}
		if strings.Count(strings.Join(want.operands, ""), "[") < 2 {
			i = slices.IndexFunc(want.operands, isMemory)
		}
		if i < 0 {
			return "it has no operand in memory"
		}
		parts := memory.FindStringSubmatch(want.operands[i])
		size, segment, base, index, scale, displacement := sizes[parts[1]], parts[2], parts[3], parts[4], parts[5], parts[6]+parts[7]
		if base == "rip" {
			displacement = want.target
		}
		switch {
		case o.Reg != registers[base] || o.Index != registers[index] || o.Index != cpu.NoReg && int64(o.Scale) != number(scale):
			return "the registers of the address differ"
		case o.Number != int32(number(displacement)) || o.InImage != (base == "rip"):
			return "the displacement differs"
		case (o.Form == cpu.Thread) != (segment == map[int32]string{4: "fs", 8: "gs"}[wordSize]):
			return "the segment differs"
		case got.Op == cpu.Nop, got.Op.Transfers(), got.Op == cpu.Interleave, got.Op == cpu.Other && o != got.A: // nothing rests on the size
		case (o.Size < size || o.Size != size && size != 0 && got.Op != cpu.Other):
			return "the size differs"
		}
	}
	return ""
}

func compareWrites(want listed, got cpu.Inst) string {
	writesA := got.Op >= cpu.Other && got.Op <= cpu.Xor || got.Op == cpu.SetIf || got.Op == cpu.Pop || got.Op == cpu.CopyString || got.Op == cpu.FillString
	writes := func(r cpu.Reg) bool { return got.Clobbers.Has(r) || writesA && got.A.Is(r) }
	for _, r := range implied[want.mnemonic] {
		if !writes(r) {
			return fmt.Sprintf("register %d is not written", r)
		}
	}
	first := want.operands[0]
	reg, isRegister := registers[first]
	if name := vector.FindStringSubmatch(first); onlyReads.MatchString(want.mnemonic) || first == "" {
		return ""
	} else if name != nil && (!writesA || got.A.Form != cpu.Vector || int64(got.A.Number/cpu.VectorSize) != number(name[1])) {
		return "the vector register is not written"
	}
	switch {
	case got.Op == cpu.Exchange:
	case isRegister && !writes(reg):
		return "the register is not written"
	case isMemory(first) && !got.Odd && (!writesA || got.A.Form != cpu.Memory && got.A.Form != cpu.Thread && got.A.Form != cpu.Opaque):
		return "the memory is not written"
	}
	return ""
}
