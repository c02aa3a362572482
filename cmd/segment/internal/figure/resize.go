package figure

import (
	"image"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// Within returns size, shrunk in proportion if need be so that neither side is longer than limit.
func Within(size image.Point, limit int) image.Point {
	longer := max(size.X, size.Y)
	if longer <= limit {
		return size
	}
	return image.Pt(max(1, (size.X*limit+longer/2)/longer), max(1, (size.Y*limit+longer/2)/longer))
}

// Resize gives each new pixel the mean of the area that it covers, so thin outlines fade evenly instead of
// breaking up. An empty picture comes back transparent.
func Resize(img image.Image, size image.Point) *image.RGBA {
	dst := image.NewRGBA(image.Rectangle{Max: size})
	src, err := raster.New(img, nil)
	if err != nil {
		return dst
	}
	if size == image.Pt(src.Width, src.Height) && src.Opaque() {
		for y := range size.Y {
			src.Row(dst.Pix[y*dst.Stride:][:4*size.X], 0, y)
		}
		return dst
	}
	across, down := spans(src.Width, size.X), spans(src.Height, size.Y)
	parallel.Ranges(size.Y, 32, func(lo, hi int) {
		row, sums := make([]uint8, 4*src.Width), make([]float32, 4*src.Width)
		for y := lo; y < hi; y++ {
			clear(sums)
			for i, weight := range down[y].weights {
				src.Row(row, 0, down[y].first+i)
				addPremultiplied(sums, row, weight)
			}
			resizeRow(dst.Pix[y*dst.Stride:], sums, across)
		}
	})
	return dst
}

// A span is the run of old pixels under a new one, with each one's share of it.
type span struct {
	first   int
	weights []float32
}

func spans(from, to int) []span {
	all := make([]span, to)
	for i := range all {
		// In units of 1/to of an old pixel, every edge falls on a whole number.
		lo, hi := i*from, (i+1)*from
		all[i].first = lo / to
		for j := lo / to; j*to < hi; j++ {
			all[i].weights = append(all[i].weights, float32(min(hi, (j+1)*to)-max(lo, j*to))/float32(from))
		}
	}
	return all
}

func addPremultiplied(sums []float32, row []uint8, weight float32) {
	for i := 0; i < len(row); i += 4 {
		pixel, sum := row[i:i+4:i+4], sums[i:i+4:i+4]
		alpha := weight * float32(pixel[3])
		cover := alpha * (1.0 / 255)
		sum[0] += cover * float32(pixel[0])
		sum[1] += cover * float32(pixel[1])
		sum[2] += cover * float32(pixel[2])
		sum[3] += alpha
	}
}

func resizeRow(dst []uint8, src []float32, across []span) {
	for x, s := range across {
		var r, g, b, a float32
		for i, weight := range s.weights {
			pixel := src[4*(s.first+i):][:4]
			r, g, b, a = r+weight*pixel[0], g+weight*pixel[1], b+weight*pixel[2], a+weight*pixel[3]
		}
		dst[4*x], dst[4*x+1], dst[4*x+2], dst[4*x+3] = uint8(r+0.5), uint8(g+0.5), uint8(b+0.5), uint8(a+0.5)
	}
}
