package measure

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/samples"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// writingBytesPerPixel is the memory that a mask, its picture and two overlays take while they are written.
const writingBytesPerPixel = 12

// An Input is a picture file, on disk or embedded.
type Input struct {
	File   string // the file's own name
	Name   string // the NAME in its outputs
	Path   string // empty for an embedded file
	Credit string
	data   []byte
}

// Samples lists the embedded sample pictures.
func Samples() []Input {
	var all []Input
	for _, s := range samples.All() {
		all = append(all, Input{File: s.Name, Name: stem(s.Name), Credit: s.Credit + " · " + s.Licence, data: s.Data})
	}
	return all
}

// Folder lists the pictures in dir, but not in its subfolders.
func Folder(dir string) ([]Input, error) {
	found, err := inputs.Folder(dir, false)
	if err != nil {
		return nil, folderError(dir, err)
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s: no pictures in this folder", dir)
	}
	all := make([]Input, len(found))
	for i, in := range found {
		all[i] = Input{File: filepath.Base(in.Path), Name: in.Name, Path: in.Path}
	}
	return all, nil
}

func folderError(dir string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", dir, err)
}

func stem(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }

func (in Input) decode(ctx context.Context, opts imagefile.Options, available int64) (file *imagefile.Picture, err error) {
	if in.Path == "" {
		file, err = imagefile.Decode(ctx, bytes.NewReader(in.data), opts)
	} else {
		file, err = readIfItFits(ctx, in.Path, opts, available)
	}
	return file, err
}

func readIfItFits(ctx context.Context, path string, opts imagefile.Options, available int64) (*imagefile.Picture, error) {
	source, err := imagefile.Open(path)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	header, err := source.Header(ctx, opts)
	if err != nil {
		return nil, err
	}
	if need := header.Memory + writingBytesPerPixel*int64(header.Width)*int64(header.Height); need > available {
		return nil, fmt.Errorf("the picture %w; shrink or crop it first", &memory.Shortage{Need: need, Have: available})
	}
	return source.Read(ctx, opts)
}

// HasWork reports whether any input starts like a picture that can be read.
func (c *Config) HasWork(ctx context.Context) bool {
	return slices.ContainsFunc(c.Inputs, func(in Input) bool {
		if in.Path == "" {
			return true
		}
		source, err := imagefile.Open(in.Path)
		if err != nil {
			return false
		}
		defer source.Close()
		_, err = source.Header(ctx, c.Reading)
		return err == nil
	})
}

// filesRead lists the pictures, their references and the model.
func (c *Config) filesRead() []string {
	read := slices.Clone(c.ModelFiles)
	for _, in := range c.Inputs {
		if in.Path != "" {
			read = append(read, in.Path)
		}
		if c.Truth != nil {
			read = append(read, c.Truth.files[in.Name]...)
		}
	}
	return read
}

// CheckOutput makes sure that the run can neither overwrite what it reads nor read what it wrote: no picture or
// reference may be one of the named documents in c.Dir, or lie in a subfolder that the run fills.
func (c *Config) CheckOutput(documents []string) error {
	read := c.filesRead()
	for _, name := range slices.Concat(c.folders(), documents) {
		written := filepath.Join(c.Dir, name)
		info, err := os.Stat(written)
		if err != nil {
			continue
		}
		if i := slices.IndexFunc(read, func(path string) bool { return isOrIsIn(path, info) }); i >= 0 {
			return fmt.Errorf("the report would write to %s, but that is where the input %s is; choose another -o", written, read[i])
		}
	}
	return nil
}

// isOrIsIn reports whether the file at path, or the one it links to, is place or lies directly in it.
func isOrIsIn(path string, place fs.FileInfo) bool {
	candidates := []string{path, filepath.Dir(path)}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		candidates = append(candidates, filepath.Dir(target))
	}
	return slices.ContainsFunc(candidates, func(candidate string) bool {
		info, err := os.Stat(candidate)
		return err == nil && os.SameFile(info, place)
	})
}
