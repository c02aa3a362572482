package regions

import (
	_ "embed"
	"encoding/binary"
	"sync"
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

//go:embed model.bin
var fittedModel []byte

// Fitted returns the model that ships with the program.
var Fitted = sync.OnceValues(func() (*Model, error) { return Decode(fittedModel) })

// Decode reads a Model stored as little-endian floats.
func Decode(data []byte) (*Model, error) {
	model := new(Model)
	_, err := binary.Decode(data, binary.LittleEndian, model)
	return model, err
}

// Encode undoes Decode.
func (m *Model) Encode() ([]byte, error) { return binary.Append(nil, binary.LittleEndian, m) }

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
