package input

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/bcaret/bcaret/internal/model/source"
)

func read(r io.Reader) (string, []source.Warning, error) {
	file, warnings, err := ReadFile(context.Background(), Stdin, r)
	if err != nil {
		return "", nil, err
	}
	return file.Text, warnings, nil
}

func encoded(t testing.TB, e encoding.Encoding, text string) string {
	data, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func zipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	io.WriteString(w, text)
	w.Close()
	return packed.String()
}

func variants(t testing.TB, clean string) map[string]string {
	all := map[string]string{
		"clean":      clean,
		"mark":       byteOrderMark + clean,
		"CRLF":       strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":         strings.ReplaceAll(clean, "\n", "\r"),
		"separators": strings.ReplaceAll(clean, "\n", "\u2028"),
		"decomposed": norm.NFD.String(clean),
		"legacy":     encoded(t, charmap.Windows1252, clean),
		"gzip":       zipped(clean),
	}
	for _, wide := range wideEncodings {
		name := wide.name + " " + wide.order.String()
		all[name] = encoded(t, wide.encoding, clean)
		all[name+" mark CRLF gzip"] = zipped(encoded(t, wide.encoding, byteOrderMark+all["CRLF"]))
	}
	return all
}

func TestVariantsGiveTheCleanText(t *testing.T) {
	const line = "p<café> “x”\n\n"
	// The blocks end at every place in the line: in a character, before an accent, inside CRLF.
	texts := []string{line, strings.TrimSpace(line)}
	for shift := range len(line) + 4 {
		texts = append(texts, strings.Repeat("x", blockSize-shift)+line+line)
	}
	for _, clean := range texts {
		for name, data := range variants(t, clean) {
			for _, r := range []io.Reader{strings.NewReader(data), iotest.HalfReader(strings.NewReader(data))} {
				got, warnings, err := read(r)
				if err != nil || got != clean || (len(warnings) > 0) != (name == "legacy") {
					t.Fatalf("%s, %d bytes: got %q, %v, %v", name, len(clean), got[max(0, len(got)-40):], warnings, err)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	wide := encoded(t, wideEncodings[2].encoding, byteOrderMark+"one\ntwo")
	packed := zipped(strings.Repeat("some text\n", 100))
	for data, want := range map[string]string{
		"caf\xe9\ncafé":                    ":2:1: this line is UTF-8, but line 1 is not",
		"café\ncaf\xe9":                    ":2:4: this is not UTF-8, but line 1 is",
		byteOrderMark + "caf\xe9":          ":1:4: this is not UTF-8, but line 1 is",
		"a\n\x81":                          ":2:1: the file is neither UTF-8 nor Windows-1252",
		"a line of text\nand then \x00 it": ":2:10: a zero byte",
		wide[:len(wide)-1]:                 ":2:3: the UTF-16 text is damaged or cut short",
		packed[:len(packed)-5]:             ": the gzip data is cut short",
		packed[:len(packed)-1] + "\xff":    ": the gzip data is damaged",
		zipped(packed):                     ": this file is packed with gzip twice",
		"\x7fELF\x02\x01":                  ": this file is an ELF program",
		"PK\x03\x04":                       ": this file is a zip archive",
		"\x81\xa8instance\x94":             ": this file is a PDAAAL instance in MessagePack",
	} {
		if _, _, err := read(strings.NewReader(data)); err == nil || !strings.HasPrefix(err.Error(), StdinName+want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func TestFilesThatCannotBeRead(t *testing.T) {
	dir := t.TempDir()
	huge, err := os.Create(filepath.Join(dir, "huge"))
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(huge.Truncate(MaxSize+1), huge.Close()); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{dir: "this is a folder", huge.Name(): "the file is larger than the limit of 1 GiB"} {
		if _, _, err := ReadFile(t.Context(), path, nil); err == nil || !strings.HasPrefix(err.Error(), path+": "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	broken := io.MultiReader(strings.NewReader(strings.Repeat("x\n", blockSize)), iotest.ErrReader(errors.New("bad sector")))
	if _, _, err := read(broken); err == nil || err.Error() != StdinName+": bad sector" {
		t.Errorf("a failed read gives %v", err)
	}
}

func TestSizeAfterUnpacking(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped with -short: it unpacks 2 GiB")
	}
	// One gzip file may be many in a row. Each ends with the size of its own content.
	honest := strings.Repeat(zipped(strings.Repeat(" ", 1<<20)), MaxSize>>20+2)
	claimsMore := honest[:len(honest)-1] + "\x7f"
	if _, err := NewStream(t.Context(), "bomb", strings.NewReader(claimsMore)); err == nil || !strings.Contains(err.Error(), "unpacked, the file is larger") {
		t.Errorf("got %v at the start", err)
	}
	stream, err := NewStream(t.Context(), "bomb", strings.NewReader(honest))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.Copy(io.Discard, stream.reader); err != errTooLargeUnpacked {
		t.Errorf("got %v at the end", err)
	}
}

func TestWaitingForAPipeEnds(t *testing.T) {
	silent, writer := io.Pipe()
	defer writer.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		writer.Write([]byte("the start"))
		cancel()
	}()
	if _, _, err := ReadFile(ctx, Stdin, silent); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzText(f *testing.F) {
	for _, data := range variants(f, "p<café>\n“x”\n") {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data string) {
		text, _, err := read(strings.NewReader(data))
		if err != nil {
			if !errors.As(err, new(*source.Error)) {
				t.Fatalf("an error without a file: %v", err)
			}
			return
		}
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") || norm.NFC.String(text) != text {
			t.Fatalf("%q is not clean", text)
		}
	})
}
