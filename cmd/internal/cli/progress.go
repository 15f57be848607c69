package cli

import (
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
)

// quietFor is how long work runs before it shows progress.
const quietFor = 700 * time.Millisecond

// A Progress is one line on standard error, shown only on a terminal and only
// once the work has taken a while. It is safe for concurrent use.
type Progress struct {
	console *Console
	label   string
	start   time.Time
	total   int64
	done    atomic.Int64
	heads   atomic.Int64
}

// Progress starts to show work of so many parts; 0 if that is not known. It replaces earlier progress.
func (c *Console) Progress(label string, total int) *Progress {
	p := &Progress{console: c, label: source.Printable(label), start: time.Now(), total: int64(total)}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.progress = p
	return p
}

// Add counts finished parts.
func (p *Progress) Add(parts int) { p.done.Add(int64(parts)) }

// Explored counts the positions of a model that have been explored.
func (p *Progress) Explored(heads int) { p.heads.Add(int64(heads)) }

// Stop removes the line.
func (p *Progress) Stop() {
	c := p.console
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.progress == p {
		c.progress = nil
		c.eraseProgress()
	}
}

func (p *Progress) line(elapsed time.Duration) string {
	const cells = 20
	clock := elapsed.Truncate(time.Second)
	done, total := p.done.Load(), p.total
	switch heads := p.heads.Load(); {
	case heads > 0:
		return fmt.Sprintf("%s %d/%d  %s positions, %s a second  %s  %v", p.label, done, total, humanize.Comma(heads),
			humanize.Comma(int64(float64(heads)/elapsed.Seconds())), humanize.IBytes(uint64(limit.MemoryInUse())), clock)
	case total > 1:
		filled := int(min(done, total) * cells / total)
		return fmt.Sprintf("%s [%s%s] %d/%d  %v", p.label, strings.Repeat("=", filled), strings.Repeat(" ", cells-filled), done, total, clock)
	case done > 0:
		return fmt.Sprintf("%s  %d  %v", p.label, done, clock)
	}
	return fmt.Sprintf("%s  %v", p.label, clock)
}

func (c *Console) drawProgress() {
	if c.progress == nil || c.errWidth == 0 || c.midLine {
		return
	}
	if elapsed := time.Since(c.progress.start); elapsed >= quietFor {
		// A line that wraps could not be erased.
		io.WriteString(c.stderr, "\r"+shorten.Middle(c.progress.line(elapsed), c.errWidth-1)+"\x1b[K")
		c.drawn = true
	}
}

func (c *Console) eraseProgress() {
	if c.drawn {
		io.WriteString(c.stderr, "\r\x1b[K")
		c.drawn = false
	}
}
