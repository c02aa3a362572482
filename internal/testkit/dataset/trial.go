package dataset

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"image"
	"os"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/internal/feature"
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
type trialHeader struct{ Width, Height, Truths, OnlySubject, PatchColumns, PatchRows, FromModel int32 }

func (t *Trial) arrays() []any {
	arrays := []any{t.Colors, t.Contours, t.Subject, t.Features}
	for _, truth := range t.Truths {
		arrays = append(arrays, truth.Labels)
	}
	return arrays
}

// ReadTrial reads a file that tools/fit wrote.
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
	t := &Trial{Evidence: affinity.Evidence{Width: int(h.Width), Height: int(h.Height), FromModel: h.FromModel != 0}, OnlySubject: h.OnlySubject != 0}
	cells := t.Width * t.Height
	t.Colors, t.Contours = make([][3]float32, cells), make([][2]float32, cells)
	t.Patches = image.Pt(int(h.PatchColumns), int(h.PatchRows))
	t.Subject, t.Features = make([]float32, cells), make([]feature.Vector, t.Patches.X*t.Patches.Y)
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
