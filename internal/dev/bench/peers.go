package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
)

type peerName string

const (
	moped    peerName = "Moped"
	pdaaal   peerName = "PDAAAL"
	rsmCheck peerName = "RSMCheck"
	gzip     peerName = "gzip" // no checker, but a yardstick of the machine
)

// A peer is another program that can be timed on a task.
type peer struct {
	flag string
	// engines returns the arguments for each of its engines. The fastest counts.
	engines func(t task, in inputs) []engine
	// verdict matches each verdict in its output, with a group that is not empty if the check holds.
	verdict *regexp.Regexp
}

type engine struct {
	name string
	args []string
}

var peers = map[peerName]peer{
	moped: {"moped", func(t task, in inputs) (all []engine) {
		if t.mopedArgs != nil {
			return []engine{{"on its own model", append([]string{"-s0", "-r"}, t.mopedArgs...)}}
		}
		for _, method := range []string{"-pB", "-pF"} {
			all = append(all, engine{method, []string{"-s0", "-r", method, in.model, t.mopedGoal}})
		}
		return all
	}, regexp.MustCompile(`(?m)^(?:(YES)|NO)\.`)},
	pdaaal: {"pdaaal", func(_ task, in inputs) (all []engine) {
		for _, number := range []string{"1", "2", "3"} {
			all = append(all, engine{"-e " + number, []string{"--input", in.model, "-e", number, "-t", "0"}})
		}
		return all
	}, regexp.MustCompile(`"result" *: *(?:(true)|false)`)},
	rsmCheck: {"rsmcheck", func(_ task, in inputs) []engine {
		return []engine{{"lazy", []string{in.model, in.checks}}}
	}, regexp.MustCompile(`(?m)^(?:(True)|False):`)},
	gzip: {"gzip", func(_ task, in inputs) []engine {
		return []engine{{"-6", []string{"-6", "-c", in.model}}}
	}, nil},
}

// compare times the task's peer, if it was given, and returns two cells of the table.
func (b *bench) compare(t task, in inputs, holds []bool, ours cost) (result, ratio string) {
	path := b.peers[t.peer]
	if path == "" {
		return "", ""
	}
	if t.mopedArgs != nil {
		holds = []bool{!holds[0]}
	}
	p, run := peers[t.peer], *b
	result = fmt.Sprintf("%s: over %v", t.peer, b.patience)
	for _, e := range p.engines(t, in) {
		var out bytes.Buffer
		c, err := run.execute(&out, path, e.args...)
		switch {
		case errors.Is(err, errTooSlow):
		case err != nil:
			fmt.Fprintf(os.Stderr, "%s %s: %v\n", t.peer, e.name, err)
			if ratio == "" {
				result = fmt.Sprintf("%s: failed", t.peer)
			}
		default:
			run.patience = c.time // a slower engine need not finish
			result = fmt.Sprintf("%s %s: %v%s", t.peer, e.name, c, p.disagreement(out.Bytes(), holds))
			ratio = fmt.Sprintf("%.1f", c.time.Seconds()/ours.time.Seconds())
		}
	}
	return result, ratio
}

func (p peer) disagreement(output []byte, ours []bool) string {
	if p.verdict == nil {
		return ""
	}
	var theirs []bool
	for _, match := range p.verdict.FindAllSubmatch(output, -1) {
		theirs = append(theirs, len(match[1]) > 0)
	}
	if slices.Equal(theirs, ours) {
		return ""
	}
	return ", **with other verdicts**"
}
