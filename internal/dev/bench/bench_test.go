package main

import (
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/bcaret/bcaret/internal/dev/workload"
)

func TestSmallRun(t *testing.T) {
	dir := t.TempDir()
	b := &bench{dir: dir, options: options{
		only: regexp.MustCompile("rules|formula|^8 pop"), runs: 1, patience: time.Hour, bcaret: filepath.Join(dir, "bcaret.exe"),
	}}
	if out, err := exec.Command("go", "build", "-o", b.bcaret, "../../../cmd/bcaret").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	var table strings.Builder
	rows, err := b.measureAll(&table, generatedTasks(2000))
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Count(table.String(), "\n") - 2; got != len(rows) || !strings.Contains(table.String(), "| growth, 20k rules") {
		t.Errorf("%d tasks gave this table:\n%s", len(rows), &table)
	}

	plot := filepath.Join(dir, "growth.svg")
	if err := writePlot(plot, rows); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Lines []struct{} `xml:"polyline"`
	}
	text, _ := os.ReadFile(plot)
	if err := xml.Unmarshal(text, &svg); err != nil || len(svg.Lines) < 2 {
		t.Errorf("the plot has %d lines (error: %v)", len(svg.Lines), err)
	}

	wrong := task{name: "rules", model: mopedModel(100), questions: ask(workload.Query{Formula: workload.Reachable.Formula})}
	if _, err := b.measureAll(&table, []task{wrong}); err == nil || !strings.Contains(err.Error(), "wrong verdicts") {
		t.Errorf("a wrong verdict gave the error %v", err)
	}
}

func TestPeersVerdictsAreCompared(t *testing.T) {
	for name, output := range map[peerName]string{
		moped:    "YES.\nNO.\n",
		pdaaal:   `{"result" : true} {"result" : false}`,
		rsmCheck: "checking CTL 1\nTrue: a\nchecking CTL 2\nFalse: b\n",
	} {
		p := peers[name]
		if p.disagreement([]byte(output), []bool{true, false}) != "" || p.disagreement([]byte(output), []bool{true, true}) == "" {
			t.Errorf("the verdicts of %s are misread", name)
		}
	}
}
