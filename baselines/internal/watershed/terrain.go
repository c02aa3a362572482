// Package watershed floods a picture's gradient from markers, and chooses markers where there are none.
package watershed

import (
	"context"
	"errors"
	"image"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Terrain is the gradient of a picture, within the smallest box around the pixels that are kept.
type Terrain struct {
	*relief
	picture *raster.Picture
	box     image.Rectangle
	gray    bool
}

// NewTerrain takes the gradient of the picture's colours or, with gray, of its brightness.
func NewTerrain(ctx context.Context, picture *raster.Picture, gray bool) (*Terrain, error) {
	if int64(picture.Width+1)*int64(picture.Height+2) > math.MaxInt32 {
		return nil, errors.New("the picture has too many pixels to flood")
	}
	t := &Terrain{picture: picture, box: picture.KeptBounds(), gray: gray}
	if !t.Empty() {
		t.relief = newRelief(ctx, t.box.Size(), t.readRow)
	}
	return t, ctx.Err()
}

// Empty reports that every pixel is left out, in which case the terrain cannot be flooded.
func (t *Terrain) Empty() bool { return t.box.Empty() }

func (t *Terrain) readRow(dst []uint8, y int) {
	t.picture.Row(dst, t.box.Min.X, t.box.Min.Y+y)
	if t.gray {
		raster.Desaturate(dst)
	}
}

// Flood spreads the labels of markers, which has the picture's size, over every pixel that is kept.
func (t *Terrain) Flood(ctx context.Context, markers *mask.Mask) (*mask.Mask, error) {
	f := newFlood[uint16](t.relief)
	for y := range t.size.Y {
		copy(f.labels[t.index(0, y):][:t.size.X], markers.Labels[(t.box.Min.Y+y)*markers.Width+t.box.Min.X:])
	}
	return t.finish(ctx, f)
}

// finish floods from the labels that are set, and returns the outcome at the picture's size.
func (t *Terrain) finish(ctx context.Context, f *flood[uint16]) (*mask.Mask, error) {
	holes := !t.picture.Opaque()
	if holes {
		t.clearWalls(f.labels)
	}
	seedEdges(f)
	if err := f.run(ctx); err != nil {
		return nil, err
	}
	if holes {
		if err := t.reachIslands(ctx, f.labels); err != nil {
			return nil, err
		}
	}
	m := &mask.Mask{Width: t.picture.Width, Height: t.picture.Height}
	if t.size == image.Pt(m.Width, m.Height) {
		m.Labels = f.labels[:m.Width*m.Height] // each row moves toward the start, over rows already moved
	} else {
		m.Labels = make([]uint16, m.Width*m.Height)
	}
	for y := range t.size.Y {
		copy(m.Labels[(t.box.Min.Y+y)*m.Width+t.box.Min.X:], f.labels[t.index(0, y):][:t.size.X])
	}
	return m, nil
}

func (t *Terrain) clearWalls(labels []uint16) {
	for i, h := range t.height {
		if h == wall {
			labels[i] = 0
		}
	}
}

// seedEdges makes a seed of each labelled pixel at the edge of a marker.
func seedEdges(f *flood[uint16]) {
	for start := 0; start < len(f.labels); {
		end := runs.End(f.labels, start)
		if f.labels[start] != 0 {
			// Most of a run lies between equal labels above and below, and is passed over.
			for i := start; i < end; i++ {
				f.seed(i)
				if next := i + 1; next < end-1 && f.labels[next-f.stride] != 0 && f.labels[next+f.stride] != 0 {
					above := runs.End(f.labels[:end-1-f.stride], next-f.stride) + f.stride
					i = runs.End(f.labels[:above+f.stride], next+f.stride) - f.stride - 1
				}
			}
		}
		start = end
	}
}

// reachIslands gives the pieces that no flood reached the labels nearest to them.
func (t *Terrain) reachIslands(ctx context.Context, labels []uint16) error {
	stranded := false
	for i, h := range t.height {
		stranded = stranded || labels[i] == 0 && h != wall
	}
	if !stranded {
		return nil
	}
	plain := &relief{t.size, t.stride, slices.Clone(t.height)}
	for y := range t.size.Y {
		clear(plain.height[t.index(0, y):][:t.size.X])
	}
	f := &flood[uint16]{relief: plain, labels: labels}
	seedEdges(f)
	err := f.run(ctx)
	t.clearWalls(labels)
	return err
}
