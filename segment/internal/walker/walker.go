// Package walker is the random walker: Grady, "Random Walks for Image Segmentation" (2006). It grows markers into
// segments, and finds the area that a corrective stroke means.
package walker

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/label"
)

// potentialBudget is how many potentials, over all vertices and labels, are held at one time.
const potentialBudget = 1 << 24

// A Walker labels one picture's graph from what a user has marked.
type Walker struct {
	graph   *pixelgraph.Graph
	picture *raster.Picture
	gray    bool
}

// New returns the walker on the graph of a picture. With gray, the graph's colours are of brightness alone.
func New(g *pixelgraph.Graph, picture *raster.Picture, gray bool) *Walker {
	return &Walker{g, picture, gray}
}

// Label grows the request's markers. With the weights as conductances, one label's pins are held at 1 volt and all
// others at 0; each vertex takes the label that raises it highest.
func (w *Walker) Label(ctx context.Context, r label.Request) (*label.Labelling, error) {
	start, pins := time.Now(), w.pins(r.Markers)
	if len(pins) == 0 {
		return nil, errors.New("every marker is on a pixel that is left out")
	}
	vertices, held := make([]int, len(pins)), make([]int, len(pins))
	for i, p := range pins {
		vertices[i], held[i] = int(w.graph.Vertex[p.node]), int(p.label)
	}
	wanted := slices.Compact(slices.Sorted(slices.Values(held)))
	n, terminals, tied := w.graph.Weights.Size(), 0, tie(nil)
	if canLiken(w.graph, len(wanted)) {
		terminals, tied = len(wanted), likenessTies(w.graph, pins, wanted)
		vertices, held = append(vertices, label.Range(n + terminals)[n:]...), append(held, wanted...)
	}
	c, err := newCircuit(w.graph, func(int) bool { return true }, func(_, _ int, weight float64) float64 { return weight }, terminals, tied)
	if err != nil {
		return nil, err
	}
	labels, highest := slices.Repeat([]int{-1}, n), slices.Repeat([]float64{math.Inf(-1)}, n)
	for batch := range slices.Chunk(wanted, max(potentialBudget/n, 4)) {
		potentials, err := c.potentials(ctx, vertices, held, batch)
		if err != nil {
			return nil, err
		}
		for i, label := range batch {
			for v, potential := range potentials[i][:n] {
				if potential > highest[v] {
					labels[v], highest[v] = label-1, potential
				}
			}
		}
	}
	answer := &label.Labelling{Labels: labels, Eigen: time.Since(start)}
	if w.graph.Field != nil {
		w.fillMarkedPieces(labels, pins)
		w.shareTheBackground(labels, pins)
	}
	if answer.Unmarked = slices.Contains(labels, -1); answer.Unmarked {
		w.labelUnmarkedPieces(labels)
	}
	return answer, nil
}

// labelUnmarkedPieces gives each piece that no current reaches the label whose mean colour is nearest its own.
func (w *Walker) labelUnmarkedPieces(labels []int) {
	component, count := w.graph.Weights.Components()
	ofPiece, ofLabel := make([]cielab.Sum, count), make([]cielab.Sum, slices.Max(labels)+1)
	for node, v := range w.graph.Vertex {
		if v >= 0 && labels[v] >= 0 {
			ofLabel[labels[v]].Add(w.graph.Colors[node])
		} else if v >= 0 {
			ofPiece[component[v]].Add(w.graph.Colors[node])
		}
	}
	nearest := make([]int, count)
	for piece, sum := range ofPiece {
		least := float32(math.MaxFloat32)
		for label, other := range ofLabel {
			if distance := cielab.SquaredDistance(sum.Mean(), other.Mean()); other.Count > 0 && distance < least {
				nearest[piece], least = label, distance
			}
		}
	}
	for v, label := range labels {
		if label < 0 {
			labels[v] = nearest[component[v]]
		}
	}
}

// fillMarkedPieces gives a piece whose markers agree all to their label. Along a long line the current would leak away.
func (w *Walker) fillMarkedPieces(labels []int, pins []pin) {
	const disputed = -1
	pieces, owner := w.graph.Field.Piece, map[int32]int{}
	for _, p := range pins {
		piece := pieces[w.graph.Vertex[p.node]]
		if label, marked := owner[piece]; marked && label != int(p.label) {
			owner[piece] = disputed
		} else {
			owner[piece] = int(p.label)
		}
	}
	for v, piece := range pieces {
		if label := owner[piece]; label > 0 {
			labels[v] = label - 1
		}
	}
}

// shareTheBackground gives the stretches of background that have no marker the label of the markers on the background. Current
// would reach them only through the things or the crack around them.
func (w *Walker) shareTheBackground(labels []int, pins []pin) {
	f := w.graph.Field
	marked, background := make([]bool, len(f.Roles)), uint16(0)
	for _, p := range pins {
		piece := f.Piece[w.graph.Vertex[p.node]]
		if marked[piece] = true; f.Roles[piece] == pixelgraph.Ground {
			if background != 0 && background != p.label { // the markers tell rooms apart, and nearness is the better guide
				return
			}
			background = p.label
		}
	}
	for v, piece := range f.Piece {
		if background != 0 && !marked[piece] && f.Roles[piece] == pixelgraph.Ground {
			labels[v] = int(background) - 1
		}
	}
}
