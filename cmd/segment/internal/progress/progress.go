// Package progress shows how far a long run has come.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Bar is a progress bar with the time left. It is safe for concurrent use.
type Bar struct {
	mu  sync.Mutex
	out io.Writer
	bar *progressbar.ProgressBar // nil when nothing is drawn
}

// New returns a bar of the given number of steps on w. It is drawn only if w is a terminal and there is more
// than one step; otherwise Printf is the only method that does anything.
func New(w io.Writer, steps int, description string) *Bar {
	if steps < 2 || !IsTerminal(w) {
		return &Bar{}
	}
	return newDrawn(w, steps, description)
}

func newDrawn(w io.Writer, steps int, description string) *Bar {
	return &Bar{out: w, bar: progressbar.NewOptions(steps,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(description),
		progressbar.OptionSetWidth(30),
		progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)}
}

// IsTerminal reports whether w is a terminal.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Step counts one step as done.
func (b *Bar) Step() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.bar != nil {
		_ = b.bar.Add(1)
	}
}

// Printf writes whole lines to w, above the bar.
func (b *Bar) Printf(w io.Writer, format string, args ...any) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.bar != nil && !b.bar.IsFinished() {
		_ = b.bar.Clear()
		defer fmt.Fprint(b.out, b.bar.String())
	}
	return fmt.Fprintf(w, format, args...)
}

// Close takes the bar off the screen.
func (b *Bar) Close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.bar != nil {
		_ = b.bar.Clear()
		b.bar = nil
	}
}
