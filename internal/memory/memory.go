// Package memory tells how much memory the process may still take, and shares it out among jobs.
package memory

import (
	"context"
	"fmt"
	"math"

	"golang.org/x/sync/semaphore"
)

// unknown stands for a limit that the system does not tell.
const unknown = math.MaxInt

// Available returns the number of bytes that the process can still take before it fails, is killed or swaps.
func Available() int64 { return max(0, min(available(), unknown)) }

// Budget lets jobs run side by side while their needs together fit in it.
type Budget struct {
	total, shared int64
	free          *semaphore.Weighted
}

// NewBudget returns a budget of total bytes. One job may need it all. Several share half of it, because each
// leaves garbage that is collected only while the next is running.
func NewBudget(total int64) *Budget {
	shared := max(1, total/2)
	return &Budget{total: total, shared: shared, free: semaphore.NewWeighted(shared)}
}

// A reservation is one job's part of a budget.
type reservation struct {
	*Budget
	base, held int64
}

type reservationKey struct{}

// Reserve waits until a job of the given need may start. It returns a context for the job's calls of [Claim], and the
// function that ends it. It returns a *Shortage at once if the job can never fit.
func (b *Budget) Reserve(ctx context.Context, bytes int64) (_ context.Context, release func(), err error) {
	r := &reservation{Budget: b, base: max(bytes, 0)}
	if err := r.grow(ctx, 0); err != nil {
		return nil, nil, err
	}
	return context.WithValue(ctx, reservationKey{}, r), func() { b.free.Release(r.held) }, nil
}

// grow gives up what the job holds before it waits, or two jobs could wait for each other.
func (r *reservation) grow(ctx context.Context, extra int64) error {
	if r.base+extra > r.total {
		return &Shortage{Need: r.base + extra, Have: r.total}
	}
	bytes := min(r.base+extra, r.shared)
	if bytes <= r.held {
		return nil
	}
	r.free.Release(r.held)
	r.held = 0
	if err := r.free.Acquire(ctx, bytes); err != nil {
		return err
	}
	r.held = bytes
	return nil
}

// Claim is for a need that shows only once the work is under way. In a job with a reservation it waits until so many more
// bytes are free. Elsewhere it returns a *Shortage if they are not.
func Claim(ctx context.Context, bytes int64) error {
	const notWorthAsking = 128 << 20
	if r, ok := ctx.Value(reservationKey{}).(*reservation); ok {
		return r.grow(ctx, bytes)
	}
	if bytes > notWorthAsking && bytes > Available() {
		return &Shortage{Need: bytes, Have: Available()}
	}
	return nil
}

// Shortage is the error for work that needs more bytes of memory than there are.
type Shortage struct{ Need, Have int64 }

func (s *Shortage) Error() string {
	return fmt.Sprintf("needs about %s of memory but %s is available", format(s.Need), format(s.Have))
}

func format(bytes int64) string {
	if bytes >= 1e9 {
		return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
	}
	return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
}
