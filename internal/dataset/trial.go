package dataset

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"image"
	"os"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Trial is a picture as seen by a network that was fitted without it. The merging model learns from trials,
// since the contours of a picture that the network has seen are too good, and it would trust them too much.
type Trial struct {
	affinity.Evidence
	Colors [][3]float32 // of the cells, as CIE L*a*b*
	Truths []*mask.Mask // at the centres of the cells
	// OnlySubject says that the one truth marks the main subject, as SubjectLabel, and no regions in the ground around it.
	OnlySubject bool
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
		x, y := lattice.Under(i%width, width, m.Width), lattice.Under(i/width, height, m.Height)
		small.Labels[i] = m.Labels[y*m.Width+x]
	}
	return small
}

// Graph returns the graph that pixelgraph.Build would have made.
func (t *Trial) Graph(ctx context.Context) (g *pixelgraph.Graph, err error) {
	g = &pixelgraph.Graph{Width: t.Width, Height: t.Height, Colors: t.Colors, Subject: t.Subject, Features: t.CellFeatures()}
	for cell, c := range t.Contours {
		g.Vertex, g.Contours = append(g.Vertex, int32(cell)), append(g.Contours, pixelgraph.Sides{Right: c[0], Down: c[1]})
	}
	g.Weights, g.Hubs, err = t.Weights(ctx, g.Vertex)
	return g, err
}

// trialHeader starts a trial's file. The arrays follow in the order of Trial.arrays, all little-endian.
type trialHeader struct{ Width, Height, Truths, OnlySubject, PatchColumns, PatchRows int32 }

func (t *Trial) arrays() []any {
	arrays := []any{t.Colors, t.Contours, t.Subject, t.Features}
	for _, truth := range t.Truths {
		arrays = append(arrays, truth.Labels)
	}
	return arrays
}

// Write stores a trial from NewTrial. Those with features come from tools/fit.
func (t *Trial) Write(path string) (err error) {
	var data []byte
	header := trialHeader{Width: int32(t.Width), Height: int32(t.Height), Truths: int32(len(t.Truths))}
	for _, part := range append([]any{header}, t.arrays()...) {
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
	t := &Trial{Evidence: affinity.Evidence{Width: int(h.Width), Height: int(h.Height)}, OnlySubject: h.OnlySubject != 0}
	cells := t.Width * t.Height
	t.Colors, t.Contours = make([][3]float32, cells), make([][2]float32, cells)
	if t.Patches = image.Pt(int(h.PatchColumns), int(h.PatchRows)); t.Patches.X > 0 {
		t.Subject, t.Features = make([]float32, cells), make([]affinity.Features, t.Patches.X*t.Patches.Y)
	}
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
