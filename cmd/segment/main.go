// Segment splits pictures into the regions a person would draw, and writes a mask and an overlay for each.
//
// Usage:
//
//	segment IMAGE|FOLDER... [flags]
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
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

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
	ballast := prepareHeap()
	code := run(interruptible(), os.Args[1:], os.Stdout, os.Stderr)
	runtime.KeepAlive(ballast)
	os.Exit(code)
}

// interruptible returns a context that Ctrl-C cancels, shortly before it ends the process.
func interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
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
	return ctx
}

// run carries out a command line and returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRootCommand()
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
	case errors.Is(err, errReported):
		return exitFailed
	case errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "segment: %s (see %s --help)\n", oneLine(err.Error()), cmd.CommandPath())
		return exitUsage
	}
	fmt.Fprintf(stderr, "segment: %s\n", oneLine(err.Error()))
	return exitFailed
}
