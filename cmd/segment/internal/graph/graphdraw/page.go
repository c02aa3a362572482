package graphdraw

import (
	_ "embed"
	"html/template"
	"io"
	"math"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.js
	pageScript string
)

// pageData is what page.js draws. Lengths are in the units of the page, about its centre.
type pageData struct {
	Points  []float32    `json:"points"` // x, y and z of each vertex
	Names   []string     `json:"names"`
	Inks    []string     `json:"inks"` // by part
	Parts   []int        `json:"parts"`
	Strokes []pageStroke `json:"strokes"`
	Radius  float64      `json:"radius"`
	Opacity float64      `json:"opacity"`
	Labels  bool         `json:"labels"`
}

type pageStroke struct {
	Ink   string  `json:"ink"`
	Width float64 `json:"width"`
	Ends  []int32 `json:"ends"`
}

// WriteHTML writes a page that needs no other file, in which the drawing can be turned in three dimensions.
func (l *Layout) WriteHTML(w io.Writer) error {
	page, err := template.New("page").Parse(pageText)
	if err != nil {
		return err
	}
	return page.Execute(w, map[string]any{"Title": legible(l.Title), "Data": l.pageData(), "Script": template.JS(pageScript)})
}

func (l *Layout) pageData() pageData {
	data := pageData{
		Inks: []string{hex(vertexInk)}, Parts: l.Part, Strokes: []pageStroke{},
		Radius: l.dotRadius, Opacity: l.lineOpacity, Labels: l.Labels,
	}
	if l.Part != nil {
		data.Inks = nil
	}
	low, high := bounds(l.at)
	for v, p := range l.at {
		for _, x := range p.minus(low.plus(high).times(0.5)) {
			data.Points = append(data.Points, float32(math.Round(100*x)/100))
		}
		data.Names = append(data.Names, legible(l.Name(v)))
		for l.Part != nil && len(data.Inks) <= l.Part[v] {
			data.Inks = append(data.Inks, hex(partInk(len(data.Inks))))
		}
	}
	for _, s := range l.strokes() {
		data.Strokes = append(data.Strokes, pageStroke{hex(s.ink), s.width, s.ends})
	}
	return data
}
