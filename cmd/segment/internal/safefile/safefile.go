// Package safefile writes files so that a reader finds either the whole of one or none of it.
package safefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// unfinished holds the hidden files of the writes under way.
var unfinished = struct {
	sync.Mutex
	files map[string]*os.File
}{files: map[string]*os.File{}}

// Write passes a buffered writer to write, and puts what it wrote at path if all went well. The bytes go to a
// hidden file in the same folder, which is then renamed, so neither a kill nor a full disk leaves half a file
// at path, and several processes may write the same one. It does not wait for the disk.
//
// Where the system allows, the hidden file has no name at all until it is whole, so a kill leaves nothing.
//
// A file that is replaced keeps its permissions. If path is a symbolic link, the link stays and its target is written.
func Write(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	switch {
	case err == nil && !old.Mode().IsRegular():
		err = writeInPlace(path, write) // A device or a pipe must not be replaced.
	case err == nil || errors.Is(err, fs.ErrNotExist):
		err = writeAndRename(followLinks(path), old, write)
	}
	if err != nil {
		return describe(path, err)
	}
	return nil
}

// followLinks returns the file that path leads to, which need not exist.
func followLinks(path string) string {
	const longestChain = 255
	for range longestChain {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			target = beside(path, target)
		}
		path = target
	}
	return path
}

// beside returns the path of name in the folder of path. Joining would drop each "..", which after a link leads
// elsewhere than its spelling suggests.
func beside(path, name string) string {
	dir, _ := filepath.Split(path)
	return dir + name
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	return writeBuffered(file, write)
}

func writeBuffered(file *os.File, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(file, 32<<10)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// writeAndRename replaces old, which is nil if there is no file at path.
func writeAndRename(path string, old fs.FileInfo, write func(io.Writer) error) error {
	hidden := beside(path, fmt.Sprintf(".segment-%016x.tmp", rand.Uint64()))
	file, link, err := create(hidden)
	if err != nil {
		return err
	}
	defer release(hidden)
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // Some file systems have no permissions.
	}
	if err := writeBuffered(file, write); err != nil {
		return err
	}
	for _, step := range []func() error{link, file.Close} {
		if err := step(); err != nil {
			return err
		}
	}
	return os.Rename(hidden, path)
}

// Abandon removes the hidden files of the writes under way and calls exit, during which no write can begin.
// It is for a program that is about to end without waiting for them.
func Abandon(exit func()) {
	unfinished.Lock()
	defer unfinished.Unlock()
	for name := range unfinished.files {
		discard(name)
	}
	exit()
}

// create returns a new file that has the given name once link has been called. Unlike os.CreateTemp it leaves
// the permissions to the user's umask.
func create(name string) (file *os.File, link func() error, err error) {
	unfinished.Lock()
	defer unfinished.Unlock()
	if file, link = createUnnamed(name); file == nil {
		if file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return nil, nil, err
		}
		link = func() error { return nil }
	}
	unfinished.files[name] = file
	return file, link, nil
}

// release removes the hidden file, unless it has been renamed.
func release(name string) {
	unfinished.Lock()
	defer unfinished.Unlock()
	discard(name)
	delete(unfinished.files, name)
}

func discard(name string) {
	unfinished.files[name].Close()
	os.Remove(name)
}

// describe names the file that the user asked for in place of the temporary one.
func describe(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
