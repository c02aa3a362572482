package tensorfile

import (
	"encoding/binary"
	"fmt"
	"slices"
	"unsafe"

	"github.com/nlpodyssey/safetensors"
	"golang.org/x/sys/cpu"
)

// Integers is Floats for an I16 tensor.
func (f *File) Integers(name string, shape ...int) ([]int16, error) {
	stored, err := f.Shape(name)
	if err != nil {
		return nil, err
	}
	tensor := f.tensors[name]
	if tensor.DType != safetensors.I16 || !slices.Equal(stored, shape) {
		return nil, fmt.Errorf("tensor %q is %v of the shape %.100s, not I16 of %v", name, tensor.DType, fmt.Sprint(stored), shape)
	}
	data := f.values[tensor.DataOffsets[0]:tensor.DataOffsets[1]]
	if first := unsafe.Pointer(unsafe.SliceData(data)); len(data) > 0 && uintptr(first)%2 == 0 && !cpu.IsBigEndian {
		return unsafe.Slice((*int16)(first), len(data)/2), nil
	}
	values := make([]int16, len(data)/2)
	for i := range values {
		values[i] = int16(binary.LittleEndian.Uint16(data[2*i:]))
	}
	return values, nil
}
