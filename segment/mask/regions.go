package mask

import (
	"image"
	"image/color"
	"math"
	"sync"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/internal/unionfind"
)

// A Region describes one segment. Lengths are in pixels, and the centre of the top left pixel is (0, 0).
type Region struct {
	Label int
	// Area is the number of pixels, and Share their fraction of all that are not left out.
	Area  int
	Share float64
	// CentroidX and CentroidY are the mean column and row.
	CentroidX, CentroidY float64
	// Bounds is the smallest box around the segment.
	Bounds image.Rectangle
	// Perimeter is the length of the outline through the midpoints of the outer pixel sides, which counts a slanted
	// edge as a slope and not as a staircase. It includes holes and the picture's border.
	Perimeter float64
	// Mean is the mean red, green and blue, from 0 to 255, of the picture as [Overlay] shows it.
	Mean [3]float64
	// Pieces is the number of connected parts. Pixels that touch at a corner are connected.
	Pieces int
}

// Regions measures each segment of m on img, and returns them in order of label. Label 0 is not a segment.
func Regions(img image.Image, m *Mask) ([]Region, error) {
	picture, err := m.view(img)
	if err != nil {
		return nil, err
	}
	colors, shapes := m.colorSums(picture), m.shapes()
	kept := len(m.Labels) - colors[0].pixels
	var regions []Region
	for label, s := range shapes {
		area := colors[label].pixels
		if label == 0 || area == 0 {
			continue
		}
		regions = append(regions, Region{
			Label:     label,
			Area:      area,
			Share:     float64(area) / float64(kept),
			CentroidX: float64(s.sumX) / float64(area),
			CentroidY: float64(s.sumY) / float64(area),
			Bounds:    s.bounds,
			Perimeter: float64(s.sides) - float64(s.corners)*(1-math.Sqrt2/2),
			Mean:      colors[label].mean(),
			Pieces:    s.pieces,
		})
	}
	return regions, nil
}

// A colorSum adds up the colours of a segment. Transparent pixels have none, and are counted in pixels alone.
type colorSum struct {
	pixels, visible int
	rgb             [3]int64
}

func (s *colorSum) add(pixels []uint8) {
	var r, g, b int64
	s.pixels += len(pixels) / 4
	visible := 0
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		if pixels[3] != 0 {
			r, g, b, visible = r+int64(pixels[0]), g+int64(pixels[1]), b+int64(pixels[2]), visible+1
		}
	}
	s.merge(colorSum{0, visible, [3]int64{r, g, b}})
}

func (s *colorSum) merge(other colorSum) {
	s.pixels += other.pixels
	s.visible += other.visible
	for c, v := range other.rgb {
		s.rgb[c] += v
	}
}

func (s *colorSum) mean() (mean [3]float64) {
	for c, v := range s.rgb {
		mean[c] = float64(v) / float64(max(s.visible, 1))
	}
	return mean
}

func (s *colorSum) rounded() color.RGBA {
	mean := s.mean()
	return color.RGBA{uint8(mean[0] + 0.5), uint8(mean[1] + 0.5), uint8(mean[2] + 0.5), 255}
}

// colorSums returns a sum for each label from 0 to the highest. They are integers, so their order does not matter.
func (m *Mask) colorSums(picture *raster.Picture) []colorSum {
	total := make([]colorSum, len(m.census()))
	var lock sync.Mutex
	parallel.Ranges(m.Height, max(grain/m.Width, m.Height/maxParts)+1, func(top, bottom int) {
		sums, pixels := make([]colorSum, len(total)), make([]uint8, 4*m.Width)
		for y := top; y < bottom; y++ {
			picture.Row(pixels, 0, y)
			labels := m.row(y)
			for x := 0; x < m.Width; {
				end := runs.End(labels, x)
				sums[labels[x]].add(pixels[4*x : 4*end])
				x = end
			}
		}
		lock.Lock()
		defer lock.Unlock()
		for label, sum := range sums {
			total[label].merge(sum)
		}
	})
	return total
}

// A shape gathers the geometry of a segment. Its sides and corners are those of the staircase around its pixels.
type shape struct {
	sumX, sumY             int64
	bounds                 image.Rectangle
	sides, corners, pieces int
}

// A span is a run of one label in a row, from start up to end. Its id is its place among all spans.
type span struct {
	start, end, id int
	label          uint16
}

// shapes returns a shape for each label from 0 to the highest. Each span first counts as a rectangle of its own;
// then what it shares with the row above is taken off.
func (m *Mask) shapes() []shape {
	shapes := make([]shape, len(m.census()))
	var pieces unionfind.Sets
	var above, row []span
	for y := range m.Height {
		labels, first := m.row(y), 0
		for x := 0; x < m.Width; {
			here := span{x, runs.End(labels, x), pieces.Add(), labels[x]}
			s := &shapes[here.label]
			s.addSpan(here, y)
			for first < len(above) && above[first].end < here.start {
				first++
			}
			for _, other := range above[first:] {
				if other.start > here.end {
					break
				}
				if other.label == here.label {
					s.join(here, other, pieces.Union(here.id, other.id))
				}
			}
			row, x = append(row, here), here.end
		}
		above, row = row, above[:0]
	}
	return shapes
}

func (s *shape) addSpan(here span, y int) {
	n := here.end - here.start
	s.sumX += int64(n) * int64(here.start+here.end-1) / 2
	s.sumY += int64(n) * int64(y)
	s.bounds = s.bounds.Union(image.Rect(here.start, y, here.end, y+1))
	s.sides += 2*n + 2
	s.corners += 4
	s.pieces++
}

// join accounts for two spans that touch. They may have been in one piece already.
func (s *shape) join(a, b span, wereApart bool) {
	s.sides -= 2 * (min(a.end, b.end) - max(a.start, b.start))
	if a.start == b.start {
		s.corners -= 2
	}
	if a.end == b.end {
		s.corners -= 2
	}
	if wereApart {
		s.pieces--
	}
}
