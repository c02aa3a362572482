package report

import "math"

// Every chart has this size, in pixels, which in a PDF file are points.
const (
	chartWidth  = 420
	chartHeight = 320
)

// The inks. The page's dark theme restyles them by these values.
const (
	paperInk = "#ffffff"
	darkInk  = "#1b1f27"
	lightInk = "#5a6270"
	gridInk  = "#e4e7ec"
	faintInk = "#b4bac4"
)

// A canvas collects what a chart shows, to be written as SVG or PDF.
type canvas struct {
	title string
	items []any
}

type (
	// A label's baseline passes through (x, y). Its anchor is "start", "middle" or "end".
	label struct {
		x, y, size        float64
		anchor, ink, text string
		bold, upright     bool
	}
	line struct {
		x1, y1, x2, y2, width float64
		ink                   string
	}
	// A browser shows a dot's hint under the pointer.
	dot struct {
		x, y, radius, opacity float64
		ink, hint             string
	}
	polygon struct {
		corners [][2]float64
		ink     string
	}
)

func newCanvas(title, subtitle string) *canvas {
	return &canvas{title, []any{
		label{x: 8, y: 20, size: 14, anchor: "start", ink: darkInk, text: title, bold: true},
		label{x: 8, y: 37, size: 11, anchor: "start", ink: lightInk, text: subtitle},
	}}
}

// label writes text whose middle is level with y.
func (c *canvas) label(x, y float64, anchor, ink, text string) {
	c.items = append(c.items, label{x: x, y: y + 4, size: 12, anchor: anchor, ink: ink, text: text})
}

func (c *canvas) line(x1, y1, x2, y2 float64, ink string, width float64) {
	c.items = append(c.items, line{x1, y1, x2, y2, width, ink})
}

// dot marks one picture's result. Dots fade as the crowd grows.
func (c *canvas) dot(x, y float64, ink string, crowd int, hint string) {
	radius, opacity := 3.5, 0.7
	if crowd > 30 {
		radius, opacity = 2.4, 0.4
	}
	c.items = append(c.items, dot{x, y, radius, opacity, ink, hint})
}

// mark draws a method's large symbol. Shapes differ as well as colours, for printing in grey.
func (c *canvas) mark(x, y float64, index int, method string) {
	shapes := [...]struct{ corners, turn, notch float64 }{
		{32, 0, 1}, {4, 0.5, 1}, {4, 0, 1}, {3, 0, 1}, {3, 0.5, 1}, {10, 0, 0.5}, {6, 0, 1}, {8, 0, 0.4},
	}
	s, p := shapes[index%len(shapes)], polygon{ink: methodColor(method)}
	for i := range int(s.corners) {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + s.turn) / s.corners)
		radius := (6.2 + 7/s.corners) / math.Sqrt(s.notch) * math.Pow(s.notch, float64(i%2))
		p.corners = append(p.corners, [2]float64{x + radius*sin, y - radius*cos})
	}
	c.items = append(c.items, p)
}
