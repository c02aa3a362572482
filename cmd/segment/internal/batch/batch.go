// Package batch takes a command through its inputs and their pages, several at a time, and tells of them in order.
package batch

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/flags"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// Flags are those of every command that works on many pictures.
type Flags struct {
	Dir                           string
	Jobs                          int
	Recursive, SkipExisting, JSON bool
	Reading                       *flags.Reading
}

// Add puts -o first among the command's flags, then those that own adds, and then the rest.
func (f *Flags) Add(cmd *cobra.Command, own func()) {
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVarP(&f.Dir, "output", "o", ".", "write to the folder `DIR`, made if missing")
	own()
	set.BoolVar(&f.JSON, "json", false, "print one JSON object a line, and nothing else, on standard output")
	set.BoolVarP(&f.Recursive, "recursive", "r", false, "look in subfolders too, and mirror them in the output folder")
	set.IntVarP(&f.Jobs, "jobs", "j", runtime.GOMAXPROCS(0), "work on `N` pictures at once")
	set.BoolVar(&f.SkipExisting, "skip-existing", false, "pass over pictures whose outputs are all there")
	f.Reading = flags.AddReading(cmd, "take slice, time point or frame `N`, counted from 1, or all of them")
	_ = cmd.MarkFlagDirname("output")
	cli.CompleteWith(cmd, "page", []string{"all"})
}

// Check reports values that make no sense.
func (f *Flags) Check() error {
	switch {
	case f.Jobs < 1:
		return cli.Usagef("--jobs must be at least 1, not %d", f.Jobs)
	case f.Dir == "":
		return cli.Usagef("-o needs the name of a folder")
	}
	return nil
}

// A Batch is one run over the inputs.
type Batch struct {
	*Printer
	Flags  Flags
	Inputs []inputs.Input
	Budget *memory.Budget
	// Model is nil unless one is wanted. A download waits until some picture needs it. If that fails, the run ends.
	Model func() (*pixelgraph.Model, error)

	stop context.CancelCauseFunc
}

// Start lists the pictures that paths name, and protects them. model is nil if none is wanted. The caller must close the batch.
func Start(cmd *cobra.Command, f Flags, model *flags.Model, paths []string, protected *inputs.Places) (context.Context, *Batch, error) {
	ctx, stop := context.WithCancelCause(cmd.Context())
	b := &Batch{Flags: f, Inputs: inputs.Expand(paths, f.Recursive), stop: stop}
	b.Printer = newPrinter(cmd, f, len(b.Inputs))
	for _, in := range b.Inputs {
		protected.Add(in.Path)
	}
	available := memory.Available()
	if model != nil {
		available = max(0, available-download.DINOv2.Size) // All pictures share the one copy.
		b.Model = sync.OnceValues(func() (*pixelgraph.Model, error) {
			loaded, err := model.Load(ctx, b.stderr, b.bar)
			if err != nil {
				stop(err)
				return nil, context.Canceled
			}
			return loaded, nil
		})
		for _, path := range model.Files() {
			protected.Add(path)
		}
		if model.Path != "" {
			_, _ = b.Model()
		}
	}
	if ctx.Err() == nil {
		if err := cli.MakeFolder(f.Dir); err != nil {
			stop(err)
		}
	}
	b.Budget = memory.NewBudget(available)
	// Near the limit the collector must run sooner than the doubling of the heap.
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), available/10*9))
	return ctx, b, context.Cause(ctx)
}

// Close takes the progress bar off the screen.
func (b *Batch) Close() {
	b.bar.Close()
	b.stop(nil)
}

// Run calls work for every page that is wanted, and then, in their order, show. One that fails does not stop the rest,
// and is shown as far as it got. A result should hold no pixels, since it may have to wait its turn.
func Run[T any](ctx context.Context, b *Batch, work func(*Page, *T) error, show func(*Page, *T)) {
	InOrder(ctx, len(b.Inputs), b.Flags.Jobs, func(i int, tell func(func())) {
		b.EachPage(ctx, b.Inputs[i], func(page *Page, err error) {
			result := new(T)
			if err == nil {
				err = crash.Catch(func() error { return work(page, result) })
			}
			tell(func() {
				show(page, result)
				b.count(page, err)
			})
		})
	}, func(show func()) { show() })
}
