package dino

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

// Load opens a model.safetensors, or a folder that holds one. An error is one line that names the file and the cause.
// The Model has no further need of the file.
func Load(path string) (*Model, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "model.safetensors")
	}
	data, release, err := mapFile(path)
	if err != nil {
		if named, ok := errors.AsType[*fs.PathError](err); ok {
			err = named.Err
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	defer release()
	var m *Model
	err = survivingFaults(func() (err error) {
		m, err = parse(data)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	m.path = path
	return m, nil
}

func parse(data []byte) (*Model, error) {
	file, err := tensorfile.Parse(data)
	if err != nil {
		return nil, err
	}
	r := &reader{file: file, taken: map[string]bool{}}
	m, err := assemble(r)
	if err != nil {
		return nil, fmt.Errorf("not the weights of DINOv2-small: %w", err)
	}
	return m, forEach(len(r.jobs), func(i int) error { return survivingFaults(r.jobs[i]) })
}

// forEach calls body for each i in [0, n) in parallel, and returns the error of the least i.
func forEach(n int, body func(i int) error) error {
	errs := make([]error, n)
	parallel.For(n, func(i int) { errs[i] = body(i) })
	return cmp.Or(errs...)
}
