package tensorfile

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/nlpodyssey/safetensors"
	"github.com/x448/float16"
	"golang.org/x/sys/cpu"
)

// Floats returns the values of an F32, F16 or BF16 tensor, which must have the given shape.
// They may share memory with the data given to Parse, so they must not be changed.
func (f *File) Floats(name string, shape ...int) ([]float32, error) {
	stored, err := f.Shape(name)
	if err != nil {
		return nil, err
	}
	if !slices.Equal(stored, shape) {
		return nil, fmt.Errorf("tensor %q has the shape %.100s, not %v", name, fmt.Sprint(stored), shape)
	}
	tensor := f.tensors[name]
	data := f.values[tensor.DataOffsets[0]:tensor.DataOffsets[1]]
	switch tensor.DType {
	case safetensors.F32:
		return singles(data), nil
	case safetensors.F16:
		return widen(data, func(bits uint16) float32 { return float16.Frombits(bits).Float32() }), nil
	case safetensors.BF16:
		return widen(data, func(bits uint16) float32 { return math.Float32frombits(uint32(bits) << 16) }), nil
	}
	return nil, fmt.Errorf("tensor %q has the type %v, not F32, F16 or BF16", name, tensor.DType)
}

// singles copies data only if the processor cannot read it in place.
func singles(data []byte) []float32 {
	if first := unsafe.Pointer(unsafe.SliceData(data)); len(data) > 0 && uintptr(first)%4 == 0 && !cpu.IsBigEndian {
		return unsafe.Slice((*float32)(first), len(data)/4)
	}
	values := make([]float32, len(data)/4)
	for i := range values {
		values[i] = math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))
	}
	return values
}

func widen(data []byte, convert func(uint16) float32) []float32 {
	values := make([]float32, len(data)/2)
	for i := range values {
		values[i] = convert(binary.LittleEndian.Uint16(data[2*i:]))
	}
	return values
}
