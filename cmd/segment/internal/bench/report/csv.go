package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
	"github.com/spectralseg/spectralseg/internal/csvtext"
)

var csvHeader = []string{
	"image", "method", "width", "height", "segments", "seconds", "seconds_min", "seconds_max",
	"graph_seconds", "eigen_seconds", "cluster_seconds", "refine_seconds", "read_seconds", "write_seconds",
	"references", "covering", "pri", "vi", "mask", "notes", "error", "features_seconds",
}

func writeCSV(w io.Writer, r *measure.Results) error {
	rows := [][]string{csvHeader}
	for _, img := range r.Images {
		for _, run := range img.Runs {
			rows = append(rows, csvRow(img, run))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// csvRow leaves a figure that does not exist empty, so that no mean counts it as zero.
func csvRow(img measure.Image, run measure.Run) []string {
	row := []string{csvtext.Cell(img.File), run.Method, strconv.Itoa(img.Width), strconv.Itoa(img.Height)}
	add := func(exists bool, values ...float64) {
		for _, v := range values {
			text := ""
			if exists {
				text = strconv.FormatFloat(v, 'g', 6, 64)
			}
			row = append(row, text)
		}
	}
	var stages [len(stageNames)]float64
	var features float64
	if run.Stages != nil {
		stages, features = stageSeconds(run.Stages), run.Stages.Features
	}
	var scores measure.Scores
	if run.Scores != nil {
		scores = *run.Scores
	}
	done := run.Error == ""
	add(done, float64(run.Segments), run.Seconds, run.Min, run.Max)
	add(run.Stages != nil, stages[:]...)
	add(done, img.ReadSeconds, run.WriteSeconds)
	add(run.Scores != nil, float64(img.References), scores.Covering, scores.PRI, scores.VI)
	notes := strings.Join(slices.Concat(img.Notes, img.TruthProblems, run.Notes), "; ")
	row = append(row, run.Mask, csvtext.Cell(notes), csvtext.Cell(run.Error))
	add(features > 0, features)
	return row
}
