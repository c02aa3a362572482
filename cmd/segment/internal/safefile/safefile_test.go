package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// wantOnly checks that the folder of path holds nothing but that file, with the given content.
func wantOnly(t *testing.T, path, content string) {
	t.Helper()
	entries, _ := os.ReadDir(filepath.Dir(path))
	if data, err := os.ReadFile(path); err != nil || string(data) != content || len(entries) != 1 {
		t.Errorf("read %d bytes (%v) in a folder of %v, want %q alone", len(data), err, entries, content)
	}
}

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func TestOnlyAWholeWriteReplacesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	for _, content := range []string{"first", "second"} {
		if err := Write(path, text(content)); err != nil {
			t.Fatal(err)
		}
		wantOnly(t, path, content)
	}
	full := errors.New("disk full")
	err := Write(path, func(w io.Writer) error { return errors.Join(text(strings.Repeat("x", 1<<17))(w), full) })
	if !errors.Is(err, full) {
		t.Errorf("got error %v", err)
	}
	wantOnly(t, path, "second")

	err = Write(path, func(w io.Writer) error {
		Abandon(func() { wantOnly(t, path, "second") })
		return text("third")(w)
	})
	if err == nil {
		t.Error("an abandoned write succeeded")
	}
	wantOnly(t, path, "second")
}

func TestErrorsNameTheFileAskedFor(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{filepath.Join(dir, "missing", "out"), dir} {
		if err := Write(path, text("x")); err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("writing %s: %v", path, err)
		}
	}
}
