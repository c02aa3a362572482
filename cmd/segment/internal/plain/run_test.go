package plain

import (
	"errors"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

func TestAPanicFailsOnePictureAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.pgm", "b.pgm"} {
		if err := os.WriteFile(name, []byte("P5 2 1 255 az"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var f job.Flags
	var stdout, stderr strings.Builder
	cmd := new(cobra.Command)
	f.Add(cmd, new(gatherFlags).add)
	cmd.SetContext(t.Context())
	cmd.SetOut(&stdout)
	cmd.SetErr(&stderr)
	j, err := f.NewJob(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var once sync.Once
	f.Jobs, j.Model = 1, func() (*pixelgraph.Model, error) {
		once.Do(func() { parallel.For(8, func(int) { panic("a bug") }) })
		return nil, nil
	}
	ctx, b, err := batch.Start(cmd, f.Flags, nil, []string{"."}, j.Protected)
	if j.Budget = b.Budget; err == nil {
		err = (&run{Job: j, batch: b, modes: map[pixelgraph.Mode]int{}}).all(ctx, gatherFlags{})
	}
	if !errors.Is(err, cli.ErrReported) || !strings.HasPrefix(stdout.String(), "b.pgm: ") || !strings.HasPrefix(stderr.String(), "segment: a.pgm: internal error") {
		t.Errorf("got %v; printed %q and %q", err, stdout.String(), stderr.String())
	}
}
