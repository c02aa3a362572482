package contour

import (
	_ "embed"
	"encoding/binary"
	"fmt"
	"math"
	"sync"
)

//go:embed weights.bin
var fittedWeights []byte

// weightUnit is the value of one step of a stored weight.
const weightUnit = 1.0 / 4096

// Fitted returns the network that ships with the program.
var Fitted = sync.OnceValues(func() (Network, error) { return Decode(fittedWeights) })

// Encode stores every weight, layer by layer, as a little-endian 16-bit multiple of weightUnit.
func (net Network) Encode() []byte {
	var data []byte
	for _, layer := range net {
		for _, w := range layer.Weights {
			steps := min(max(math.Round(float64(w)/weightUnit), math.MinInt16), math.MaxInt16)
			data = binary.LittleEndian.AppendUint16(data, uint16(int16(steps)))
		}
	}
	return data
}

// Decode undoes Encode.
func Decode(data []byte) (Network, error) {
	net, size := NewNetwork(), 0
	for _, layer := range net {
		size += 2 * len(layer.Weights)
	}
	if len(data) != size {
		return nil, fmt.Errorf("contour: %d bytes of weights for a network of %d", len(data), size)
	}
	for _, layer := range net {
		for i := range layer.Weights {
			layer.Weights[i] = float32(int16(binary.LittleEndian.Uint16(data[2*i:]))) * weightUnit
		}
		data = data[2*len(layer.Weights):]
	}
	return net, nil
}
