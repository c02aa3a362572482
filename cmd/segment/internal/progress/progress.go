// Package progress shows how far a long run has come.
package progress

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"golang.org/x/term"
)

// Bar is a progress bar with the time left. It is safe for concurrent use.
type Bar struct {
	mu       sync.Mutex
	out      io.Writer // nil when nothing is drawn
	steps    *meter    // nil for a single step
	transfer *meter    // drawn in place of steps, unless nil
	shown    string    // the line on the screen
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
		b.steps = &meter{description: description, total: int64(steps), start: time.Now()}
	}
	b.redraw()
	return b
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
			b.steps.done++
		}
	})
}

// Transfer shows how many bytes of a download have come, in place of the steps until CloseTransfer.
func (b *Bar) Transfer(done, total int64) {
	b.change(func() {
		if b.transfer == nil || done < b.transfer.done { // A download may start again.
			b.transfer = &meter{description: "downloading", total: total, inBytes: true, start: time.Now()}
		}
		b.transfer.done = done
	})
}

// CloseTransfer brings the steps back.
func (b *Bar) CloseTransfer() { b.change(func() { b.transfer = nil }) }

// Printf writes whole lines to w, above the bar.
func (b *Bar) Printf(w io.Writer, format string, args ...any) (n int, err error) {
	b.change(func() {
		b.show("")
		n, err = fmt.Fprintf(w, format, args...)
	})
	return n, err
}

// Close takes the bar off the screen.
func (b *Bar) Close() { b.change(func() { b.steps, b.transfer = nil, nil }) }

func (b *Bar) change(apply func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	apply()
	b.redraw()
}

func (b *Bar) redraw() {
	if b.out != nil {
		b.show(cmp.Or(b.transfer, b.steps).line(time.Now()))
	}
}

// show replaces the line on the screen. It erases with spaces, which every terminal understands.
func (b *Bar) show(line string) {
	if line != b.shown {
		fmt.Fprint(b.out, "\r"+strings.Repeat(" ", utf8.RuneCountInString(b.shown))+"\r"+line)
		b.shown = line
	}
}
