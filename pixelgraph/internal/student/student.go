// Package student is the embedded network that stands in for DINOv2 and its head, whose labels it was trained on.
// It sees the whole picture, small. tools/fit/student.py is the same network in PyTorch.
package student

import (
	"image"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

const (
	// PatchSide is the side of a patch, in samples.
	PatchSide = 4
	// PatchesAcross is the side of the grid of patches for a square picture.
	PatchesAcross = 32
)

// widths is the number of channels at each scale: half a patch, a patch, two and four.
var widths = [...]int{32, 64, 128, 192}

// A Student holds weights, as the layers of package contour take them. It is safe for concurrent use.
type Student struct {
	stem          *contour.Filters
	enter, dwell  [len(widths) - 1]*contour.Filters // on the way down
	context       []float32                         // from the mean over the picture to every place in it
	ponder        [2]*contour.Filters
	narrow, leave [2]*contour.Filters // on the way up
	describe      *contour.Filters
	readout       *contour.Filters
	contours      *contour.Network
}

// Contours returns the contour network that was trained on the student's hints.
func (s *Student) Contours() *contour.Network { return s.contours }

// Describe reads sRGB samples from 0 to 255, PatchSide x PatchSide to each patch of the grid. The answer is the mean of
// those for the picture and for its mirror image, which is more often right, and favours neither.
func (s *Student) Describe(arena *contour.Arena, rgb [][3]float32, grid image.Point) contour.Patches {
	mirrored := contour.Mirrored(rgb, grid.X*PatchSide)
	p, q := s.describeOnce(arena, rgb, grid), s.describeOnce(arena, mirrored, grid)
	defer arena.Release(q.Hidden, q.Readout)
	mean := func(a, b []float32) { kernel.Blend(a, a, b, 0.5, 0.5) }
	for i := range p.Features {
		x, y, opposite := i%grid.X, i/grid.X, grid.X-1-i%grid.X
		mean(p.Hidden.From(x, y)[:contour.HiddenWidth], q.Hidden.From(opposite, y))
		mean(p.Readout.From(x, y)[:contour.ReadoutWidth], q.Readout.From(opposite, y))
		mean(p.Features[i][:], q.Features[y*grid.X+opposite][:])
		feature.Normalize(p.Features[i].Appearance())
	}
	return p
}

func (s *Student) describeOnce(arena *contour.Arena, rgb [][3]float32, grid image.Point) contour.Patches {
	x := input(arena, rgb, grid)
	filter := func(weights *contour.Filters) {
		filtered := arena.Filtered(x, weights, true)
		arena.Release(x)
		x = filtered
	}
	filter(s.stem)
	var skips [len(s.enter)]*contour.Tensor
	for scale := range skips {
		fine := x
		if x = arena.Halved(fine); scale == 0 { // the others are skips
			arena.Release(fine)
		}
		filter(s.enter[scale])
		arena.AddFiltered(x, s.dwell[scale])
		skips[scale] = x
	}
	s.addContext(x)
	for _, weights := range s.ponder {
		arena.AddFiltered(x, weights)
	}
	rise := func(step int) {
		fine := skips[len(skips)-2-step]
		narrowed := arena.Mixed(x, s.narrow[step])
		contour.AddDoubled(fine, narrowed)
		arena.Release(x, narrowed)
		x = fine
		filter(s.leave[step])
	}
	rise(0)
	appearance := arena.Mixed(x, s.describe)
	defer arena.Release(appearance)
	rise(1)
	readout := arena.Mixed(x, s.readout)
	return contour.Patches{Hidden: x, Readout: readout, Features: features(appearance, readout)}
}

func (s *Student) addContext(t *contour.Tensor) {
	mean := make([]float32, t.Channels)
	for y := range t.Height {
		for x := range t.Width {
			feature.AddScaled(mean, t.From(x, y), 1/float32(t.Width*t.Height))
		}
	}
	context := feature.Affine(mean, s.context)
	for y := range t.Height {
		for x := range t.Width {
			feature.AddScaled(t.From(x, y)[:t.Channels], context, 1)
		}
	}
}

// features gives each patch its own grouping, and the appearance of the block of 2 x 2 that it lies in.
func features(appearance, readout *contour.Tensor) []feature.Vector {
	for y := range appearance.Height {
		for x := range appearance.Width {
			feature.Normalize(appearance.From(x, y)[:feature.AppearanceDims])
		}
	}
	all := make([]feature.Vector, readout.Width*readout.Height)
	for i := range all {
		x, y := i%readout.Width, i/readout.Width
		copy(all[i].Appearance(), appearance.From(x/2, y/2))
		copy(all[i].Grouping(), readout.From(x, y))
	}
	return all
}
