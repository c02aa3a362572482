package pixelgraph

import (
	"context"
	"encoding/binary"
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// samples is a picture averaged over a grid, in sRGB from 0 to 255.
type samples struct {
	width, height int
	rgb           [][3]float32
	share         []float32 // of each sample's area that is kept
}

// A footprint is the run of pixels under one sample, with the share of the sample that each covers.
type footprint struct {
	first   int
	weights []float32
}

// footprints divides a line of pixels evenly among count samples.
func footprints(pixels, count int) []footprint {
	result, weights := make([]footprint, count), make([]float32, 0, pixels+count)
	for i := range result {
		// Positions are in units of 1/count pixels, so that the overlaps are exact.
		lo, hi, from := i*pixels, (i+1)*pixels, len(weights)
		for p := lo / count; p*count < hi; p++ {
			weights = append(weights, float32(min(hi, (p+1)*count)-max(lo, p*count))/float32(pixels))
		}
		result[i] = footprint{lo / count, weights[from:]}
	}
	return result
}

// shrink averages the kept pixels over a grid of samples. A sample with none takes the colour of the nearest that has
// some, so the rim of what is left out looks like no edge.
func (v view) shrink(ctx context.Context, size image.Point) (*samples, error) {
	s, err := v.shrinkWindow(ctx, size, image.Rectangle{Max: size})
	if !v.picture.Opaque() {
		lattice.Spread(size.X, size.Y, func(i int) bool { return s.share[i] > 0 }, func(to, from int) { s.rgb[to] = s.rgb[from] })
	}
	return s, err
}

// shrinkWindow returns a window of those samples, and leaves black the ones with no pixel kept.
func (v view) shrinkWindow(ctx context.Context, size image.Point, window image.Rectangle) (*samples, error) {
	width, height := window.Dx(), window.Dy()
	s := &samples{width: width, height: height, rgb: make([][3]float32, width*height), share: make([]float32, width*height)}
	columns, rows := footprints(v.bounds.Dx(), size.X)[window.Min.X:window.Max.X], footprints(v.bounds.Dy(), size.Y)[window.Min.Y:window.Max.Y]
	left, right := columns[0].first, columns[width-1].first+len(columns[width-1].weights)
	for i := range columns {
		columns[i].first -= left
	}
	opaque := v.picture.Opaque()
	parallel.Ranges(height, max(height/8, 1), func(lo, hi int) {
		pixels, sums := make([]uint8, 4*(right-left)), make([]float32, 4*(right-left))
		for y := lo; y < hi && ctx.Err() == nil; y++ {
			clear(sums)
			for i, weight := range rows[y].weights {
				v.picture.Row(pixels, v.bounds.Min.X+left, v.bounds.Min.Y+rows[y].first+i)
				if v.gray {
					raster.Desaturate(pixels)
				}
				if !opaque {
					keepOrClear(pixels)
				}
				raster.AddScaled(sums, pixels, weight)
			}
			s.setRow(y, sums, columns)
		}
	})
	return s, ctx.Err()
}

// keepOrClear makes each pixel opaque, or all zero if it is left out, so that summing alpha measures the area kept.
func keepOrClear(pixels []uint8) {
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		if pixels[3] == 0 {
			binary.LittleEndian.PutUint32(pixels, 0)
		} else {
			pixels[3] = 255
		}
	}
}

func (s *samples) setRow(y int, sums []float32, columns []footprint) {
	for x, column := range columns {
		var r, g, b, a float32
		for i, weight := range column.weights {
			p := (*[4]float32)(sums[4*(column.first+i):])
			// The conversions keep arm64 from fusing, so that the networks get the same bits there.
			r, g, b, a = r+float32(weight*p[0]), g+float32(weight*p[1]), b+float32(weight*p[2]), a+float32(weight*p[3])
		}
		if a > 0 {
			scale := 255 / a
			s.rgb[y*s.width+x], s.share[y*s.width+x] = [3]float32{r * scale, g * scale, b * scale}, a/255
		}
	}
}

// resized averages the samples by area over another grid.
func (s *samples) resized(size image.Point) [][3]float32 {
	rgb, line := make([][3]float32, size.X*size.Y), make([][3]float32, s.width)
	columns := footprints(s.width, size.X)
	add := func(sum, c *[3]float32, weight float32) {
		*sum = [3]float32{sum[0] + weight*c[0], sum[1] + weight*c[1], sum[2] + weight*c[2]}
	}
	for y, row := range footprints(s.height, size.Y) {
		clear(line)
		for i, weight := range row.weights {
			for x := range line {
				add(&line[x], &s.rgb[(row.first+i)*s.width+x], weight)
			}
		}
		for x, column := range columns {
			for i, weight := range column.weights {
				add(&rgb[y*size.X+x], &line[column.first+i], weight)
			}
		}
	}
	return rgb
}

// nodes pools the samples 2 x 2, and numbers the nodes in which any pixel is kept.
func (s *samples) nodes() (vertex []int32, colors [][3]float32) {
	width, height := s.width/2, s.height/2
	vertex, colors = make([]int32, width*height), make([][3]float32, width*height)
	parallel.Ranges(height, 16, func(lo, hi int) {
		for node := lo * width; node < hi*width; node++ {
			var r, g, b, total float32
			corner := node/width*2*s.width + node%width*2
			for _, i := range [4]int{corner, corner + 1, corner + s.width, corner + s.width + 1} {
				share, c := s.share[i], &s.rgb[i]
				r, g, b, total = r+share*c[0], g+share*c[1], b+share*c[2], total+share
			}
			if total > 0 {
				colors[node] = cielab.FromSRGB(r/total, g/total, b/total)
			} else {
				vertex[node] = -1
			}
		}
	})
	numberVertices(vertex)
	return vertex, colors
}

// numberVertices counts the nodes that are not negative.
func numberVertices(vertex []int32) {
	count := int32(0)
	for node, v := range vertex {
		if v >= 0 {
			vertex[node] = count
			count++
		}
	}
}

// median returns the median colour of the kept samples, or black if all are kept.
func (s *samples) median() (median [3]float32) {
	if !slices.Contains(s.share, 0) {
		return median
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
	for c := range counts {
		for below := counts[c][0]; 2*below < kept; below += counts[c][int(median[c])] {
			median[c]++
		}
	}
	return median
}

// fillLeftOut gives one colour to the samples with no pixel kept. That of the nearest would draw a streak from each
// instance on the rim.
func (s *samples) fillLeftOut(color [3]float32) {
	for i, share := range s.share {
		if share == 0 {
			s.rgb[i] = color
		}
	}
}
