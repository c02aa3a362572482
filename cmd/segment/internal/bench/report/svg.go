package report

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"strings"
)

// Every chart has this size, in pixels.
const (
	chartWidth  = 420
	chartHeight = 300
)

const (
	svgOpening = `<svg xmlns="http://www.w3.org/2000/svg" class="segment-chart"`
	darkInk    = "#1b1f27"
	lightInk   = "#5a6270"
	gridInk    = "#e4e7ec"
	faintInk   = "#b4bac4"
)

// A canvas collects a chart's SVG. It styles by attributes alone, which drawing programs and word processors keep.
type canvas struct{ strings.Builder }

func newCanvas(title, subtitle string) *canvas {
	c := &canvas{}
	c.add(svgOpening+` width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" aria-label="%s" `+
		`font-family="system-ui, Helvetica, Arial, sans-serif" font-size="12">`, chartWidth, chartHeight, escape(title))
	c.add(`<rect width="%d" height="%d" fill="#fff"/>`, chartWidth, chartHeight)
	c.add(`<text x="8" y="20" font-size="14" font-weight="600" fill="%s">%s</text>`, darkInk, escape(title))
	c.add(`<text x="8" y="37" font-size="11" fill="%s">%s</text>`, lightInk, escape(subtitle))
	return c
}

func (c *canvas) add(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

func (c *canvas) finish() template.HTML {
	c.add("</svg>")
	return template.HTML(c.String()) // All text in it went through escape.
}

func escape(text string) string { return html.EscapeString(plain(text)) }

// label writes text whose middle is level with y. The anchor is "start", "middle" or "end".
func (c *canvas) label(x, y float64, anchor, ink, text string) {
	c.add(`<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>`, x, y+4, anchor, ink, escape(text))
}

func (c *canvas) line(x1, y1, x2, y2 float64, ink string, width float64) {
	c.add(`<path d="M%.1f %.1fL%.1f %.1f" stroke="%s" stroke-width="%g"/>`, x1, y1, x2, y2, ink, width)
}

// dot marks one picture's result; a browser shows its hint under the pointer. Dots fade as the crowd grows.
func (c *canvas) dot(x, y float64, ink string, crowd int, hint string) {
	radius, opacity := 3.5, 0.7
	if crowd > 30 {
		radius, opacity = 2.4, 0.4
	}
	c.add(`<circle cx="%.1f" cy="%.1f" r="%g" fill="%s" fill-opacity="%g"><title>%s</title></circle>`, x, y, radius, ink, opacity, escape(hint))
}

// A timeAxis places times between two x positions, on a logarithmic scale.
type timeAxis struct {
	left, right float64
	low, high   float64 // decimal logarithms of seconds
}

// newTimeAxis spans the times with a margin, and at least one power of ten.
func newTimeAxis(left, right, shortest, longest float64) timeAxis {
	low, high := math.Log10(shortest), math.Log10(longest)
	margin := max(0.08*(high-low), (1.2-(high-low))/2)
	return timeAxis{left, right, low - margin, high + margin}
}

func (a timeAxis) x(seconds float64) float64 {
	return a.left + (a.right-a.left)*(math.Log10(seconds)-a.low)/(a.high-a.low)
}

// draw rules the plot between two y positions, and labels as many round times as there is room for.
func (a timeAxis) draw(c *canvas, top, bottom float64) {
	perDecade := (a.right - a.left) / (a.high - a.low)
	stride := int(math.Ceil(50 / perDecade))
	for power := int(math.Floor(a.low)); float64(power) < a.high; power++ {
		for digit := 1; digit <= 9; digit++ {
			x := a.x(float64(digit) * math.Pow10(power))
			if x < a.left || x > a.right {
				continue
			}
			c.line(x, bottom, x, bottom+3, faintInk, 1)
			if digit == 1 && power%stride == 0 || digit == 3 && perDecade > 105 {
				c.line(x, top, x, bottom, gridInk, 1)
				c.label(x, bottom+14, "middle", lightInk, roundTime(digit, power))
			}
		}
	}
	c.line(a.left, bottom, a.right, bottom, faintInk, 1)
}

// roundTime writes digit × 10^power seconds.
func roundTime(digit, power int) string {
	unit := "s"
	switch {
	case power < -3:
		power, unit = power+6, "µs"
	case power < 0:
		power, unit = power+3, "ms"
	}
	return fmt.Sprintf("%.6g %s", float64(digit)*math.Pow10(power), unit)
}
