package read_test

import (
	"bufio"
	"bytes"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/workload"
	"github.com/bcaret/bcaret/internal/read"
)

func BenchmarkLoad(b *testing.B) {
	program, useDef := workload.NewProgram(1_000_000, 1), workload.NewUseDef(25_000, 1600, 1)
	for _, w := range []struct {
		name  string
		write func(*bufio.Writer)
	}{
		{"moped", program.WriteMoped},
		{"pdaaal-stack", func(w *bufio.Writer) { program.WritePDAAALStack(w, true) }},
		{"pdaaal-state", func(w *bufio.Writer) { program.WritePDAAALState(w, true) }},
		{"pumoc", useDef.WritePuMoC},
		{"rsm", useDef.RSM().Write},
		{"dense-rsm", workload.NewDenseRSM(30, 1).Write},
	} {
		b.Run(w.name, func(b *testing.B) {
			text := workload.Text(w.write)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := read.Load(b.Context(), read.Request{Model: read.File{Name: w.name, Reader: bytes.NewReader(text)}}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
