package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench"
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

func hasScores(r *bench.Results) bool {
	return slices.ContainsFunc(r.Methods, func(name string) bool { return r.Summary[name].Scores != nil })
}

// byMethod makes a column with a cell for each method. A method without results gets a blank.
func byMethod(r *bench.Results, head string, text func(bench.Summary) string) column {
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
func contest(r *bench.Results, head string, better float64, format func(float64) string, measure func(bench.Summary) float64) column {
	best := math.Inf(-1)
	c := byMethod(r, head, func(s bench.Summary) string {
		v := measure(s)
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

func methodColumn(r *bench.Results) column {
	c := column{Head: "Method"}
	for _, name := range r.Methods {
		c.Cells = append(c.Cells, cell{Text: bench.Title(name)})
	}
	return c
}

func summaryTable(r *bench.Results) table {
	t := table{
		methodColumn(r),
		byMethod(r, "Images", func(s bench.Summary) string { return strconv.Itoa(s.Images) }).minor(),
		byMethod(r, "Segments", func(s bench.Summary) string { return fmt.Sprintf("%.1f", s.Segments) }).minor(),
		contest(r, "Median time", lower, bench.FormatSeconds, func(s bench.Summary) float64 { return s.Seconds }),
	}
	if r.Repeat > 1 {
		t = append(t, byMethod(r, "Spread", func(s bench.Summary) string { return fmt.Sprintf("%.1f%%", 100*s.Spread) }).minor())
	}
	if !hasScores(r) {
		return append(t,
			byMethod(r, "Quickest", func(s bench.Summary) string { return bench.FormatSeconds(s.Min) }),
			byMethod(r, "Slowest", func(s bench.Summary) string { return bench.FormatSeconds(s.Max) }))
	}
	if slices.ContainsFunc(r.Methods, func(name string) bool { return r.Summary[name].Scored < len(r.Images) }) {
		t = append(t, byMethod(r, "Scored", func(s bench.Summary) string { return strconv.Itoa(s.Scored) }).minor())
	}
	scoreColumn := func(head string, better float64, pick func(*bench.Scores) float64) column {
		return contest(r, head, better, score, func(s bench.Summary) float64 {
			if s.Scores == nil {
				return math.NaN()
			}
			return pick(s.Scores)
		})
	}
	return append(t,
		scoreColumn("Covering ↑", higher, func(s *bench.Scores) float64 { return s.Covering }),
		scoreColumn("PRI ↑", higher, func(s *bench.Scores) float64 { return s.PRI }),
		scoreColumn("VI ↓", lower, func(s *bench.Scores) float64 { return s.VI }))
}

// stageNames are in the order of stageSeconds.
var stageNames = [...]string{"Graph", "Eigenvectors", "Clustering", "Refining"}

func stageSeconds(s *bench.Stages) [4]float64 {
	return [...]float64{s.Graph, s.Eigen, s.Cluster, s.Refine}
}

// stageTable gives the median time of each stage, and of the reading and writing that no method is charged for.
func stageTable(r *bench.Results) table {
	t := table{methodColumn(r)}
	if _, ok := stagedMethod(r); ok {
		for i, head := range stageNames {
			t = append(t, byMethod(r, head, func(s bench.Summary) string {
				if s.Stages == nil {
					return blank
				}
				return bench.FormatSeconds(stageSeconds(s.Stages)[i])
			}))
		}
	}
	if r.Summary[bench.Objects].Stages != nil {
		const afterGraph = 2
		t = slices.Insert(t, afterGraph, byMethod(r, "Of that, transformer", func(s bench.Summary) string {
			if s.Stages == nil || s.Stages.Features == 0 {
				return blank
			}
			return bench.FormatSeconds(s.Stages.Features)
		}))
	}
	return append(t,
		byMethod(r, "Whole method", func(s bench.Summary) string { return bench.FormatSeconds(s.Seconds) }),
		byMethod(r, "Reading", func(s bench.Summary) string { return bench.FormatSeconds(s.ReadSeconds) }),
		byMethod(r, "Writing", func(s bench.Summary) string { return bench.FormatSeconds(s.WriteSeconds) }))
}

// stagedMethod returns the method whose stages are charted: spectral, or else the first that has any.
func stagedMethod(r *bench.Results) (string, bool) {
	for _, name := range append([]string{"spectral"}, r.Methods...) {
		if r.Summary[name].Stages != nil {
			return name, true
		}
	}
	return "", false
}

// WriteSummary prints the summary table for a terminal.
func WriteSummary(w io.Writer, r *bench.Results) error {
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
