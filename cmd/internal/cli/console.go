package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render/colour"
	"github.com/bcaret/bcaret/internal/render/terminal"
)

// A Console is a command's standard streams. It is safe for concurrent use.
type Console struct {
	In io.Reader

	// Out is standard output. It is buffered, and flushes itself ten times a
	// second. Its first error ends the command's context and becomes the exit
	// status, so a command need not check each write.
	Out io.Writer

	Palette colour.Palette // for Out
	Width   int            // of Out in cells, or 0 if it is no terminal

	program        string
	stdout, stderr io.Writer
	errPalette     colour.Palette
	errWidth       int
	cancel         context.CancelCauseFunc
	closed         chan struct{}
	room           int64 // for the Go runtime, under LimitMemory

	mu       sync.Mutex
	pending  []byte
	midLine  bool // what Out last showed on a terminal is an unfinished line
	writeErr error
	progress *Progress
	drawn    bool // a line of progress is on the terminal
}

const (
	refreshEvery = 100 * time.Millisecond
	bufferSize   = 64 << 10
)

func newConsole(program string, cancel context.CancelCauseFunc) *Console {
	c := &Console{
		In: os.Stdin, Width: terminalWidth(os.Stdout), errWidth: terminalWidth(os.Stderr),
		program: program, stdout: os.Stdout, stderr: os.Stderr, cancel: cancel, closed: make(chan struct{}),
	}
	c.Out = output{c}
	coloured := os.Getenv("NO_COLOR") == ""
	c.Palette, c.errPalette = colour.Palette(coloured && c.Width > 0), colour.Palette(coloured && c.errWidth > 0)
	go c.refresh()
	return c
}

func (c *Console) refresh() {
	ticker := time.NewTicker(refreshEvery)
	defer ticker.Stop()
	for {
		select {
		case <-c.closed:
			return
		case <-ticker.C:
			c.mu.Lock()
			c.flush()
			c.drawProgress()
			c.mu.Unlock()
		}
	}
}

type output struct{ *Console }

func (o output) Write(data []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.pending)+len(data) <= bufferSize {
		o.pending = append(o.pending, data...)
	} else {
		o.flush()
		o.send(data)
	}
	if o.writeErr != nil {
		return 0, o.writeErr
	}
	return len(data), nil
}

func (c *Console) flush() {
	c.send(c.pending)
	c.pending = c.pending[:0]
}

func (c *Console) send(data []byte) {
	if len(data) == 0 || c.writeErr != nil {
		return
	}
	if c.Width > 0 {
		c.eraseProgress()
		c.midLine = data[len(data)-1] != '\n'
	}
	if _, err := c.stdout.Write(data); err != nil {
		c.writeErr = fmt.Errorf("cannot write to standard output: %w", withoutPath(err))
		c.cancel(c.writeErr)
	}
}

// withoutPath returns the cause of a failed file operation, for a message that names the file itself.
func withoutPath(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return failed.Err
	}
	if failed, ok := errors.AsType[*os.LinkError](err); ok {
		return failed.Err
	}
	return err
}

// close writes what is pending, and returns the first error of standard output.
func (c *Console) close() error {
	close(c.closed)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.progress = nil
	c.eraseProgress()
	c.flush()
	return c.writeErr
}

// abort ends the process at once, even if standard output is blocked.
func (c *Console) abort(cause error, status Status) {
	removeUnfinishedFiles()
	time.AfterFunc(refreshEvery, func() { os.Exit(int(status)) })
	c.ShowError(cause)
	os.Exit(int(status))
}

// Warnf shows a warning on standard error.
func (c *Console) Warnf(format string, args ...any) {
	c.remark("warning:", c.errPalette.Yellow, fmt.Sprintf(format, args...))
}

// Notef shows a remark on standard error.
func (c *Console) Notef(format string, args ...any) {
	c.remark("note:", c.errPalette.Cyan, fmt.Sprintf(format, args...))
}

// remark shows a labelled text, in lines that fit the terminal.
func (c *Console) remark(label string, paint func(string) string, text string) {
	c.message(paint(label) + strings.TrimPrefix(c.wrap(label+" "+printableLines(text)), label))
}

func (c *Console) wrap(text string) string {
	if c.errWidth == 0 {
		return text
	}
	var wrapped strings.Builder
	for line := range strings.SplitSeq(text, "\n") {
		wrapped.WriteString(terminal.Style{Width: c.errWidth}.Paragraph(line, colour.Plain))
	}
	return strings.TrimSuffix(wrapped.String(), "\n")
}

// ShowError shows an error on standard error: with its place, excerpt and caret if it has them.
func (c *Console) ShowError(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, part := range joined.Unwrap() {
			c.ShowError(part)
		}
		return
	}
	placed, ok := errors.AsType[*source.Error](err)
	if !ok || placed.File == "" {
		c.remark(c.program+":", c.errPalette.Red, strings.TrimSpace(err.Error()))
		return
	}
	text := c.errPalette.Bold(c.wrap(source.Printable(err.Error())))
	if line, caret, ok := strings.Cut(placed.Excerpt, "\n"); ok {
		text += "\n  " + line + "\n  " + c.errPalette.Red(caret)
	}
	c.message(text)
}

func (c *Console) message(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flush()
	c.eraseProgress()
	fmt.Fprintln(c.stderr, text)
}

func printableLines(text string) string {
	lines := strings.Split(strings.ReplaceAll(text, "\t", "  "), "\n")
	for i, line := range lines {
		lines[i] = source.Printable(line)
	}
	return strings.Join(lines, "\n")
}
