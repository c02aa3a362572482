//go:build unix

package safefile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAReplacedFileKeepsItsPermissions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	for _, mode := range []fs.FileMode{0o600, 0o666, 0o444} {
		if err := errors.Join(Write(path, text("old")), os.Chmod(path, mode), Write(path, text("new"))); err != nil {
			t.Fatal(err)
		}
		wantOnly(t, path, "new")
		if info, _ := os.Stat(path); info.Mode() != mode {
			t.Errorf("%v became %v", mode, info.Mode())
		}
	}
}

func TestLinksStayAndTheirTargetIsWritten(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(os.MkdirAll("deep/real", 0o777), os.Mkdir("deep/store", 0o777), os.Symlink("deep/real", "folder"),
		os.Symlink("../store/file", "folder/second"), os.Symlink("folder/second", "first"), os.Symlink("loop", "loop"))
	if err != nil {
		t.Fatal(err)
	}
	for _, content := range []string{"made", "replaced"} {
		if err := Write("first", text(content)); err != nil {
			t.Fatal(err)
		}
		wantOnly(t, "deep/store/file", content)
	}
	if err := Write("loop", text("x")); err == nil {
		t.Error("a link to itself was written")
	}
}

func TestAPipeIsWrittenToAndNotReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(unix.Mkfifo("pipe", 0o666), os.Symlink("pipe", "link")); err != nil {
		t.Skip(err)
	}
	reader, err := os.OpenFile("pipe", os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	if err := Write("link", text("through")); err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(reader); string(got) != "through" {
		t.Errorf("read %q, %v", got, err)
	}
}
