package abpds

import (
	"context"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// must is for calls that have no reason to fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func holds(ctx context.Context, m *pds.Model, f *logic.Formula, options Options) bool {
	return must(Holds(ctx, m, m.Init, f, options))
}

func file(text string) *source.File { return &source.File{Name: "s.abpds", Text: text} }

func printed(s *System) string {
	var text strings.Builder
	if err := s.Print(&text); err != nil {
		panic(err)
	}
	return text.String()
}
