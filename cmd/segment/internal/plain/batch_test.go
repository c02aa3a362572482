package plain

import (
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

func TestInOrderKeepsTheOrderOfSlowAndQuickWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var got []int
		start := time.Now()
		inOrder(t.Context(), 4, 2, func(i int, tell func(int)) {
			tell(2 * i)
			time.Sleep([]time.Duration{3, 1, 1, 1}[i] * time.Second)
			tell(2*i + 1)
		}, func(i int) { got = append(got, i) })
		// On the test's own clock, one worker does the three quick items while the other does the slow one.
		if !slices.Equal(got, []int{0, 1, 2, 3, 4, 5, 6, 7}) || time.Since(start) != 3*time.Second {
			t.Errorf("got %v after %v", got, time.Since(start))
		}
	})
}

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
	f.Add(cmd)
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
	err = (&batch{Job: j}).run(cmd, []string{"."}, f)
	if !errors.Is(err, cli.ErrReported) || !strings.HasPrefix(stdout.String(), "b.pgm: ") || !strings.HasPrefix(stderr.String(), "segment: a.pgm: internal error") {
		t.Errorf("got %v; printed %q and %q", err, stdout.String(), stderr.String())
	}
}
