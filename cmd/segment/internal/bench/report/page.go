package report

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
	"github.com/spectralseg/spectralseg/internal/phrase"
)

//go:embed page.html page.css page.js
var assets embed.FS

// namedLosses is how many of spectral's worst cases the summary links to.
const namedLosses = 5

// A page is what page.html shows.
type page struct {
	*measure.Results
	Table, StageTable      table
	Note, Verdict          string
	Charts                 []chart
	Problems, System, Used []fact
	Scored                 bool
	Columns                int // of the grid of pictures
	Lost                   int
	Worst                  []loss
	LossOn                 map[int]*loss // by index in Images
}

func newPage(r *measure.Results) page {
	lost := losses(r)
	p := page{
		Results: r, Table: summaryTable(r), StageTable: stageTable(r), Note: tableNote(r), Verdict: verdict(r),
		Charts: charts(r), Problems: problems(r), System: machineFacts(r), Used: settingFacts(r), Scored: hasScores(r),
		Lost: len(lost), Worst: lost[:min(len(lost), namedLosses)], LossOn: map[int]*loss{},
	}
	if p.Columns = 1 + len(r.Methods); r.HasTruth {
		p.Columns++
	}
	for i := range lost {
		p.LossOn[lost[i].Image] = &lost[i]
	}
	return p
}

func writePage(w io.Writer, r *measure.Results) error {
	t, err := template.New("page.html").Funcs(template.FuncMap{
		"plain": plain, "link": link, "score": score, "color": methodColor, "isBest": isBest, "stages": stageLine,
		"title": measure.Title, "count": phrase.Count, "seconds": measure.FormatSeconds,
		"shown":  newShown,
		"tabled": func(t table) any { return struct{ Columns, Methods any }{t, r.Methods} },
		"style":  asset[template.CSS],
		"script": asset[template.JS],
	}).ParseFS(assets, "page.html")
	if err != nil {
		return err
	}
	return t.Execute(w, newPage(r))
}

// shown is a picture that follows the page's switch between views.
type shown struct {
	measure.Views
	Width, Height int
	Alt           string
}

func newShown(img measure.Image, views measure.Views, maker string) shown {
	return shown{views, img.Width, img.Height, img.File + ", " + maker}
}

func asset[T ~string](name string) (T, error) {
	data, err := assets.ReadFile(name)
	return T(data), err
}

func stageLine(s *measure.Stages) string {
	var parts []string
	for i, seconds := range stageSeconds(s) {
		parts = append(parts, fmt.Sprintf("%s %s", strings.ToLower(stageNames[i]), measure.FormatSeconds(seconds)))
	}
	if s.Features > 0 {
		parts[0] += fmt.Sprintf(" (transformer %s)", measure.FormatSeconds(s.Features))
	}
	return strings.Join(parts, ", ")
}
