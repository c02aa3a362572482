package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
)

// A chart is the start of its files' names, and what they show.
type chart struct {
	Name string
	SVG  template.HTML
	*canvas
}

// Each draw function returns nil if the results hold nothing for it.
var chartKinds = []struct {
	name string
	draw func(*measure.Results) *canvas
}{
	{"times", drawTimes},
	{"quality", drawQuality},
	{"stages", drawStages},
}

// The plot lies between these positions, under the title and above the axis labels.
const (
	plotTop    = 52.0
	plotBottom = chartHeight - 46.0
	plotRight  = chartWidth - 20.0
)

func charts(r *measure.Results) []chart {
	var drawn []chart
	for _, kind := range chartKinds {
		if c := kind.draw(r); c != nil {
			drawn = append(drawn, chart{kind.name, c.svg(), c})
		}
	}
	return drawn
}

// axisOver returns an axis that holds every run's time, and false if there is none.
func axisOver(r *measure.Results, left, right float64) (timeAxis, bool) {
	shortest, longest := math.Inf(1), 0.0
	for _, s := range r.Summary {
		if s.Images > 0 {
			shortest, longest = min(shortest, s.Min), max(longest, s.Max)
		}
	}
	return newTimeAxis(left, right, shortest, longest), longest > 0
}

func hint(img measure.Image, run measure.Run) string {
	text := fmt.Sprintf("%s: %s, %s", img.File, run.Method, measure.FormatSeconds(run.Seconds))
	if run.Scores != nil {
		text += ", covering " + score(run.Covering)
	}
	return text
}

func drawTimes(r *measure.Results) *canvas {
	axis, ok := axisOver(r, 84, plotRight-48)
	if !ok {
		return nil
	}
	c := newCanvas("Time per image", "A dot is an image, the bar is the median.")
	axis.draw(c, plotTop, plotBottom)
	band := (plotBottom - plotTop) / float64(len(r.Methods))
	reach := min(band/5, 16)
	for m, name := range r.Methods {
		y := plotTop + band*(float64(m)+0.5)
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
			c.label(chartWidth-8, y, "end", darkInk, measure.FormatSeconds(s.Seconds))
		}
	}
	return c
}

func drawQuality(r *measure.Results) *canvas {
	if !hasScores(r) {
		return nil
	}
	const perRow = 4 // of the legend
	top := plotTop + 4 + 18*float64((len(r.Methods)+perRow-1)/perRow)
	axis, _ := axisOver(r, 54, plotRight)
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
	c.items = append(c.items, label{x: 18, y: (top + plotBottom) / 2, size: 12, anchor: "middle", ink: darkInk, text: "Covering", upright: true})
	for m, name := range r.Methods {
		if s := r.Summary[name]; s.Scores != nil {
			c.mark(axis.x(s.Seconds), y(s.Covering), m, name)
		}
		x, y := 16+100*float64(m%perRow), plotTop+2+18*float64(m/perRow)
		c.mark(x, y, m, name)
		c.label(x+13, y, "start", darkInk, measure.Title(name))
	}
	return c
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
	band := (plotBottom - plotTop) / float64(len(stages))
	for i, seconds := range stages {
		y, end := plotTop+band*(float64(i)+0.5), left+max(1, (right-left)*seconds/longest)
		c.label(8, y, "start", darkInk, stageNames[i])
		c.line(left, y, end, y, methodColor(name), 26)
		c.label(end+6, y, "start", darkInk, measure.FormatSeconds(seconds))
	}
	c.line(8, plotBottom+10, plotRight+12, plotBottom+10, gridInk, 1)
	c.label(8, plotBottom+26, "start", lightInk,
		fmt.Sprintf("Timed apart: reading %s, writing %s", measure.FormatSeconds(s.ReadSeconds), measure.FormatSeconds(s.WriteSeconds)))
	return c
}
