package segment

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// potentialBudget is how many potentials, over all vertices and labels, are held at one time.
const potentialBudget = 1 << 24

// walk is the random walker: Grady, "Random Walks for Image Segmentation" (2006). With the weights as
// conductances, one label's pins are held at 1 volt and all others at 0; each vertex takes the label that raises
// it highest.
func (c *cut) walk(ctx context.Context) ([]int, error) {
	pins := c.pins()
	if len(pins) == 0 {
		return nil, errors.New("every marker is on a pixel that is left out")
	}
	vertices, held := make([]int, len(pins)), make([]int, len(pins))
	for i, p := range pins {
		vertices[i], held[i] = int(c.Graph.Vertex[p.cell]), int(p.label)
	}
	wanted := slices.Compact(slices.Sorted(slices.Values(held)))
	weights, order := c.Graph.Weights, c.Graph.Order()
	n := weights.Size()
	if canLiken(c.Graph, len(wanted)) {
		var err error
		if weights, err = withLikeness(c.Graph, pins, wanted); err != nil {
			return nil, err
		}
		added := firstIntegers(weights.Size())[n:]
		vertices, held, order = append(vertices, added...), append(held, wanted...), slices.Concat(order, added)
	}
	labels, highest := slices.Repeat([]int{-1}, n), slices.Repeat([]float64{math.Inf(-1)}, n)
	for batch := range slices.Chunk(wanted, max(potentialBudget/n, 4)) {
		potentials, err := spectral.Potentials(ctx, weights, vertices, voltages(held, batch), order)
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
	c.lap(&c.Times.Eigen)
	if c.Graph.Field != nil {
		c.shareTheGround(labels, pins)
	}
	if slices.Contains(labels, -1) {
		c.labelUnmarkedPieces(labels)
	}
	return labels, nil
}

func voltages(pins, labels []int) [][]float64 {
	held := make([][]float64, len(labels))
	for i, label := range labels {
		held[i] = make([]float64, len(pins))
		for j, pinned := range pins {
			if pinned == label {
				held[i][j] = 1
			}
		}
	}
	return held
}

// labelUnmarkedPieces gives each piece that no current reaches the label whose mean colour is nearest its own.
func (c *cut) labelUnmarkedPieces(labels []int) {
	component, count := c.Graph.Weights.Components()
	ofPiece, ofLabel := make([]colorSum, count), make([]colorSum, slices.Max(labels)+1)
	for cell, v := range c.Graph.Vertex {
		if v >= 0 && labels[v] >= 0 {
			ofLabel[labels[v]].add(c.Graph.Colors[cell])
		} else if v >= 0 {
			ofPiece[component[v]].add(c.Graph.Colors[cell])
		}
	}
	nearest := make([]int, count)
	for piece, sum := range ofPiece {
		least := float32(math.MaxFloat32)
		for label, other := range ofLabel {
			if distance := cielab.SquaredDistance(sum.mean(), other.mean()); other.count > 0 && distance < least {
				nearest[piece], least = label, distance
			}
		}
	}
	for v, label := range labels {
		if label < 0 {
			labels[v] = nearest[component[v]]
		}
	}
	c.Notes = append(c.Notes, "some detached pieces have no marker; each took the label nearest in colour")
}
