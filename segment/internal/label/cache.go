package label

import (
	"context"
	"time"
)

// A Lock is a mutex whose wait can be cancelled.
type Lock chan struct{}

// NewLock returns one that is free.
func NewLock() Lock { return make(Lock, 1) }

// Do runs work while it holds the lock.
func (l Lock) Do(ctx context.Context, work func() error) error {
	select {
	case l <- struct{}{}:
		defer func() { <-l }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// A Cache keeps a few results, each with the time that it took. It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	lock   Lock
	values map[K]V
	took   map[K]time.Duration
}

// NewCache returns an empty one.
func NewCache[K comparable, V any]() *Cache[K, V] {
	return &Cache[K, V]{NewLock(), map[K]V{}, map[K]time.Duration{}}
}

// Get returns the value for a key. If it need not compute that, it adds the time saved to reused.
func (c *Cache[K, V]) Get(ctx context.Context, key K, reused *time.Duration, compute func() (V, error)) (value V, took time.Duration, err error) {
	const mostKept = 8 // a caller may try any number of seeds
	err = c.lock.Do(ctx, func() (err error) {
		var known bool
		if value, known = c.values[key]; known {
			took = c.took[key]
			*reused += took
			return nil
		}
		start := time.Now()
		if value, err = compute(); err != nil {
			return err
		}
		if took = time.Since(start); len(c.values) == mostKept {
			clear(c.values)
			clear(c.took)
		}
		c.values[key], c.took[key] = value, took
		return nil
	})
	return value, took, err
}
