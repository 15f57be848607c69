package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSamePageAndWaysAsALocalScan(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe")
	s.write("in/notes.txt", "text")
	s.serve()
	s.work()
	s.wantLocalOutput(s.scan()) // its result has too little detail for the others
	s.wantLocalOutput(s.scan("--explain"), "--explain")
	s.wantLocalOutput(s.scan("--html", "fleet.html"), "--html", "local.html")
	got, want := must(os.ReadFile(filepath.Join(s.dir, "fleet.html"))), must(os.ReadFile(filepath.Join(s.dir, "local.html")))
	_, gotData, _ := strings.Cut(string(got), `id="data">`)
	_, wantData, _ := strings.Cut(string(want), `id="data">`)
	if gotData != wantData || !strings.Contains(gotData, "FindNextFileA") {
		t.Errorf("the page has\n%s\nwant\n%s", gotData, wantData)
	}
}
