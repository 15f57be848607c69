package bcaret_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/bcaret/bcaret"
)

// Load a model, and run its own checks.
func Example() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	model, err := bcaret.Load(ctx, "examples/locking.pds")
	if err != nil {
		log.Fatal(err)
	}
	for _, check := range model.Checks()[:2] {
		result, err := model.Check(ctx, check, bcaret.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(check.Name, result.Verdict)
	}
	// Output:
	// no_misuse holds
	// walk_keeps_lock holds
}

func ExampleBuilder() {
	var b bcaret.Builder
	b.Init("p", "main")
	b.Call("p", "main", "p", "f", "done")
	b.Call("p", "f", "p", "f", "leave") // f calls itself,
	b.Int("p", "f", "p", "leave")       // or does not
	b.Ret("p", "leave", "p")
	b.Label("inside", "f", "leave")
	model, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	for _, text := range []string{"AX inside", "EX^a done", "AF done"} {
		formula, err := model.Parse(text)
		if err != nil {
			log.Fatal(err)
		}
		result, err := model.Check(context.Background(), formula, bcaret.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(formula, result.Verdict)
	}
	// Output:
	// AX inside holds
	// EX^a done holds
	// AF done fails
}

func ExampleError() {
	_, err := bcaret.Read(context.Background(), "typo.pds", strings.NewReader("init p<main>\ncheck starts: top(mian)"))
	if mistake, ok := errors.AsType[*bcaret.Error](err); ok {
		fmt.Printf("line %d, column %d\n%s\n", mistake.Line, mistake.Column, mistake.Excerpt)
	}
	// Output:
	// line 2, column 19
	// check starts: top(mian)
	//                   ^
}

// Print a counterexample, step by step.
func ExampleEvidence() {
	ctx := context.Background()
	model, err := bcaret.Load(ctx, "examples/bank.prog")
	if err != nil {
		log.Fatal(err)
	}
	results, err := model.CheckAll(ctx, model.Checks(), bcaret.Options{Explain: true})
	if err != nil {
		log.Fatal(err)
	}
	var show func(*bcaret.Evidence)
	show = func(e *bcaret.Evidence) {
		for _, step := range e.Steps {
			fmt.Println(step)
		}
		for _, reason := range e.Because {
			show(reason)
		}
	}
	for i, result := range results {
		fmt.Println(model.Checks()[i].Name, result.Verdict)
		if result.Verdict == bcaret.Fails {
			show(result.Evidence)
		}
	}
	// Output:
	// no_error holds
	// keeps_money fails
	// examples/bank.prog:5: while *
	// examples/bank.prog:5: transfer()
	// examples/bank.prog:9: if savings == 0
	// examples/bank.prog:10: savings = savings - 1  [savings = 2]
	// examples/bank.prog:11: if *
	// examples/bank.prog:11: throw
}
