// Package poll lets a loop watch its context by the work done, however that is spread over its steps.
package poll

import "context"

// Interval is the work between two looks at the context, in entries visited: well under a millisecond.
const Interval = 1 << 16

// A Meter counts the work of one goroutine.
type Meter struct {
	ctx  context.Context
	left int
}

// New returns a meter that looks at ctx on first use.
func New(ctx context.Context) *Meter { return &Meter{ctx: ctx} }

// Spend counts a step and its work, and returns the context's error if it is time to look.
func (m *Meter) Spend(work int) error {
	if m.left -= work + 1; m.left >= 0 {
		return nil
	}
	m.left = Interval
	return m.ctx.Err()
}
