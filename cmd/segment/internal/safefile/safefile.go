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
	var g Group
	defer g.Discard()
	if err := g.Write(path, write); err != nil {
		return err
	}
	return g.Commit()
}

// CopyOf returns a write function that copies the file at path.
func CopyOf(path string) func(io.Writer) error {
	return func(w io.Writer) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		_, err = io.Copy(w, file)
		return err
	}
}

// A File is [Write] for bytes that come over time. It must be committed or discarded.
type File struct {
	Path string

	buffered       *bufio.Writer
	file           *os.File
	hidden, target string // empty for a device or a pipe, which must not be replaced
	link           func() error
}

// Create starts a file that will take the place of any at path.
func Create(path string) (*File, error) {
	f := &File{Path: path, link: func() error { return nil }}
	old, err := os.Stat(path)
	switch {
	case err == nil && !old.Mode().IsRegular():
		f.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	case err == nil || errors.Is(err, fs.ErrNotExist):
		f.target = followLinks(path)
		f.hidden = beside(f.target, fmt.Sprintf(".segment-%016x.tmp", rand.Uint64()))
		if f.file, f.link, err = create(f.hidden); err == nil && old != nil {
			_ = f.file.Chmod(old.Mode().Perm()) // Some file systems have no permissions.
		}
	}
	if err != nil {
		return nil, describe(path, err)
	}
	f.buffered = bufio.NewWriterSize(f.file, 32<<10)
	return f, nil
}

// Write keeps its first error for Commit too.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.buffered.Write(p)
	return n, describe(f.Path, err)
}

// Commit puts the file in its place.
func (f *File) Commit() error {
	if err := f.finish(); err != nil {
		return err
	}
	return f.rename()
}

func (f *File) finish() error {
	for _, step := range []func() error{f.buffered.Flush, f.link, f.file.Close} {
		if err := step(); err != nil {
			return describe(f.Path, err)
		}
	}
	f.buffered = nil
	return nil
}

func (f *File) rename() error {
	defer f.Discard()
	if f.hidden == "" {
		return nil
	}
	return describe(f.Path, os.Rename(f.hidden, f.target))
}

// Discard removes the hidden file, unless it has been committed.
func (f *File) Discard() {
	unfinished.Lock()
	defer unfinished.Unlock()
	if f.file.Close(); unfinished.files[f.hidden] != nil {
		discard(f.hidden)
		delete(unfinished.files, f.hidden)
	}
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

func discard(name string) {
	unfinished.files[name].Close()
	os.Remove(name)
}

// describe names the file that the user asked for in place of the temporary one.
func describe(path string, err error) error {
	if err == nil || errors.As(err, new(described)) {
		return err
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return described{fmt.Errorf("cannot write %s: %w", path, err)}
}

type described struct{ error }

func (d described) Unwrap() error { return d.error }
