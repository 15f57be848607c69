package trace

import (
	"fmt"
	"strings"
	"testing"
)

func TestDepthFollowsCallsAndNotPushes(t *testing.T) {
	step := func(kind Kind, push ...string) *Step { return &Step{Kind: kind, Push: push} }
	e := &Evidence{Start: Config{Stack: []string{"f", "main"}}, Steps: []*Step{
		step(Call, "g", "f"), step(Int, "x", "g"), step(Ret), // push and ret end no call,
		step(Int), // but a pop does
		step(Ret), step(Call, "g", "main"),
	}}
	var got []string
	for _, row := range e.Walk(0).Rows {
		got = append(got, fmt.Sprintf("%s@%d>%d", row.Top, row.Depth, row.Return))
	}
	if want := "g@1>3 x@1>0 g@1>0 f@0>0 main@-1>0 g@0>0"; strings.Join(got, " ") != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
