package read

import (
	"regexp"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/boolean"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/moped"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pdaaal"
)

// A textKind is what the first words of a text show it to be.
type textKind uint8

const (
	otherText textKind = iota // the native language, an alternating system, or formulas
	blankText
	onlyComments
	jsonText
	mopedText
	booleanText
	foreignText // a format that we know and do not read
)

// An opening is the start of a text, after its white space and comments.
type opening struct {
	kind    textKind
	text    string
	refusal error // of a foreignText
}

// openingSize is how much after the comments is looked at.
const openingSize = 4096

// maxBlockComment is how far the end of a first /* comment */ is looked for.
const maxBlockComment = 1 << 20

var (
	// A formula can start with a parenthesis too, but then an operator follows the first word, or that word is one.
	formulaStart = regexp.MustCompile(`^\(\s*([(~!¬]|[^\s<>()]+\s*([&|∧∨→↔()\[]|-+>|=>|<->)|(not|[EA][XFG]?)\s+[^\s<#]|\S+\s+(and|or)\s)`)
	alwaysStart  = regexp.MustCompile(`^\[\]\s*\S`)
	mopedStart   = regexp.MustCompile(`^\(\s*[^\s<>()]+(\s*<[^<>]*>|\s+[^\s<>()]+)\s*\)\s*(ATOMS\s|[^\s<>()]+\s*<[^-])`)
)

// foreignTexts are tried in order, on the opening.
var foreignTexts = []struct {
	start   *regexp.Regexp
	message string
}{
	{regexp.MustCompile(`^(Rules|Propositions|Control States|Mu Property|Interesting Configurations|Boolean Program):`),
		"this is a file of PDSolver (.pdmu), which bcaret does not read; it reads the same model in the format of Moped and PuMoC"},
	{regexp.MustCompile(`^<\s*(\[[^\[\]<>]*\]|\w+|\.)\s*,`), pdaaal.OnlyAutomaton},
	{regexp.MustCompile(`(?i)^<(!doctype\s+html|html)`), "this is a web page; if it shows a model, download the raw file"},
	{regexp.MustCompile("^```"), "this is a code block of Markdown; remove the lines of ``` around it"},
	{regexp.MustCompile(`^<\?xml`), "this is XML, which bcaret does not read"},
	{regexp.MustCompile(`^(strict\s+)?digraph\s*("[^"]*"|\w*)\s*\{`), "this is a Graphviz graph, which bcaret writes and does not read"},
}

func openingOf(text *input.Text) opening {
	var start, rest string
	// Comments can be of any length. Each round skips on from the last whole line that the one before skipped.
	for size, skipped := 2*openingSize, 0; ; size *= 2 {
		start = text.Peek(size)
		if rest = skipComments(start[skipped:]); len(rest) >= openingSize || len(start) < size {
			break
		}
		skipped += strings.LastIndexByte(start[skipped:len(start)-len(rest)], '\n') + 1
	}
	o := opening{text: rest[:min(len(rest), openingSize)]}
	switch {
	case skipBlanks(start) == "":
		o.kind = blankText
	case rest == "":
		o.kind = onlyComments
	case moped.Recognise(o.text):
		o.kind = mopedText
	case boolean.Recognise(o.text), strings.HasPrefix(rest, "/*") && boolean.Recognise(text.Peek(len(start) + maxBlockComment)[len(start)-len(rest):]):
		o.kind = booleanText
	case rest[0] == '{' || rest[0] == '[' && !alwaysStart.MatchString(o.text):
		o.kind = jsonText
	case rest[0] == '(' && (mopedStart.MatchString(o.text) || !formulaStart.MatchString(o.text)):
		o.kind = mopedText
	}
	for _, foreign := range foreignTexts {
		if foreign.start.MatchString(o.text) {
			file := &source.File{Name: text.Name, Text: start}
			o.kind, o.refusal = foreignText, file.At(len(start)-len(rest)).Errorf("%s", foreign.message)
			break
		}
	}
	return o
}

// skipComments passes white space, and the comment lines of every format that we tell apart.
func skipComments(text string) string {
	for {
		text = skipBlanks(text)
		if !strings.HasPrefix(text, "#") && !strings.HasPrefix(text, "%") && !strings.HasPrefix(text, "//") {
			return text
		}
		_, text, _ = strings.Cut(text, "\n")
	}
}

func skipBlanks(text string) string {
	// The first is only for speed.
	return strings.TrimLeftFunc(strings.TrimLeft(text, " \t\n"), format.IsBlank)
}

func isFormulaList(file *source.File) bool {
	_, err := native.ParseList(file)
	return err == nil
}

// namedAlternating reports whether a file's name says that it is an alternating
// system. One without alternation and accepting states is a native model too,
// and only then does the name decide.
func namedAlternating(name string) bool {
	return strings.HasSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".abpds")
}
