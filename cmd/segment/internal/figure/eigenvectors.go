package figure

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
)

const (
	shownEigenvectors = 8
	// eigenvectorSide is the least length of a panel's longer side.
	eigenvectorSide = 400
	legendEms       = 3
)

// WithoutEigenvectors says why the eigenvectors played no part in a result, or is empty if they did.
func WithoutEigenvectors(r *segment.Result) string {
	switch {
	case len(r.Eigenvectors) == 0:
		return "no eigenvectors were needed: the random walker spread the labels"
	case r.Graph.Field != nil:
		return "the eigenvectors played no part: a U-Net and a watershed found the instances"
	}
	return ""
}

// Eigenvectors draws a sheet of the [EigenvectorPanels], with their colour scale. If they played no part it says so.
func Eigenvectors(title string, r *segment.Result) image.Image {
	panels, why := EigenvectorPanels(r), WithoutEigenvectors(r)
	if len(panels) == 0 {
		why = cmp.Or(why, "every eigenvector is constant on each piece of the graph")
		return Sheet(title, []Panel{notice(image.Pt(2*eigenvectorSide, eigenvectorSide/2), why)})
	}
	if why != "" {
		title += " (" + why + ")"
	}
	sheet, l := compose(title, panels, legendEms)
	drawLegend(sheet, l)
	return sheet
}

// EigenvectorPanels draws the first non-trivial solutions y of (D-W)y = λDy, one pixel block per node, each captioned
// with its eigenvalue. Numbers count from 1, so on a connected graph the first panel is the second eigenvector.
func EigenvectorPanels(r *segment.Result) []Panel {
	if r == nil || r.Graph == nil {
		return nil
	}
	_, trivial := r.Graph.Weights.Components()
	degrees := r.Graph.Weights.RowSums()
	degrees = degrees[:len(degrees)-r.Graph.Hubs] // Hubs are not drawn, so they must not set the scale.
	var panels []Panel
	for i := trivial; i < min(len(r.Eigenvectors), trivial+shownEigenvectors); i++ {
		panels = append(panels, Panel{
			Image:   heatMap(r.Graph, generalized(r.Eigenvectors[i], degrees)),
			Caption: fmt.Sprintf("Eigenvector %d\nλ = %s", i+1, scientific(r.Eigenvalues[i])),
		})
	}
	return panels
}

// generalized turns an eigenvector v of the normalized Laplacian into y = D^-1/2 v, scaled to a peak of 1.
// Unlike v, y is flat inside a region. It has an entry for each of the degrees.
func generalized(v, degrees []float64) []float64 {
	y, peak := make([]float64, len(degrees)), math.SmallestNonzeroFloat64
	for i, degree := range degrees {
		if degree > 0 {
			y[i] = v[i] / math.Sqrt(degree)
			peak = max(peak, math.Abs(y[i]))
		}
	}
	for i := range y {
		y[i] /= peak
	}
	return y
}

func heatMap(g *pixelgraph.Graph, values []float64) image.Image {
	nodes := nodePicture(g, func(_, vertex int) color.RGBA { return diverging(signedRoot(values[vertex])) })
	return Resize(nodes, nodes.Rect.Size().Mul(ceilDiv(eigenvectorSide, max(g.Width, g.Height))))
}

// signedRoot keeps broad, faint regions visible beside the small spot where an eigenvector often peaks.
func signedRoot(v float64) float64 { return math.Copysign(math.Sqrt(math.Abs(v)), v) }

// diverging maps [-1, 1] from blue through near white to red, which the common kinds of colour blindness tell apart.
func diverging(v float64) color.RGBA {
	stops := [...][3]float64{{16, 58, 120}, {58, 128, 190}, {160, 200, 226}, {246, 245, 243}, {244, 178, 146}, {212, 88, 68}, {130, 14, 36}}
	position := (v + 1) / 2 * float64(len(stops)-1)
	i := max(0, min(int(position), len(stops)-2))
	mix := func(c int) uint8 { return uint8(stops[i][c] + (position-float64(i))*(stops[i+1][c]-stops[i][c]) + 0.5) }
	return color.RGBA{mix(0), mix(1), mix(2), 0xff}
}

// drawLegend draws the colour scale in the sheet's footer.
func drawLegend(sheet *image.RGBA, l layout) {
	width := min(22*l.em, sheet.Rect.Dx()-4*l.em)
	bar := image.Rect(0, 0, width, l.em*2/3).Add(image.Pt((sheet.Rect.Dx()-width)/2, l.corner(0, l.rows).Y))
	for x := range width {
		fill(sheet, image.Rect(bar.Min.X+x, bar.Min.Y, bar.Min.X+x+1, bar.Max.Y), diverging(2*float64(x)/float64(width-1)-1))
	}
	pen := newPen(regular(), l.em*4/5, lightInk)
	ticks := []struct {
		value float64
		label string
	}{{-1, "−peak"}, {-0.25, "−¼"}, {0, "0"}, {0.25, "+¼"}, {1, "+peak"}}
	for _, tick := range ticks {
		x := bar.Min.X + int((signedRoot(tick.value)+1)/2*float64(width-1))
		fill(sheet, image.Rect(x, bar.Max.Y, x+1, bar.Max.Y+l.em/4), lightInk)
		pen.write(sheet, tick.label, image.Pt(x-2*l.em, bar.Max.Y+l.em/4), 4*l.em, alignCentre)
	}
}

// scientific gives three digits, as 0.0312 or 4.70e−6.
func scientific(v float64) string {
	if v == 0 {
		return "0"
	}
	if v >= 0.001 {
		return fmt.Sprintf("%#.3g", v)
	}
	digits, exponent, _ := strings.Cut(fmt.Sprintf("%.2e", v), "e")
	power, _ := strconv.Atoi(exponent)
	return strings.ReplaceAll(fmt.Sprintf("%se%d", digits, power), "-", "−")
}
