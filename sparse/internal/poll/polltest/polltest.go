// Package polltest counts how often code looks at its context.
package polltest

import (
	"context"
	"sync/atomic"
	"time"
)

// Context counts the calls of Err. The zero value is never cancelled.
type Context struct {
	// CancelAt, unless zero, is the first call that reports cancellation, counted from 1.
	CancelAt int64
	Polls    atomic.Int64
}

// Err implements [context.Context].
func (c *Context) Err() error {
	if polls := c.Polls.Add(1); c.CancelAt > 0 && polls >= c.CancelAt {
		return context.Canceled
	}
	return nil
}

// Done implements [context.Context]. Only Err tells of cancellation.
func (*Context) Done() <-chan struct{} { return nil }

// Deadline implements [context.Context].
func (*Context) Deadline() (time.Time, bool) { return time.Time{}, false }

// Value implements [context.Context].
func (*Context) Value(any) any { return nil }
