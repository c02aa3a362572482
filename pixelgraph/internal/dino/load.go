package dino

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/kernel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

// Load opens a model.safetensors, or a folder that holds one. An error is one line that names the file and the cause.
// The file stays mapped until the Model is collected, and should not be rewritten meanwhile.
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
	var m *Model
	err = survivingFaults(func() (err error) {
		m, err = parse(data)
		return err
	})
	if err != nil {
		release()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	m.path = path
	runtime.AddCleanup(m, func(release func()) { release() }, release)
	return m, nil
}

func parse(data []byte) (*Model, error) {
	file, err := tensorfile.Parse(data)
	if err != nil {
		return nil, err
	}
	m, tensors, err := assemble(file)
	if err != nil {
		return nil, fmt.Errorf("not the weights of DINOv2-small: %w", err)
	}
	// This also brings the file's pages in, on all cores.
	names := slices.Sorted(maps.Keys(tensors))
	return m, forEach(len(names), func(i int) error {
		if !kernel.Finite(tensors[names[i]]) {
			return fmt.Errorf("the file is damaged: tensor %q holds NaN or infinity", names[i])
		}
		return nil
	})
}

// forEach calls body for each i in [0, n) in parallel, and returns the error of the least i. body may read a mapped file.
func forEach(n int, body func(i int) error) error {
	errs := make([]error, n)
	parallel.For(n, func(i int) { errs[i] = survivingFaults(func() error { return body(i) }) })
	return cmp.Or(errs...)
}
