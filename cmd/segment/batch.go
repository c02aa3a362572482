package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/internal/hugepage"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// firstPictureBytes is about the least memory that a picture takes, which an idle core can make ready meanwhile.
const firstPictureBytes = 20 << 20

// runBatch does the job for every picture that paths name. One that fails does not stop the rest.
func runBatch(cmd *cobra.Command, j *job, paths []string, flags rootFlags) error {
	hugepage.Prefault(firstPictureBytes)
	pictures := inputs.Expand(paths, flags.recursive)
	for _, in := range pictures {
		j.protected.Add(in.Path)
	}
	for _, path := range flags.model.files() {
		j.protected.Add(path)
	}
	ctx, stop := context.WithCancelCause(cmd.Context())
	defer stop(nil)
	out := newPrinter(cmd, j, len(pictures), flags.json)
	defer out.bar.Close()

	available := memory.Available()
	if flags.model.wanted() {
		available = max(0, available-download.DINOv2.Size) // All pictures share the one copy.
		// A download waits until some picture needs it. Without the model none can be done, so the run ends.
		j.model = sync.OnceValues(func() (*pixelgraph.Model, error) {
			model, err := flags.model.load(ctx, out.stderr, out.bar)
			if err != nil {
				stop(err)
				return nil, context.Canceled
			}
			return model, nil
		})
	}
	if flags.model.path != "" {
		if _, err := j.model(); err != nil {
			return context.Cause(ctx)
		}
	}
	if err := makeFolder(j.dir); err != nil {
		return err
	}
	j.budget = memory.NewBudget(available)
	// Near the limit the collector must run sooner than the doubling of the heap.
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), available/10*9))

	inOrder(ctx, len(pictures), flags.jobs, func(i int, tell func(outcome)) { j.process(ctx, pictures[i], tell) }, out.print)
	return out.finish(ctx)
}

// inOrder calls work for 0 to n-1, on several goroutines, and passes what they tell in that order to use.
// It starts nothing new once ctx is done.
func inOrder[T any](ctx context.Context, n, workers int, work func(i int, tell func(T)), use func(T)) {
	var (
		started atomic.Int64
		mu      sync.Mutex
		waiting = map[int][]T{}
		ended   = map[int]bool{}
		current int // the first that has not ended
		running sync.WaitGroup
	)
	deliver := func(i int, end bool, results ...T) {
		mu.Lock()
		defer mu.Unlock()
		waiting[i], ended[i] = append(waiting[i], results...), end
		for ; ; current++ {
			for _, result := range waiting[current] {
				use(result)
			}
			if delete(waiting, current); !ended[current] {
				return
			}
			delete(ended, current)
		}
	}
	for range min(n, workers) {
		running.Go(func() {
			for ctx.Err() == nil {
				i := int(started.Add(1)) - 1
				if i >= n {
					return
				}
				work(i, func(result T) { deliver(i, false, result) })
				deliver(i, true)
			}
		})
	}
	running.Wait()
}

func makeFolder(dir string) error {
	err := os.MkdirAll(dir, 0o777)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot make the folder %s: %w", dir, pathErr.Err)
	}
	return err
}
