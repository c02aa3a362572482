package regions

import (
	"bytes"
	_ "embed"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/spectralseg/spectralseg/pixelgraph"
)

// Hidden is the number of units in a Model.
const Hidden = 32

// A Model is a perceptron with one layer of rectified units.
type Model struct {
	Units [Hidden]Unit
	Bias  float32
}

// A Unit adds Out * max(0, In · features + Bias) to its model's answer.
type Unit struct {
	In        Features
	Bias, Out float32
}

var (
	//go:embed model.bin
	plainFile []byte
	//go:embed objects.bin
	objectsFile []byte

	plainModel   = sync.OnceValues(func() (*Model, error) { return Decode(plainFile) })
	objectsModel = sync.OnceValues(func() (*Model, error) { return Decode(objectsFile) })
)

// Fitted returns the model that ships with the program for a graph of this kind.
func Fitted(g *pixelgraph.Graph) (*Model, error) {
	if g.Hubs > 0 {
		return objectsModel()
	}
	return plainModel()
}

// Encode stores a line with the names of the inputs, and then the weights as little-endian floats.
func (m *Model) Encode() []byte {
	data := []byte(strings.Join(featureNames[:], " ") + "\n")
	for _, weight := range m.weights() {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(*weight))
	}
	return data
}

// Decode undoes Encode. It refuses a model that was trained on other inputs, or on these in another order.
func Decode(data []byte) (*Model, error) {
	line, data, _ := bytes.Cut(data, []byte("\n"))
	names := strings.Fields(string(line))
	if !slices.Equal(names, featureNames[:]) {
		return nil, fmt.Errorf("regions: the model was fitted to the inputs %q, not to %q", names, featureNames)
	}
	m := new(Model)
	weights := m.weights()
	if len(data) != 4*len(weights) {
		return nil, fmt.Errorf("regions: %d bytes for a model of %d weights", len(data), len(weights))
	}
	for i, weight := range weights {
		*weight = math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))
	}
	return m, nil
}

// weights lists the weights in the order of the file.
func (m *Model) weights() []*float32 {
	weights := make([]*float32, 0, Hidden*(FeatureCount+2)+1)
	for i := range m.Units {
		unit := &m.Units[i]
		for j := range unit.In {
			weights = append(weights, &unit.In[j])
		}
		weights = append(weights, &unit.Bias, &unit.Out)
	}
	return append(weights, &m.Bias)
}

// Apart returns the log odds that a person would keep two regions apart.
func (m *Model) Apart(f *Features) float32 {
	odds := m.Bias
	for i := range m.Units {
		odds += m.Units[i].Out * m.Units[i].Activation(f)
	}
	return odds
}

// Judge is Apart as a Judge.
func (m *Model) Judge(f *Features, _, _ int) float32 { return m.Apart(f) }

// Activation returns the unit's rectified input.
func (u *Unit) Activation(f *Features) float32 {
	// Three sums run side by side, so that no addition waits for the one before.
	a, b, c := u.Bias, float32(0), float32(0)
	for i := 0; i < FeatureCount-2; i += 3 {
		a, b, c = a+u.In[i]*f[i], b+u.In[i+1]*f[i+1], c+u.In[i+2]*f[i+2]
	}
	return max(a+b+c, 0)
}
