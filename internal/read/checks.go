package read

import (
	"context"
	"io"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/moped"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// readChecks reads a file of checks: in the native language, or a list of formulas.
func readChecks(ctx context.Context, dialect *native.Dialect, f File, stdin io.Reader) (*native.Document, []source.Warning, error) {
	stream, err := f.open(ctx, stdin)
	if err != nil {
		return nil, nil, err
	}
	defer stream.Close()
	notChecks := func(what string) error {
		return &source.Error{File: stream.Name, Message: "this is " + what + ", not a file of checks; only the first file is a model"}
	}
	if pe.IsProgram(stream.Prefix()) {
		return nil, nil, notChecks("a Windows program")
	}
	text, err := stream.Text()
	if err != nil {
		return nil, nil, err
	}
	opening := openingOf(text)
	switch opening.kind {
	case jsonText:
		return nil, nil, notChecks("JSON")
	case booleanText:
		return nil, nil, notChecks("a Boolean program")
	case foreignText:
		return nil, nil, opening.refusal
	}
	file, err := text.File()
	if err != nil {
		return nil, nil, err
	}
	warnings := text.Warnings()
	switch {
	case opening.kind == blankText:
		return nil, nil, file.At(0).Errorf("the file is empty: it should hold checks, such as `check safe: AG !error`, or one formula a line")
	case opening.kind == onlyComments:
		warnings = append(warnings, source.Warning{File: file.Name, Message: "this file has only comments, and no check"})
	}
	doc, err := dialect.ParseChecks(ctx, file)
	if err != nil && opening.kind == mopedText && (mopedStart.MatchString(opening.text) || moped.Recognise(opening.text)) {
		err = notChecks("a Moped model")
	}
	return doc, warnings, err
}
