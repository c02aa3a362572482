package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
)

// A chart is a whole SVG document, which can also stand inside the page.
type chart struct {
	File string
	SVG  template.HTML
}

// Each draw function returns nil if the results hold nothing for it.
var chartKinds = []struct {
	file string
	draw func(*measure.Results) *canvas
}{
	{"times.svg", drawTimes},
	{"quality.svg", drawQuality},
	{"stages.svg", drawStages},
}

// The plot lies between these positions, under the title and above the axis labels.
const (
	plotTop    = 52.0
	plotBottom = chartHeight - 28.0
	plotRight  = chartWidth - 20.0
)

func charts(r *measure.Results) []chart {
	var drawn []chart
	for _, kind := range chartKinds {
		if c := kind.draw(r); c != nil {
			drawn = append(drawn, chart{File: kind.file, SVG: c.finish()})
		}
	}
	return drawn
}

// axisOver returns an axis that holds every run's time, and false if there is none.
func axisOver(r *measure.Results, left float64) (timeAxis, bool) {
	shortest, longest := math.Inf(1), 0.0
	for _, s := range r.Summary {
		if s.Images > 0 {
			shortest, longest = min(shortest, s.Min), max(longest, s.Max)
		}
	}
	return newTimeAxis(left, plotRight, shortest, longest), longest > 0
}

func hint(img measure.Image, run measure.Run) string {
	text := fmt.Sprintf("%s: %s, %s", img.File, run.Method, measure.FormatSeconds(run.Seconds))
	if run.Scores != nil {
		text += ", covering " + score(run.Covering)
	}
	return text
}

func drawTimes(r *measure.Results) *canvas {
	axis, ok := axisOver(r, 84)
	if !ok {
		return nil
	}
	c := newCanvas("Time per image", "Log scale. A dot is an image, the bar is the median.")
	axis.draw(c, plotTop, plotBottom)
	band := (plotBottom - plotTop) / float64(len(r.Methods))
	reach := min(band/5, 16)
	for m, name := range r.Methods {
		y := plotTop + band*(float64(m)+0.5) + 6
		c.label(8, y, "start", darkInk, measure.Title(name))
		for i, img := range r.Images {
			if run := img.Runs[m]; run.Error == "" {
				// Steps of the golden ratio scatter any number of dots evenly across the band.
				_, scatter := math.Modf(0.5 + float64(i)*math.Phi)
				c.dot(axis.x(run.Seconds), y+reach*(2*scatter-1), methodColor(name), len(r.Images), hint(img, run))
			}
		}
		if s := r.Summary[name]; s.Images > 0 {
			x := axis.x(s.Seconds)
			c.line(x, y-reach-4, x, y+reach+4, darkInk, 2)
			c.label(x, y-reach-13, "middle", darkInk, measure.FormatSeconds(s.Seconds))
		}
	}
	return c
}

func drawQuality(r *measure.Results) *canvas {
	if !hasScores(r) {
		return nil
	}
	const top = plotTop + 20 // under the legend
	axis, _ := axisOver(r, 36)
	y := func(covering float64) float64 { return plotBottom - covering*(plotBottom-top) }
	c := newCanvas("Covering against time", "Up and left is better. A dot is an image, a large mark all of them.")
	for step := range 6 {
		covering := float64(step) / 5
		c.line(axis.left, y(covering), axis.right, y(covering), gridInk, 1)
		c.label(axis.left-6, y(covering), "end", lightInk, fmt.Sprintf("%.1f", covering))
	}
	axis.draw(c, top, plotBottom)
	for _, img := range r.Images {
		for _, run := range img.Runs {
			if run.Scores != nil {
				c.dot(axis.x(run.Seconds), y(run.Covering), methodColor(run.Method), len(r.Images), hint(img, run))
			}
		}
	}
	legend := axis.left - 20
	for m, name := range r.Methods {
		if s := r.Summary[name]; s.Scores != nil {
			c.mark(axis.x(s.Seconds), y(s.Covering), m, name)
		}
		c.mark(legend, plotTop+4, m, name)
		c.label(legend+12, plotTop+4, "start", darkInk, measure.Title(name))
		legend += 28 + 6.6*float64(len(name)) // All five fit.
	}
	return c
}

// mark draws a method's large symbol. Shapes differ as well as colours, for printing in grey.
func (c *canvas) mark(x, y float64, index int, method string) {
	shapes := [...]string{
		"m-6.5 0a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0z", "m-5.5-5.5h11v11h-11z", "m0-8l8 8l-8 8l-8-8z", "m0-8l7.5 13h-15z", "m0 8l7.5-13h-15z",
	}
	c.add(`<path d="M%.1f %.1f%s" fill="%s" stroke="%s" stroke-width="1.5"/>`, x, y, shapes[index%len(shapes)], methodColor(method), darkInk)
}

func drawStages(r *measure.Results) *canvas {
	name, ok := stagedMethod(r)
	if !ok {
		return nil
	}
	s := r.Summary[name]
	stages := stageSeconds(s.Stages)
	longest := max(slices.Max(stages[:]), math.SmallestNonzeroFloat64)
	const left, right = 98.0, plotRight - 44
	c := newCanvas(measure.Title(name)+", stage by stage", "Medians over the images.")
	band := (plotBottom - 8 - plotTop) / float64(len(stages))
	for i, seconds := range stages {
		y, end := plotTop+band*(float64(i)+0.5), left+max(1, (right-left)*seconds/longest)
		c.label(8, y, "start", darkInk, stageNames[i])
		c.line(left, y, end, y, methodColor(name), 26)
		c.label(end+6, y, "start", darkInk, measure.FormatSeconds(seconds))
	}
	c.line(8, plotBottom, plotRight+12, plotBottom, gridInk, 1)
	c.label(8, plotBottom+14, "start", lightInk,
		fmt.Sprintf("Timed apart: reading %s, writing %s", measure.FormatSeconds(s.ReadSeconds), measure.FormatSeconds(s.WriteSeconds)))
	return c
}
