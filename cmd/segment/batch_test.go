package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"testing"
)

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
