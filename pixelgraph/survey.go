package pixelgraph

import (
	"context"
	"errors"
	"image"
	"iter"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/field"
)

const (
	// sureField is the surveyor's probability from which a picture is taken for a field. A field that is taken for a
	// photograph fares better than the reverse.
	sureField = 0.8
	// faintestSize is the size of instances, in samples, below which the surveyor looks closer.
	faintestSize = 4
	zoomFactor   = 4
)

// ChooseMode returns the mode that Auto stands for, and whether the other was a close second. Several pictures, such as
// the pages of one file, get one choice together. Those with no pixel kept have no say.
func ChooseMode(ctx context.Context, pictures iter.Seq[image.Image], opts Options) (mode Mode, unsure bool, err error) {
	if opts.Affinity == Color {
		return Regions, false, nil
	}
	var probabilities []float64
	for img := range pictures {
		v, err := newView(img, opts)
		if errors.Is(err, ErrNoPixels) {
			continue
		} else if err != nil {
			return Auto, false, err
		}
		probability, _, err := v.survey(ctx)
		if err != nil {
			return Auto, false, err
		}
		probabilities = append(probabilities, probability)
	}
	if len(probabilities) == 0 {
		return Regions, false, nil
	}
	probability := slices.Sorted(slices.Values(probabilities))[len(probabilities)/2]
	if mode = Regions; probability >= sureField {
		mode = Instances
	}
	return mode, probability > 0.3 && probability < 0.95, nil
}

// survey returns the probability that the view is a field, and the size of its instances in pixels.
// Where a glance shows bare background, or instances too small to measure, it zooms in.
func (v view) survey(ctx context.Context) (probability, instanceSize float64, err error) {
	arena := contour.NewArena()
	defer arena.Close()
	glance, err := v.samples(ctx, v.grid(DefaultSize))
	if err != nil {
		return 0, 0, err
	}
	const fewestPixels, fewestAcross = 64 * 64, 8
	if grid := glance.grid(); v.bounds.Dx()*v.bounds.Dy() < fewestPixels || min(grid.X, grid.Y) < fewestAcross {
		return 0, idealInstance, nil
	}
	for {
		grid := glance.grid()
		nodes, _ := contour.Input(arena, glance.onPlainBackground(), grid.X, grid.Y, 0)
		verdict, err := field.Survey(arena, nodes)
		if err != nil {
			return 0, 0, err
		}
		sampleSide := v.nodeSide(grid) / 2
		isClear := verdict.Photograph > 0.5 || verdict.Field > sureField && verdict.Size > faintestSize
		if isClear || sampleSide < 2 {
			return verdict.Field, verdict.Size * sampleSide, nil
		}
		v.bounds = v.around(glance.mostStriking(), glance, min(zoomFactor, sampleSide))
		if glance, err = v.samples(ctx, v.grid(DefaultSize)); err != nil {
			return 0, 0, err
		}
	}
}

// around returns a part of the view that is zoom times smaller, as square as it can be, and holds the given sample.
func (v view) around(sample int, s *samples, zoom float64) image.Rectangle {
	size := v.bounds.Size()
	area := float64(size.X) * float64(size.Y) / (zoom * zoom)
	width := min(max(math.Sqrt(area), area/float64(size.Y)), float64(size.X))
	part := image.Pt(max(int(width), 1), max(int(area/width), 1))
	centre := image.Pt((2*(sample%s.width)+1)*size.X/(2*s.width), (2*(sample/s.width)+1)*size.Y/(2*s.height))
	corner := image.Pt(min(max(centre.X-part.X/2, 0), size.X-part.X), min(max(centre.Y-part.Y/2, 0), size.Y-part.Y))
	return image.Rectangle{corner, corner.Add(part)}.Add(v.bounds.Min)
}

func (s *samples) grid() image.Point { return image.Pt(s.width/2, s.height/2) }

// mostStriking returns the kept sample that differs most from those two steps away.
func (s *samples) mostStriking() (best int) {
	const step = 2
	most := float32(-1)
	for y := step; y < s.height-step; y++ {
		for i := y*s.width + step; i < (y+1)*s.width-step; i++ {
			var difference float32
			for c, v := range s.rgb[i] {
				d := 4*v - s.rgb[i-step][c] - s.rgb[i+step][c] - s.rgb[i-step*s.width][c] - s.rgb[i+step*s.width][c]
				difference += d * d
			}
			if difference > most && s.share[i] > 0 {
				best, most = i, difference
			}
		}
	}
	return best
}

// onPlainBackground returns the samples, with the median colour at those that are left out. The colour of the nearest
// kept sample would draw a streak from each instance on the rim.
func (s *samples) onPlainBackground() [][3]float32 {
	if !slices.Contains(s.share, 0) {
		return s.rgb
	}
	var counts [3][256]int
	kept := 0
	for i, share := range s.share {
		if share > 0 {
			kept++
			for c, v := range s.rgb[i] {
				counts[c][min(int(v+0.5), 255)]++
			}
		}
	}
	var median [3]float32
	for c := range counts {
		for below := counts[c][0]; 2*below < kept; below += counts[c][int(median[c])] {
			median[c]++
		}
	}
	rgb := slices.Clone(s.rgb)
	for i, share := range s.share {
		if share == 0 {
			rgb[i] = median
		}
	}
	return rgb
}
