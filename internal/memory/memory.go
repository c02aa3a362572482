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

// Reserve waits until a job of the given need may start, and returns the function that ends it.
// It returns a *Shortage at once if the job can never fit.
func (b *Budget) Reserve(ctx context.Context, bytes int64) (release func(), err error) {
	if bytes > b.total {
		return nil, &Shortage{Need: bytes, Have: b.total}
	}
	bytes = min(max(bytes, 0), b.shared)
	if err := b.free.Acquire(ctx, bytes); err != nil {
		return nil, err
	}
	return func() { b.free.Release(bytes) }, nil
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
