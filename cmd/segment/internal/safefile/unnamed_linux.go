package safefile

import (
	"fmt"
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// createUnnamed returns a file that vanishes with the process unless link gives it the name,
// or nil if the file system has no such files.
func createUnnamed(name string) (file *os.File, link func() error) {
	file, err := os.OpenFile(beside(name, "."), os.O_RDWR|unix.O_TMPFILE, 0o666)
	if err != nil {
		return nil, nil
	}
	return file, func() error {
		handle := fmt.Sprintf("/proc/self/fd/%d", file.Fd())
		if unix.Linkat(unix.AT_FDCWD, handle, unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW) == nil {
			return nil
		}
		return copyTo(name, file) // Some sandboxes have no /proc, or forbid links.
	}
}

func copyTo(name string, source *os.File) error {
	if _, err := source.Seek(0, io.SeekStart); err != nil {
		return err
	}
	info, err := source.Stat()
	if err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, info.Mode().Perm())
	if err != nil {
		return err
	}
	_ = file.Chmod(info.Mode().Perm()) // The umask may have taken some away.
	if _, err := io.Copy(file, source); err != nil {
		file.Close()
		return err
	}
	return file.Close()
}
