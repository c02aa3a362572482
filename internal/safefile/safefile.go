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

// unfinished holds the temporary files of the writes under way.
var unfinished = struct {
	sync.Mutex
	files map[*os.File]bool
}{files: map[*os.File]bool{}}

// Write passes a buffered writer to write, and puts what it wrote at path if all went well. The bytes go to a
// hidden file in the same folder, which is then renamed, so neither a kill nor a full disk leaves half a file
// at path, and several processes may write the same one. It does not wait for the disk.
func Write(path string, write func(io.Writer) error) error {
	file, err := create(filepath.Dir(path))
	if err != nil {
		return describe(path, err)
	}
	renamed := false
	defer func() { release(file, renamed) }()

	buffered := bufio.NewWriterSize(file, 32<<10)
	if err := write(buffered); err != nil {
		return describe(path, err)
	}
	if err := buffered.Flush(); err != nil {
		return describe(path, err)
	}
	if err := file.Close(); err != nil {
		return describe(path, err)
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return describe(path, err)
	}
	renamed = true
	return nil
}

// Abandon removes the temporary files of the writes under way and calls exit, during which no write can begin.
// It is for a program that is about to end without waiting for them.
func Abandon(exit func()) {
	unfinished.Lock()
	defer unfinished.Unlock()
	for file := range unfinished.files {
		discard(file)
	}
	exit()
}

// create differs from os.CreateTemp in leaving the permissions to the user's umask.
func create(dir string) (*os.File, error) {
	unfinished.Lock()
	defer unfinished.Unlock()
	name := filepath.Join(dir, fmt.Sprintf(".segment-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		unfinished.files[file] = true
	}
	return file, err
}

func release(file *os.File, renamed bool) {
	if !renamed {
		discard(file)
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	delete(unfinished.files, file)
}

func discard(file *os.File) {
	file.Close()
	os.Remove(file.Name())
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
