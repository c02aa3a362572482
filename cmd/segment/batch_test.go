package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spectralseg/spectralseg/internal/parallel"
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

func TestAnInterruptedRunStartsNothing(t *testing.T) {
	dir := t.TempDir()
	picture := filepath.Join(dir, "a.pgm")
	if err := os.WriteFile(picture, []byte("P5 2 1 255 az"), 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	code := run(ctx, []string{picture, "-o", dir}, io.Discard, io.Discard)
	if entries, _ := os.ReadDir(dir); code != exitInterrupted || len(entries) != 1 {
		t.Errorf("exit code %d, files %v", code, entries)
	}
}

func TestAPanicFailsOnePictureAlone(t *testing.T) {
	inBenchFolder(t, "a.png", "b.png")
	usual := usualOutputs
	defer func() { usualOutputs = usual }()
	usualOutputs = append(slices.Clone(usual), output{suffix: ".faulty", write: func(w *writer, _ string) error {
		if w.name == "a.png" {
			parallel.For(8, func(int) { panic("a bug") })
		}
		return nil
	}})
	var stdout, stderr strings.Builder
	code := run(t.Context(), []string{"a.png", "b.png", "--method", "otsu"}, &stdout, &stderr)
	if code != exitFailed || !strings.HasPrefix(stdout.String(), "b.png: ") || !strings.HasPrefix(stderr.String(), "segment: a.png: internal error") {
		t.Errorf("exit code %d; printed %q and %q", code, stdout.String(), stderr.String())
	}
}
