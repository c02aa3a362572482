package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestInOrderKeepsTheOrderOfSlowAndQuickWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var got []int
		start := time.Now()
		inOrder(t.Context(), 4, 2, func(i int) int {
			time.Sleep([]time.Duration{3, 1, 1, 1}[i] * time.Second)
			return i
		}, func(i int) { got = append(got, i) })
		// On the test's own clock, one worker does the three quick items while the other does the slow one.
		if !slices.Equal(got, []int{0, 1, 2, 3}) || time.Since(start) != 3*time.Second {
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
