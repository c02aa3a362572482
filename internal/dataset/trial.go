package dataset

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Trial is a picture as seen by a network that was fitted without it. The merging model learns from trials,
// since the contours of a picture that the network has seen are too good, and it would trust them too much.
type Trial struct {
	affinity.Evidence
	Colors [][3]float32 // of the cells, as CIE L*a*b*
	Truths []*mask.Mask // at the centres of the cells
}

// NewTrial returns the trial of an example's graph.
func NewTrial(e Example, g *pixelgraph.Graph) *Trial {
	t := &Trial{Evidence: affinity.Evidence{Width: g.Width, Height: g.Height}, Colors: g.Colors}
	for _, c := range g.Contours {
		t.Contours = append(t.Contours, [2]float32{c.Right, c.Down})
	}
	for _, truth := range e.Truths {
		t.Truths = append(t.Truths, atCentres(truth, g.Width, g.Height))
	}
	return t
}

func atCentres(m *mask.Mask, width, height int) *mask.Mask {
	small := mask.New(width, height)
	for i := range small.Labels {
		x, y := (2*(i%width)+1)*m.Width/(2*width), (2*(i/width)+1)*m.Height/(2*height)
		small.Labels[i] = m.Labels[y*m.Width+x]
	}
	return small
}

// Graph returns the graph that pixelgraph.Build would have made.
func (t *Trial) Graph() (g *pixelgraph.Graph, err error) {
	g = &pixelgraph.Graph{Width: t.Width, Height: t.Height, Colors: t.Colors}
	for cell, c := range t.Contours {
		g.Vertex, g.Contours = append(g.Vertex, int32(cell)), append(g.Contours, pixelgraph.Sides{Right: c[0], Down: c[1]})
	}
	g.Weights, err = t.Weights(g.Vertex)
	return g, err
}

// trialHeader starts a trial's file. The arrays follow in the order of Trial.arrays, all little-endian.
type trialHeader struct{ Width, Height, Truths int32 }

func (t *Trial) arrays() []any {
	arrays := []any{t.Colors, t.Contours}
	for _, truth := range t.Truths {
		arrays = append(arrays, truth.Labels)
	}
	return arrays
}

// Write stores the trial.
func (t *Trial) Write(path string) (err error) {
	var data []byte
	for _, part := range append([]any{trialHeader{int32(t.Width), int32(t.Height), int32(len(t.Truths))}}, t.arrays()...) {
		if data, err = binary.Append(data, binary.LittleEndian, part); err != nil {
			return err
		}
	}
	return os.WriteFile(path, data, 0o644)
}

// ReadTrial undoes Write.
func ReadTrial(path string) (*Trial, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	file := bytes.NewReader(data)
	var h trialHeader
	if err := binary.Read(file, binary.LittleEndian, &h); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	t := &Trial{Evidence: affinity.Evidence{Width: int(h.Width), Height: int(h.Height)}}
	cells := t.Width * t.Height
	t.Colors, t.Contours = make([][3]float32, cells), make([][2]float32, cells)
	for range h.Truths {
		t.Truths = append(t.Truths, mask.New(t.Width, t.Height))
	}
	for _, array := range t.arrays() {
		if err := binary.Read(file, binary.LittleEndian, array); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return t, nil
}
