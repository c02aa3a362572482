package pixelgraph

import (
	"context"
	"errors"
	"image"
	"iter"
	"math"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/mode"
)

// The classifier's probability of instances from which a picture is counted, and those between which that is a close
// choice. They are read from the shares that its training prints. Counting a photograph is the worse mistake.
const countedFrom, unsureFrom, unsureTo = 0.6, 0.25, 0.9

// ChooseMode returns the mode that Auto stands for, and whether the other was a close second. Several pictures, such as
// the pages of one file, get one choice together, in which a blank one has no say. A Model serves regions alone,
// so with one a close choice goes to those.
func ChooseMode(ctx context.Context, pictures iter.Seq[image.Image], opts Options) (chosen Mode, unsure bool, err error) {
	if opts.Affinity == Color {
		return Regions, false, nil
	}
	var regions, instances float64
	for img := range pictures {
		v, err := newView(img, opts)
		if errors.Is(err, ErrNoPixels) {
			continue
		} else if err != nil {
			return Auto, false, err
		}
		p, err := v.classify(ctx)
		if err != nil {
			return Auto, false, err
		}
		regions, instances = regions+p.Regions, instances+p.Instances
	}
	probability := instances / max(regions+instances, 1)
	if chosen = Regions; probability >= unsureTo || probability >= countedFrom && opts.Model == nil {
		chosen = Instances
	}
	return chosen, probability > unsureFrom && probability < unsureTo, nil
}

// classify zooms in wherever the classifier sees nothing yet. A picture too small to judge has no probabilities.
func (v view) classify(ctx context.Context) (p mode.Probabilities, err error) {
	const size, zoom, fewestPixels, fewestAcross = 100, 4, 64 * 64, 8
	if grid := v.grid(size); v.bounds.Dx()*v.bounds.Dy() < fewestPixels || min(grid.X, grid.Y) < fewestAcross {
		return p, nil
	}
	for share, whole := 1.0, v.bounds.Size(); ; {
		grid := v.grid(size)
		glance, err := v.samples(ctx, grid)
		if err != nil {
			return p, err
		}
		glance.fillLeftOut(glance.median())
		seen, err := classifyBothWays(glance, grid)
		// What shows only in so small a part is lost on the grid for regions, whatever it looks like.
		if part := v.bounds.Size(); part.X*part.Y < whole.X*whole.Y/(2*zoom*zoom) {
			seen.Regions, seen.Instances = 0, seen.Instances+seen.Regions
		}
		p.Regions, p.Instances, share = p.Regions+share*seen.Regions, p.Instances+share*seen.Instances, share*seen.Unresolved
		sampleSide := v.nodeSide(grid) / 2
		if err != nil || share < 0.1 || sampleSide < 1.5 {
			return p, err
		}
		v.bounds = v.around(glance.mostStriking(), glance, min(zoom, sampleSide))
	}
}

// classifyBothWays averages the answers for the samples and their mirror image, which so get the same mode.
func classifyBothWays(s *samples, grid image.Point) (mode.Probabilities, error) {
	p, err := mode.Classify(s.rgb, grid)
	q, _ := mode.Classify(contour.Mirrored(s.rgb, s.width), grid)
	return mode.Probabilities{Regions: (p.Regions + q.Regions) / 2, Instances: (p.Instances + q.Instances) / 2, Unresolved: (p.Unresolved + q.Unresolved) / 2}, err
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
