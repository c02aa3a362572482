// Package progress shows how far a long run has come.
package progress

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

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
		b.steps = b.draw(int64(steps), description)
	}
	return b
}

func (b *Bar) draw(total int64, description string, options ...progressbar.Option) *progressbar.ProgressBar {
	return progressbar.NewOptions64(total, append([]progressbar.Option{
		progressbar.OptionSetWriter(b.out),
		progressbar.OptionSetDescription(description),
		progressbar.OptionSetWidth(30),
		progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	}, options...)...)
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
	if b.steps != nil {
		_ = b.steps.Add(1)
	}
}

// Transfer shows how many bytes of a download have come, in place of the steps until CloseTransfer.
func (b *Bar) Transfer(done, total int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.out == nil {
		return
	}
	if b.transfer == nil || done < b.transfer.State().CurrentNum { // A download may start again.
		erase(cmp.Or(b.transfer, b.steps))
		b.transfer = b.draw(total, "downloading",
			progressbar.OptionShowBytes(true), progressbar.OptionSetWidth(15), progressbar.OptionThrottle(100*time.Millisecond))
	}
	_ = b.transfer.Set64(done)
}

// CloseTransfer brings the steps back.
func (b *Bar) CloseTransfer() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.transfer != nil {
		erase(b.transfer)
		b.transfer = nil
		b.redraw()
	}
}

// Printf writes whole lines to w, above the bar.
func (b *Bar) Printf(w io.Writer, format string, args ...any) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	erase(cmp.Or(b.transfer, b.steps))
	defer b.redraw()
	return fmt.Fprintf(w, format, args...)
}

// Close takes the bar off the screen.
func (b *Bar) Close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	erase(b.steps)
	b.steps = nil
}

func (b *Bar) redraw() {
	if shown := cmp.Or(b.transfer, b.steps); shown != nil && !shown.IsFinished() {
		fmt.Fprint(b.out, shown.String())
	}
}

func erase(bar *progressbar.ProgressBar) {
	if bar != nil && !bar.IsFinished() {
		_ = bar.Clear()
	}
}
