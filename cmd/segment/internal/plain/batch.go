package plain

import (
	"context"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// A batch is a job under way on the inputs.
type batch struct {
	*job.Job
	asJSON    bool
	teachings []examples.Teaching // for each k, with --mode classes
}

// run does the job for every picture that paths name. One that fails does not stop the rest.
func (j *batch) run(cmd *cobra.Command, paths []string, f job.Flags) error {
	if j.Examples != nil { // A pattern such as *.png catches them.
		paths = slices.DeleteFunc(paths, func(path string) bool { return len(paths) > 1 && strings.HasSuffix(path, inputs.StrokesSuffix) })
	}
	pictures := inputs.Expand(paths, f.Recursive)
	for _, in := range pictures {
		j.Protected.Add(in.Path)
	}
	for _, path := range f.Model.Files() {
		j.Protected.Add(path)
	}
	ctx, stop := context.WithCancelCause(cmd.Context())
	defer stop(nil)
	out := newPrinter(cmd, j, len(pictures), f.JSON)
	defer out.bar.Close()

	available := memory.Available()
	if f.Model.Wanted() {
		available = max(0, available-download.DINOv2.Size) // All pictures share the one copy.
		// A download waits until some picture needs it. Without the model none can be done, so the run ends.
		j.Model = sync.OnceValues(func() (*pixelgraph.Model, error) {
			model, err := f.Model.Load(ctx, out.stderr, out.bar)
			if err != nil {
				stop(err)
				return nil, context.Canceled
			}
			return model, nil
		})
	}
	if f.Model.Path != "" {
		if _, err := j.Model(); err != nil {
			return context.Cause(ctx)
		}
	}
	if err := cli.MakeFolder(j.Dir); err != nil {
		return err
	}
	j.Budget = memory.NewBudget(available)
	// Near the limit the collector must run sooner than the doubling of the heap.
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), available/10*9))

	if j.Settings.Classes {
		if err := j.findClasses(ctx, pictures, f.Jobs, out); err != nil {
			return err
		}
	}
	inOrder(ctx, len(pictures), f.Jobs, func(i int, tell func(outcome)) { j.process(ctx, pictures[i], tell) }, out.print)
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
