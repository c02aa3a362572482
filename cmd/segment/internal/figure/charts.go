package figure

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spectralseg/spectralseg/internal/eigengap"
	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

var accentInk = color.RGBA{0x00, 0x72, 0xb2, 0xff}

func blank(size image.Point) *image.RGBA {
	page := image.NewRGBA(image.Rectangle{Max: size})
	fill(page, page.Rect, white)
	return page
}

// dot draws a smooth disc.
func dot(dst *image.RGBA, x, y, radius float64, ink color.RGBA, opacity float64) {
	for row := int(y - radius - 1); row <= int(y+radius+1); row++ {
		for column := int(x - radius - 1); column <= int(x+radius+1); column++ {
			if cover := min(radius+0.5-math.Hypot(float64(column)+0.5-x, float64(row)+0.5-y), 1); cover > 0 {
				dst.SetRGBA(column, row, mix(dst.RGBAAt(column, row), ink, cover*opacity))
			}
		}
	}
}

// spectrumChart plots the lowest eigenvalues, and marks their widest gap, which it also describes.
func spectrumChart(size image.Point, values []float64) (chart image.Image, gap string) {
	const mostShown, mostClusters, em = 17, 12, 17
	values = values[:min(len(values), mostShown)]
	last := values[len(values)-1]
	if last == 0 {
		return notice(size, "all are zero").Image, ""
	}
	page, pen, scale := blank(size), newPen(regular(), em, lightInk), eigengap.Scale(values)
	plot := image.Rect(4*em, em, size.X-em, size.Y-7*em/2)
	x := func(i int) float64 {
		return float64(plot.Min.X) + (float64(i)+0.5)/float64(len(values))*float64(plot.Dx())
	}
	y := func(v float64) float64 { return float64(plot.Max.Y) - scale(v)/scale(last)*float64(plot.Dy()) }

	if k := eigengap.Widest(values, 2, mostClusters); k < len(values) {
		fill(page, image.Rect(plot.Min.X, int(y(values[k])), plot.Max.X, int(y(values[k-1]))), mix(white, accentInk, 0.14))
		gap = fmt.Sprintf("The widest gap, shaded, follows number %d", k)
	}
	rule := func(v float64, label string) {
		fill(page, image.Rect(plot.Min.X, int(y(v)), plot.Max.X, int(y(v))+1), frameInk)
		pen.write(page, strings.ReplaceAll(label, "-", "−"), image.Pt(0, int(y(v))-3*em/4), plot.Min.X-em/3, alignRight)
	}
	rule(0, "0")
	for power := int(math.Floor(math.Log10(last))) - 2; math.Pow10(power) <= last; power++ {
		for _, digit := range []float64{1, 2, 5} {
			if v := digit * math.Pow10(power); v <= last && y(v) < y(0)-2*em {
				rule(v, fmt.Sprintf("%.0fe%d", digit, power))
			}
		}
	}
	for i, v := range values {
		dot(page, x(i), y(v), 5, accentInk, 1)
		if i%2 == 0 {
			pen.write(page, strconv.Itoa(i+1), image.Pt(int(x(i))-em, plot.Max.Y+em/3), 2*em, alignCentre)
		}
	}
	pen.write(page, "Number", image.Pt(plot.Min.X, plot.Max.Y+7*em/4), plot.Dx(), alignCentre)
	return page, gap
}

// scatterChart plots the directions of the vertices' points on their first two principal axes, in their clusters' colours.
func scatterChart(size image.Point, e *spectral.Embedding, g *pixelgraph.Graph, clusters *mask.Mask) image.Image {
	const mostPoints, margin = 20_000, 16
	var unit []float64
	var inks []color.RGBA
	for node, step := 0, len(g.Vertex)/mostPoints+1; node < len(g.Vertex); node += step {
		if v := int(g.Vertex[node]); v >= 0 {
			for _, x := range feature.Normalize(slices.Clone(e.Points[v*e.Dims:][:e.Dims])) {
				unit = append(unit, float64(x))
			}
			inks = append(inks, look.Tint(int(clusters.Labels[node])))
		}
	}
	var components stat.PC
	if len(inks) < 3 || e.Dims < 2 || !components.PrincipalComponents(mat.NewDense(len(inks), e.Dims, unit), nil) {
		return notice(size, "too few points or coordinates to plot").Image
	}
	var axes, flat mat.Dense
	components.VectorsTo(&axes)
	flat.Mul(mat.NewDense(len(inks), e.Dims, unit), axes.Slice(0, e.Dims, 0, 2))
	place := func(axis, length int) []float64 {
		values := mat.Col(nil, axis, &flat)
		floats.AddConst(-floats.Min(values), values)
		floats.Scale(float64(length-2*margin)/max(floats.Max(values), 1e-6), values)
		floats.AddConst(margin, values)
		return values
	}
	page, xs, ys := blank(size), place(0, size.X), place(1, size.Y)
	for i, ink := range inks {
		dot(page, xs[i], ys[i], 3, ink, 0.55)
	}
	return page
}
