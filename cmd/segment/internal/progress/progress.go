// Package progress shows how far a long run has come.
package progress

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Bar is a progress bar with the time left. It is safe for concurrent use.
type Bar struct {
	mu       sync.Mutex
	out      io.Writer                // nil when nothing is drawn
	steps    *progressbar.ProgressBar // nil for a single step
	transfer *progressbar.ProgressBar // drawn in place of steps, unless nil
}

// New returns a bar of the given number of steps on w. It is drawn only if w is a terminal, and a single step not
// even there; otherwise Printf is the only method that does anything.
func New(w io.Writer, steps int, description string) *Bar {
	if !IsTerminal(w) {
		return &Bar{}
	}
	return newDrawn(w, steps, description)
}

func newDrawn(w io.Writer, steps int, description string) *Bar {
	b := &Bar{out: w}
	if steps > 1 {
		b.steps = b.newMeter(int64(steps), description)
	}
	return b
}

// newMeter keeps within 80 columns, since a line that wraps cannot be erased.
func (b *Bar) newMeter(total int64, description string) *progressbar.ProgressBar {
	return progressbar.NewOptions64(total, progressbar.OptionSetWriter(b.out), progressbar.OptionSetDescription(description),
		progressbar.OptionSetWidth(24), progressbar.OptionShowCount(), progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish())
}

// IsTerminal reports whether w is a terminal.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Step counts one step as done.
func (b *Bar) Step() {
	b.change(func() {
		if b.steps != nil {
			_ = b.steps.Add(1)
		}
	})
}

// Transfer shows how many bytes of a download have come, in place of the steps until CloseTransfer.
func (b *Bar) Transfer(done, total int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.out == nil || total < 1e6 {
		return
	}
	if b.transfer == nil {
		b.erase()
		b.transfer = b.newMeter(total/1e6, "downloading, MB")
	}
	_ = b.transfer.Set64(done / 1e6)
}

// CloseTransfer brings the steps back.
func (b *Bar) CloseTransfer() { b.change(func() { b.transfer = nil }) }

// Printf writes whole lines to w, above the bar.
func (b *Bar) Printf(w io.Writer, format string, args ...any) (n int, err error) {
	b.change(func() { n, err = fmt.Fprintf(w, format, args...) })
	return n, err
}

// Close takes the bar off the screen.
func (b *Bar) Close() { b.change(func() { b.steps, b.transfer = nil, nil }) }

// change erases the bar, and afterwards draws whichever is then to be shown.
func (b *Bar) change(apply func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.erase()
	apply()
	if shown := cmp.Or(b.transfer, b.steps); shown != nil && !shown.IsFinished() {
		_ = shown.RenderBlank()
	}
}

func (b *Bar) erase() {
	if shown := cmp.Or(b.transfer, b.steps); shown != nil {
		_ = shown.Clear()
	}
}
