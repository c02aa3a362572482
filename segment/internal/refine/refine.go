// Package refine carries labels from a coarse grid back to a picture's pixels, and settles the outlines on its edges.
//
// The labels climb a pyramid of the picture, doubling at each level. At each, the pixels along an outline
// choose again between the labels around them, by colour and by their neighbours' vote. An outline thus moves
// only a pixel or two a level: noise cannot scatter specks, and the work grows with the outlines' length.
package refine

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Refiner holds a picture's pyramid, which serves any number of masks. It is safe for concurrent use.
type Refiner struct {
	// Resolved is the number of pixels across a node up to which the labels know better than the colours do.
	Resolved float64

	picture *raster.Picture
	bounds  image.Rectangle
	levels  []source // the finest first
}

// New prepares for masks of the given number of nodes, which divide bounds evenly.
// With gray, only brightness places the outlines.
func New(ctx context.Context, picture *raster.Picture, bounds image.Rectangle, nodes int, gray bool) (*Refiner, error) {
	levels := []source{window{picture, bounds, gray}}
	// Halving stops at about two pixels to a node.
	node := math.Sqrt(float64(bounds.Dx()) * float64(bounds.Dy()) / float64(nodes))
	for ; node > 2*math.Sqrt2; node /= 2 {
		levels = append(levels, halve(ctx, levels[len(levels)-1]))
	}
	return &Refiner{picture: picture, bounds: bounds, levels: levels}, ctx.Err()
}

// Upsample returns a mask of the picture's size. coarse has a label in every node; pixels that the picture
// leaves out get label 0.
func (r *Refiner) Upsample(ctx context.Context, coarse *mask.Mask) (*mask.Mask, error) {
	labels := coarse
	for i := len(r.levels) - 1; i >= 0; i-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		size := r.levels[i].size()
		if labels == coarse {
			labels = enlarge(labels, size, image.Pt(coarse.Width, coarse.Height), size)
		} else {
			labels = enlarge(labels, size, image.Pt(1, 1), image.Pt(2, 2))
		}
		if float64(size.X) > r.Resolved*float64(coarse.Width) {
			settle(ctx, labels, r.levels[i])
		}
	}
	if !r.picture.Opaque() {
		labels = place(labels, r.picture, r.bounds)
	}
	return labels, ctx.Err()
}

// enlarge returns a mask of the given size, in which every `nodes` nodes of m become `pixels` pixels.
func enlarge(m *mask.Mask, size, nodes, pixels image.Point) *mask.Mask {
	columns := make([]int32, size.X)
	for x := range columns {
		columns[x] = int32(lattice.Under(x, pixels.X, nodes.X))
	}
	large := mask.New(size.X, size.Y)
	parallel.Ranges(size.Y, 64, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			row, from := large.Labels[y*size.X:][:len(columns)], lattice.Under(y, pixels.Y, nodes.Y)
			if y > lo && from == lattice.Under(y-1, pixels.Y, nodes.Y) {
				copy(row, large.Labels[(y-1)*size.X:])
				continue
			}
			small := m.Labels[from*m.Width:]
			for x, column := range columns {
				row[x] = small[column]
			}
		}
	})
	return large
}

// place puts the labels of bounds into a mask of the whole picture, at the pixels that it keeps.
func place(labels *mask.Mask, picture *raster.Picture, bounds image.Rectangle) *mask.Mask {
	whole := mask.New(picture.Width, picture.Height)
	parallel.Ranges(labels.Height, 64, func(lo, hi int) {
		pixels := make([]uint8, 4*labels.Width)
		for y := lo; y < hi; y++ {
			picture.Row(pixels, bounds.Min.X, bounds.Min.Y+y)
			row := whole.Labels[(bounds.Min.Y+y)*whole.Width+bounds.Min.X:]
			for x, label := range labels.Labels[y*labels.Width:][:labels.Width] {
				if pixels[4*x+3] != 0 {
					row[x] = label
				}
			}
		}
	})
	return whole
}
