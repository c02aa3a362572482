// Package tensorfile reads the weights of a network from a safetensors file that is in memory.
package tensorfile

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/nlpodyssey/safetensors"
)

// A file starts with the length of its JSON header, in this many bytes.
const lengthSize = 8

// A File is a set of named tensors. It is safe for concurrent use.
type File struct {
	// Metadata is the free text of the file's header.
	Metadata map[string]string

	tensors map[string]*safetensors.TensorInfo
	values  []byte
}

// Parse reads the header of data, and checks it against the length. The File keeps data, which must not change.
// An error is one line that gives the cause, for the caller to put the file's name before.
func Parse(data []byte) (*File, error) {
	size, header, err := safetensors.ReadMetadata(data)
	if err != nil {
		return nil, explain(data, err)
	}
	return &File{Metadata: header.Metadata(), tensors: header.Tensors(), values: data[lengthSize+size:]}, nil
}

// Names returns the names of the tensors, sorted.
func (f *File) Names() []string { return slices.Sorted(maps.Keys(f.tensors)) }

// Shape returns the sizes of a tensor's axes.
func (f *File) Shape(name string) ([]int, error) {
	tensor, ok := f.tensors[name]
	if !ok {
		return nil, fmt.Errorf("tensor %q is missing", name)
	}
	shape := make([]int, len(tensor.Shape))
	for i, size := range tensor.Shape {
		if size > math.MaxInt32 {
			return nil, fmt.Errorf("tensor %q has an axis of %d, which is too long", name, size)
		}
		shape[i] = int(size)
	}
	return shape, nil
}

// explain says what is wrong with data, which the library has refused in terms meant for its own authors.
func explain(data []byte, refusal error) error {
	if len(data) == 0 {
		return errors.New("the file is empty")
	}
	if len(data) <= lengthSize || data[lengthSize] != '{' {
		if kind := recognize(data); kind != "" {
			return fmt.Errorf("not a safetensors file, but %s", kind)
		}
		return errors.New("not a safetensors file")
	}
	size, rest := binary.LittleEndian.Uint64(data), data[lengthSize:]
	if size > math.MaxInt32 {
		return errors.New("not a safetensors file")
	}
	if size > uint64(len(rest)) {
		return fmt.Errorf("the file is truncated: it ends within its header, after %d bytes", len(data))
	}
	var header safetensors.Metadata
	if json.Unmarshal(rest[:size], &header) == nil {
		var end uint64
		for _, tensor := range header.Tensors() {
			end = max(end, tensor.DataOffsets[1])
		}
		switch have := uint64(len(rest)) - size; {
		case have < end:
			return fmt.Errorf("the file is truncated: it has %d of its tensors' %d bytes", have, end)
		case have > end:
			return fmt.Errorf("the file is too long: it has %d bytes for tensors of %d", have, end)
		}
	}
	// The library quotes faulty values whole.
	return fmt.Errorf("malformed safetensors header: %.200s", refusal.Error())
}

// recognize names the things that people get when they mean to download weights.
func recognize(data []byte) string {
	start := bytes.TrimLeft(data[:min(len(data), 256)], "\ufeff \t\r\n")
	for _, kind := range []struct{ prefix, name string }{
		{"version https://git-lfs", "a Git LFS pointer to one (git lfs pull fetches it)"},
		{"<", "a web page"},
		{"{", "JSON text"},
		{"PK\x03\x04", "a zip archive, such as PyTorch's .bin and .pth"},
		{"\x80\x02", "a Python pickle, such as PyTorch's .bin and .pth"},
	} {
		if bytes.HasPrefix(start, []byte(kind.prefix)) {
			return kind.name
		}
	}
	return ""
}
