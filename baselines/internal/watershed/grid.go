package watershed

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

// A feature vector holds the lightness, the two opponent colours and the roughness of a patch.
type feature [4]float32

// A grid is a picture reduced to square cells, whose noise is averaged away.
type grid struct {
	*relief
	side     int       // of a cell, in pixels
	features []feature // indexed like the heights
	shares   []float32 // of each cell's pixels among all that are kept
}

func newGrid(ctx context.Context, t *Terrain, cells int, p Params) *grid {
	side := max(1, int(math.Round(math.Sqrt(float64(t.size.X)*float64(t.size.Y)/float64(cells)))))
	size := image.Pt((t.size.X+side-1)/side, (t.size.Y+side-1)/side)
	frame := relief{size: size, stride: size.X + 1}
	n := frame.index(0, size.Y+1)
	s := &grid{side: side, features: make([]feature, n), shares: make([]float32, n)}
	parallel.Ranges(size.Y, grain/(side*t.size.X)+1, func(top, bottom int) {
		pixels, sums := make([]uint8, 4*t.size.X), make([]cellSum, size.X)
		for row := top; row < bottom && ctx.Err() == nil; row++ {
			clear(sums)
			for y := row * side; y < min((row+1)*side, t.size.Y); y++ {
				t.readRow(pixels, y)
				addRow(sums, side, pixels, t.height[t.index(0, y):][:t.size.X])
			}
			for x := range sums {
				if sum := &sums[x]; sum.pixels > 0 {
					s.features[frame.index(x, row)], s.shares[frame.index(x, row)] = sum.feature(&p), float32(sum.pixels)
				}
			}
		}
	})
	s.relief = newRelief(ctx, size, func(dst []uint8, y int) {
		for x := range size.X {
			i := frame.index(x, y)
			encode(dst[4*x:][:4], &s.features[i], s.shares[i] > 0)
		}
	})
	var kept float64
	for _, pixels := range s.shares {
		kept += float64(pixels)
	}
	for i := range s.shares {
		s.shares[i] *= float32(1 / kept)
	}
	return s
}

// A cellSum adds up the pixels of a cell that are kept.
type cellSum struct{ red, green, blue, height, pixels int }

func addRow(sums []cellSum, side int, pixels []uint8, height []uint16) {
	for c := range sums {
		var red, green, blue, total, n int
		for x := c * side; x < min((c+1)*side, len(height)); x++ {
			if h := height[x]; h != wall {
				p := pixels[4*x:][:3]
				red, green, blue, total, n = red+int(p[0]), green+int(p[1]), blue+int(p[2]), total+int(h), n+1
			}
		}
		s := &sums[c]
		s.red, s.green, s.blue, s.height, s.pixels = s.red+red, s.green+green, s.blue+blue, s.height+total, s.pixels+n
	}
}

// feature returns the cell's feature, with each colour coordinate between -128 and 128.
func (s *cellSum) feature(p *Params) feature {
	scale := 1 / float32(s.pixels)
	r, g, b := float32(s.red)*scale, float32(s.green)*scale, float32(s.blue)*scale
	// Faint hues part regions as surely as vivid ones, so the opponent colours level off.
	limit := func(v float32) float32 { return 127 * v / (127 + float32(math.Abs(float64(v)))) }
	return feature{
		p.Lightness * (0.299*r + 0.587*g + 0.114*b - 127.5),
		limit(p.RedGreen * (r - g)),
		limit(p.YellowBlue * ((r+g)/2 - b)),
		p.Roughness * float32(math.Sqrt(math.Sqrt(float64(float32(s.height)*scale)))),
	}
}

// encode writes the colour of a feature as a pixel.
func encode(pixel []uint8, l *feature, kept bool) {
	pixel[0], pixel[1], pixel[2], pixel[3] = uint8(l[0]+128), uint8(l[1]+128), uint8(l[2]+128), 0
	if kept {
		pixel[3] = 255
	}
}
