package image_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/fixture"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// Offsets in a 32-bit fixture.
const (
	machine     = 0x44
	entryPoint  = 0x68
	directories = 0xb8
	textHeader  = 0x138
)

const exports, imports, tls, delayed, clr = 0, 1, 9, 13, 14

// A draft is a 32-bit fixture to be changed. Its data section is spare room.
type draft struct {
	*image.Image
	file  []byte
	spare image.RVA
}

func newDraft(t *testing.T) *draft {
	d := &draft{file: fixture.MustBuild(`var a, b, c, d, e, f, g, h word
		func main() { ws2_32.connect(_, _, _); `+strings.Repeat("Sleep(1);", 200)+`}`, fixture.Options{}).Bytes}
	d.Image = d.mustParse(t)
	d.spare = d.Sections[slices.IndexFunc(d.Sections, func(s image.Section) bool { return s.Writable })].Start
	return d
}

func (d *draft) mustParse(t *testing.T) *image.Image {
	t.Helper()
	m, err := image.Parse(limit.NewGuard(t.Context()), d.file)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func put(to []byte, words ...image.RVA) {
	for i, word := range words {
		binary.LittleEndian.PutUint32(to[4*i:], uint32(word))
	}
}

// add writes to the spare room, and returns where.
func (d *draft) add(words ...image.RVA) image.RVA {
	put(d.From(d.spare), words...)
	d.spare += image.RVA(4 * len(words))
	return d.spare - image.RVA(4*len(words))
}

func (d *draft) addText(text string) image.RVA {
	at := d.add(make([]image.RVA, len(text)/4+1)...)
	copy(d.From(at), text)
	return at
}

func (d *draft) setDirectory(n int, at image.RVA) { put(d.file[directories+8*n:], at, 40) }

func (d *draft) whole(at image.RVA) image.RVA { return image.RVA(d.Address(at)) }

func TestOrdinalsAndDelayedImports(t *testing.T) {
	const byOrdinal = 1 << 31
	for _, listed := range []bool{true, false} {
		d := newDraft(t)
		dll, names := d.addText("WS2_32.dll"), d.add(d.addText("\x00\x00send"), byOrdinal|16, byOrdinal|999, 0)
		stub := d.whole(d.Entries[0])
		slots := d.add(stub, stub, stub, 0)
		if descriptor := d.add(1, dll, 0, slots, names, 0, 0, 0, 0, 0); listed {
			d.setDirectory(delayed, descriptor)
		}
		m := d.mustParse(t)
		for i, name := range []string{"send", "recv", "ws2_32.dll#999"} {
			if got := m.Imports[slots+image.RVA(4*i)]; got != (image.Import{DLL: "ws2_32.dll", Name: name}) {
				t.Errorf("listed %v: got %v, want %s", listed, got, name)
			}
		}
	}
}

func TestEntries(t *testing.T) {
	d := newDraft(t)
	entry := d.Entries[0]
	d.setDirectory(exports, d.add(0, 0, 0, 0, 1, 2, 0, d.add(entry+16, d.spare), 0, 0))
	d.setDirectory(tls, d.add(0, 0, 0, d.whole(d.add(d.whole(entry+32), 0)), 0, 0))
	if got, want := d.mustParse(t).Entries, []image.RVA{entry, entry + 16, entry + 32}; !slices.Equal(got, want) {
		t.Errorf("got %#x, want %#x", got, want)
	}
}

func TestRefusals(t *testing.T) {
	const outside = 0x700000
	for _, c := range []struct {
		reason    string
		malformed bool
		change    func(d *draft)
	}{
		{"ARM64", false, func(d *draft) { copy(d.file[machine:], "\x64\xaa") }},
		{"ARM", false, func(d *draft) { copy(d.file[machine:], "\xc4\x01") }},
		{"another processor", false, func(d *draft) { copy(d.file[machine:], "\x00\x02") }},
		{"16-bit", false, func(d *draft) { copy(d.file[machine-4:], "NE") }},
		{".NET", false, func(d *draft) { d.setDirectory(clr, d.add(72, 0, 0, 0, 1)) }},
		{"packed with UPX", false, func(d *draft) { copy(d.file[textHeader:], "UPX1\x00") }},
		{"packed", false, func(d *draft) { put(d.file[entryPoint:], d.spare) }},
		{"packed", false, func(d *draft) { put(d.file[textHeader+16:], 0) }},
		{"no PE signature", true, func(d *draft) { copy(d.file[machine-4:], "XX") }},
		{"32 or 64 bits", true, func(d *draft) { copy(d.file[machine:], "\x64\x86") }},
		{"no sections", true, func(d *draft) { copy(d.file[machine+2:], "\x00\x00") }},
		{"section table", true, func(d *draft) { copy(d.file[machine+2:], "\xff\xff") }},
		{"overlap", true, func(d *draft) { put(d.file[textHeader+8:], 0x10000) }},
		{"entry point", true, func(d *draft) { put(d.file[entryPoint:], outside) }},
		{"import table", true, func(d *draft) { d.setDirectory(imports, outside) }},
		{"export table", true, func(d *draft) { d.setDirectory(exports, d.add(0, 0, 0, 0, 1, 1<<30, 0, d.spare)) }},
	} {
		d := newDraft(t)
		c.change(d)
		_, err := image.Parse(limit.NewGuard(t.Context()), d.file)
		if err == nil || !strings.Contains(err.Error(), c.reason) || errors.As(err, new(*image.MalformedError)) != c.malformed {
			t.Errorf("%s: got %v", c.reason, err)
		}
	}
}

func TestPartialImages(t *testing.T) {
	mixed, encrypted := newDraft(t), newDraft(t)
	mixed.setDirectory(clr, mixed.add(72, 0, 0, 0, 2))
	rand.NewChaCha8([32]byte{}).Read(encrypted.From(encrypted.Entries[0]))
	for reason, d := range map[string]*draft{".NET": mixed, "packed": encrypted} {
		if partial := d.mustParse(t).Partial; !strings.Contains(partial, reason) {
			t.Errorf("got %q, want %s", partial, reason)
		}
	}
}

func TestEveryTruncationIsNoticed(t *testing.T) {
	for _, arch := range fixture.Archs {
		file := fixture.MustBuild(`func main() { Sleep(1) }`, fixture.Options{Arch: arch}).Bytes
		for size := range len(file) {
			if _, err := image.Parse(limit.NewGuard(t.Context()), file[:size]); !errors.As(err, new(*image.MalformedError)) {
				t.Fatalf("%s, %d of %d bytes: %v", arch, size, len(file), err)
			}
		}
	}
}

func TestText(t *testing.T) {
	for _, c := range []struct {
		data    string
		charset image.Charset
		want    string
	}{
		{"*.txt\x00", image.Either, "*.txt"},
		{"a\x00b\x00\x00\x00", image.Either, "ab"},
		{"a\x00b\x00\x00\x00", image.Narrow, "a"},
		{"caf\xe9\x00", image.Narrow, "café"},
		{"\x34\x04\x30\x04\x00\x00", image.Wide, "да"},
		{"\x34\x04\x30\x04\x00\x00", image.Either, ""},
		{"\x01\x00\x00\x00", image.Either, ""},
		{"no end", image.Either, ""},
		{string(bytes.Repeat([]byte("a"), 2000)), image.Either, strings.Repeat("a", image.MaxText)},
	} {
		m := &image.Image{Sections: []image.Section{{Range: image.Range{End: image.RVA(len(c.data))}, Data: []byte(c.data)}}}
		if got, ok := m.Text(0, c.charset); ok != (c.want != "") || ok && got != c.want {
			t.Errorf("%q: got %q, %v", c.data, got, ok)
		}
	}
}

func TestSectionsAreMappedAsTheLoaderMapsThem(t *testing.T) {
	const virtualSize, rawSize, rawOffset = textHeader + 8, textHeader + 16, textHeader + 20
	for name, change := range map[string]func(file []byte){
		"a small size in memory": func(file []byte) { put(file[virtualSize:], 0x18) },
		"no size in memory":      func(file []byte) { put(file[virtualSize:], 0) },
		"a size short of a sector": func(file []byte) {
			put(file[rawSize:], image.RVA(binary.LittleEndian.Uint32(file[rawSize:]))-0x1ff)
		},
		"an offset inside a sector": func(file []byte) {
			put(file[rawSize:], image.RVA(binary.LittleEndian.Uint32(file[rawSize:]))-0x1ff)
			put(file[rawOffset:], 0x400+0x1ff)
		},
	} {
		d := newDraft(t)
		want := d.From(d.Entries[0])
		change(d.file)
		if got := d.mustParse(t).From(d.Entries[0]); !bytes.Equal(got, want) || len(want) < 0x400 {
			t.Errorf("%s: %#x bytes of code, want %#x", name, len(got), len(want))
		}
	}
}

func TestOverlay(t *testing.T) {
	const certificates, symbolTable = 4, machine + 8
	symbols := "main\x00\x00\x00\x00\x00\x00\x00\x00\x01\x00\x20\x00\x02\x00" + "\x04\x00\x00\x00"
	payload, signature := strings.Repeat("payload ", 100), strings.Repeat("s", 40)
	for _, c := range []struct{ symbols, overlay, gap, signature string }{
		{}, {overlay: payload}, {gap: "\x00\x00\x00\x00", signature: signature}, {symbols: symbols}, {symbols, payload, "", signature},
	} {
		d := newDraft(t)
		start := len(d.file) + len(c.symbols)
		if c.symbols != "" {
			put(d.file[symbolTable:], image.RVA(len(d.file)), 1)
		}
		d.file = append(d.file, c.symbols+c.overlay+c.gap+c.signature...)
		if c.signature != "" {
			d.setDirectory(certificates, image.RVA(len(d.file)-len(signature)))
		}
		var want image.Extent
		if c.overlay != "" {
			want = image.Extent{Offset: int64(start), Size: int64(len(payload))}
		}
		if m := d.mustParse(t); m.Overlay != want || (m.Names[m.Entries[0]] == "main") != (c.symbols != "") {
			t.Errorf("%.12q: overlay %v and names %v, want %v", c, m.Overlay, m.Names, want)
		}
	}
}

func TestExportNames(t *testing.T) {
	d := newDraft(t)
	entry := d.Entries[0]
	addresses, names, indexes := d.add(entry+16, entry+32), d.add(d.addText("Second@8"), d.addText("\x1b[31m")), d.add(1)
	d.setDirectory(exports, d.add(0, 0, 0, 0, 1, 2, 2, addresses, names, indexes))
	if got := d.mustParse(t).Names; len(got) != 1 || got[entry+32] != "Second" {
		t.Errorf("got %v", got)
	}
}

func TestRuntimesThatHideTheirCalls(t *testing.T) {
	const flags, isDLL = machine + 19, 0x20
	for _, c := range []struct {
		call, overlay string
		dll           bool
		want          string
	}{
		{"Sleep(1)", "", false, ""},
		{"Sleep(1)", "files MEI\x0c\x0b\x0a\x0b\x0e", false, "PyInstaller"},
		{`Sleep("AU3!EA06")`, "", false, ""}, // it only knows of AutoIt
		{"Sleep(1)", "AU3!EA06", false, "AutoIt"},
		{`GetProcAddress(_, "hostfxr_main_startupinfo")`, "", false, ".NET"},
		{"msvbvm60.ThunRTMain(_)", "", true, "Visual Basic"},
		{"python311.Py_Main(_, _)", "", false, "Python"},
		{"python311.PyLong_FromLong(_)", "", true, ""},
	} {
		d := draft{file: append(fixture.MustBuild("func main() {"+c.call+"}", fixture.Options{}).Bytes, c.overlay...)}
		if c.dll {
			d.file[flags] |= isDLL
		}
		if got := d.mustParse(t).Partial; !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
