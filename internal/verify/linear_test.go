package verify_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/bcaret/bcaret/internal/verify"
)

func writeModel(t testing.TB, name, text string) verify.File {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return verify.Paths(path)[0]
}

func loadText(t testing.TB, text string, fair ...string) *verify.Model {
	t.Helper()
	m, err := verify.Load(t.Context(), verify.Request{Model: writeModel(t, "model", text), Fair: fair})
	if err != nil {
		t.Fatal(err)
	}
	return m
}
