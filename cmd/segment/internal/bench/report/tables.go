package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
)

// A table is laid out once and then written as HTML, Markdown or terminal text. Its first column names the rows.
type table []column

type column struct {
	Head  string
	Cells []cell
	// Minor columns give way on a narrow screen.
	Minor bool
}

type cell struct {
	Text string
	Best bool
}

// blank stands for a figure that does not exist.
const blank = "–"

func hasScores(r *measure.Results) bool {
	return slices.ContainsFunc(r.Methods, func(name string) bool { return r.Summary[name].Scores != nil })
}

// byMethod makes a column with a cell for each method. A method without results gets a blank.
func byMethod(r *measure.Results, head string, text func(measure.Summary) string) column {
	c := column{Head: head}
	for _, name := range r.Methods {
		if s := r.Summary[name]; s.Images > 0 {
			c.Cells = append(c.Cells, cell{Text: text(s)})
		} else {
			c.Cells = append(c.Cells, cell{Text: blank})
		}
	}
	return c
}

func (c column) minor() column {
	c.Minor = true
	return c
}

// Which end of a measure is good.
const (
	higher = 1
	lower  = -1
)

// contest makes a column of a measure, which is NaN where a method lacks it, and marks the best as it is printed.
func contest(r *measure.Results, head string, better float64, format func(float64) string, value func(measure.Summary) float64) column {
	best := math.Inf(-1)
	c := byMethod(r, head, func(s measure.Summary) string {
		v := value(s)
		if math.IsNaN(v) {
			return blank
		}
		best = max(best, better*v)
		return format(v)
	})
	for i := range c.Cells {
		c.Cells[i].Best = len(c.Cells) > 1 && c.Cells[i].Text == format(better*best)
	}
	return c
}

func methodColumn(r *measure.Results) column {
	c := column{Head: "Method"}
	for _, name := range r.Methods {
		c.Cells = append(c.Cells, cell{Text: measure.Title(name)})
	}
	return c
}

func summaryTable(r *measure.Results) table {
	t := table{
		methodColumn(r),
		byMethod(r, "Images", func(s measure.Summary) string { return strconv.Itoa(s.Images) }).minor(),
		byMethod(r, "Segments", func(s measure.Summary) string { return fmt.Sprintf("%.1f", s.Segments) }).minor(),
		contest(r, "Median time", lower, measure.FormatSeconds, func(s measure.Summary) float64 { return s.Seconds }),
	}
	if r.Repeat > 1 {
		t = append(t, byMethod(r, "Spread", func(s measure.Summary) string { return fmt.Sprintf("%.1f%%", 100*s.Spread) }).minor())
	}
	if !hasScores(r) {
		return append(t,
			byMethod(r, "Quickest", func(s measure.Summary) string { return measure.FormatSeconds(s.Min) }),
			byMethod(r, "Slowest", func(s measure.Summary) string { return measure.FormatSeconds(s.Max) }))
	}
	if slices.ContainsFunc(r.Methods, func(name string) bool { return r.Summary[name].Scored < len(r.Images) }) {
		t = append(t, byMethod(r, "Scored", func(s measure.Summary) string { return strconv.Itoa(s.Scored) }).minor())
	}
	scoreColumn := func(head string, better float64, pick func(*measure.Scores) float64) column {
		return contest(r, head, better, score, func(s measure.Summary) float64 {
			if s.Scores == nil {
				return math.NaN()
			}
			return pick(s.Scores)
		})
	}
	return append(t,
		scoreColumn("Covering", higher, func(s *measure.Scores) float64 { return s.Covering }),
		scoreColumn("PRI", higher, func(s *measure.Scores) float64 { return s.PRI }),
		scoreColumn("VI", lower, func(s *measure.Scores) float64 { return s.VI }))
}

// stageNames are in the order of stageSeconds.
var stageNames = [...]string{"Graph", "Eigenvectors", "Clustering", "Refining"}

func stageSeconds(s *measure.Stages) [4]float64 {
	return [...]float64{s.Graph, s.Eigen, s.Cluster, s.Refine}
}

// stageTable gives the median time of each stage, and of the reading and writing that no method is charged for.
func stageTable(r *measure.Results) table {
	t := table{methodColumn(r)}
	if _, ok := stagedMethod(r); ok {
		for i, head := range stageNames {
			t = append(t, byMethod(r, head, func(s measure.Summary) string {
				if s.Stages == nil {
					return blank
				}
				return measure.FormatSeconds(stageSeconds(s.Stages)[i])
			}))
		}
	}
	if r.Summary[measure.Objects].Stages != nil {
		const afterGraph = 2
		t = slices.Insert(t, afterGraph, byMethod(r, "Of that, transformer", func(s measure.Summary) string {
			if s.Stages == nil || s.Stages.Features == 0 {
				return blank
			}
			return measure.FormatSeconds(s.Stages.Features)
		}))
	}
	return append(t,
		byMethod(r, "Whole method", func(s measure.Summary) string { return measure.FormatSeconds(s.Seconds) }),
		byMethod(r, "Reading", func(s measure.Summary) string { return measure.FormatSeconds(s.ReadSeconds) }),
		byMethod(r, "Writing", func(s measure.Summary) string { return measure.FormatSeconds(s.WriteSeconds) }))
}

// stagedMethod returns the method whose stages are charted: spectral, or else the first that has any.
func stagedMethod(r *measure.Results) (string, bool) {
	for _, name := range append([]string{"spectral"}, r.Methods...) {
		if r.Summary[name].Stages != nil {
			return name, true
		}
	}
	return "", false
}

// WriteSummary prints the summary table for a terminal.
func WriteSummary(w io.Writer, r *measure.Results) error {
	t := summaryTable(r)
	lines := make([]string, 1+len(r.Methods))
	for i, c := range t {
		cells := append([]cell{{Text: c.Head}}, c.Cells...)
		width := 0
		for _, entry := range cells {
			width = max(width, utf8.RuneCountInString(entry.Text))
		}
		for row, entry := range cells {
			if i == 0 {
				lines[row] = fmt.Sprintf("%-*s", width, entry.Text)
			} else {
				lines[row] += fmt.Sprintf("  %*s", width, entry.Text)
			}
		}
	}
	_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}
