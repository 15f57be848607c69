package terminal

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// randomPath has so many steps between the points of procedures with long names.
func randomPath(random *rand.Rand, steps int) *trace.Evidence {
	point := func(procedure int) string {
		return fmt.Sprintf("at_org_example_some_deep_package_Class%d__method_Ljava_lang_String_Ljava_lang_Object__%d_%d", procedure, random.IntN(99), random.IntN(9999))
	}
	e := &trace.Evidence{Path: trace.Witness, End: trace.Goal, Start: trace.Config{State: "p", Stack: []string{point(0), point(1), point(2)}}}
	calls, returns := 1+random.IntN(4), random.IntN(5)
	for height := 3; len(e.Steps) < steps; {
		step := &trace.Step{Kind: trace.Int, State: []string{"p", "q"}[random.IntN(20)/19], Push: []string{point(height)}, At: "model.pds:1", Line: 1}
		if roll := random.IntN(12); roll < calls {
			step.Kind, step.Push = trace.Call, []string{point(height + 1), point(height)}
			step.Callees = step.Push[:1]
		} else if roll < calls+returns && height > 1 {
			step.Kind, step.Push = trace.Ret, nil
		}
		e.Steps, height = append(e.Steps, step), height+len(step.Push)-1
	}
	if random.IntN(2) == 0 {
		e.End, e.Loop = "", new(random.IntN(steps))
	}
	return e
}

var stepLinePattern = regexp.MustCompile(`^ *(\d+)  (?:model.pds:|line )1 .*?(?:\((\d+) steps\)|$)|^[^a-z]*… (\d+) steps$`)

var wrappedStep = regexp.MustCompile(`\n[ │]{30,}([(a-z])`)

func TestTextAccountsForEveryStepInFewNarrowLines(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		steps := 1 + random.IntN(1+random.IntN(900))
		width := []int{80, 100}[steps%2]
		text, taken, shown := Evidence(randomPath(random, steps), Style{Indent: "         ", Width: width}), 0, 0
		for line := range strings.SplitSeq(text, "\n") {
			if source.Width(line) >= width {
				t.Fatalf("this line is too wide:\n%s", line)
			}
		}
		for line := range strings.SplitSeq(wrappedStep.ReplaceAllString(text, " $1"), "\n") {
			match := stepLinePattern.FindStringSubmatch(line)
			if match == nil {
				continue
			}
			if match[1] != "" && match[1] != strconv.Itoa(taken+1) {
				t.Fatalf("step %s follows step %d:\n%s", match[1], taken, text)
			}
			length, _ := strconv.Atoi(match[2] + match[3])
			taken, shown = taken+max(1, length), shown+1
		}
		if taken != steps || shown > manyLines || steps <= fewLines && shown != steps {
			t.Fatalf("%d lines show %d of %d steps:\n%s", shown, taken, steps, text)
		}
	}
}

func TestSpellAfter(t *testing.T) {
	const method = "cpL_java_util_Hashtable__hashCode_I__"
	for _, test := range [][3]string{
		{method + "786_2499", method + "786_2498", "…786_2498"},
		{method + "786_2499", method + "787_2500", "…787_2500"},
		{"cpL_java_util_Hashtable__get__333_4374", method + "787_2500", "…hashCode_I__787_2500"},
		{"cpL_java_lang_Object__init__20_127", method + "787_2500", method + "787_2500"},
		{"main_1", "main_2", "main_2"},
	} {
		if got := spellAfter(test[0], test[1]); got != test[2] {
			t.Errorf("after %s, %s is %s, want %s", test[0], test[1], got, test[2])
		}
	}
}
