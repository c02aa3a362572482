// Segment splits pictures into the regions a person would draw, and writes a mask and an overlay for each.
//
// Usage:
//
//	segment IMAGE|FOLDER... [flags]
//	segment remove-background PICTURE|FOLDER... [flags]
//	segment edit [IMAGE|FOLDER...] [flags]
//	segment bench [FOLDER] [flags]
//	segment graph spectrum|cut|draw|resistance|sparsify|tree|color GRAPH [flags]
//
// Run segment --help for the flags.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/background"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edit"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/graph"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/plain"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
)

const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// grace is how long interrupted work has to stop by itself. Decoders and encoders do not watch for it.
const grace = 300 * time.Millisecond

func main() {
	cli.ExpectHeap(math.MaxInt64)
	ctx, cancel := context.WithCancel(context.Background())
	onInterrupt(cancel)
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// onInterrupt has Ctrl-C call cancel, and end the process shortly after.
func onInterrupt(cancel func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel()
		time.Sleep(grace)
		safefile.Abandon(func() {
			fmt.Fprintln(os.Stderr, "segment: interrupted")
			os.Exit(exitInterrupted)
		})
	}()
}

// run carries out a command line and returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := plain.NewCommand()
	root.AddCommand(background.NewCommand(), edit.NewCommand(), bench.NewCommand(), graph.NewCommand())
	root.Version, root.SilenceErrors, root.SilenceUsage = cli.Version(), true, true
	root.SetFlagErrorFunc(cli.ExplainFlagError)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitDone
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "segment: interrupted")
		return exitInterrupted
	case errors.Is(err, cli.ErrReported):
		return exitFailed
	case errors.As(err, new(cli.UsageError)):
		fmt.Fprintf(stderr, "segment: %s (see %s --help)\n", cli.OneLine(advice.Message(err)), cmd.CommandPath())
		return exitUsage
	}
	fmt.Fprintf(stderr, "segment: %s\n", cli.OneLine(advice.Message(err)))
	return exitFailed
}
