package measure

import (
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Summarize fills r.Summary from r.Images.
func (r *Results) Summarize() {
	r.Summary = make(map[string]Summary, len(r.Methods))
	for i, name := range r.Methods {
		r.Summary[name] = summarize(r.Images, i)
	}
}

func summarize(images []Image, method int) Summary {
	var (
		seconds, spreads, reads, writes, segments, references []float64
		stages                                                []Stages
		scores                                                []Scores
	)
	for _, img := range images {
		run := img.Runs[method]
		if run.Error != "" {
			continue
		}
		seconds = append(seconds, run.Seconds)
		spreads = append(spreads, (run.Max-run.Min)/run.Seconds)
		reads = append(reads, img.ReadSeconds)
		writes = append(writes, run.WriteSeconds)
		segments = append(segments, float64(run.Segments))
		if run.Stages != nil {
			stages = append(stages, *run.Stages)
		}
		if run.Scores != nil {
			scores = append(scores, *run.Scores)
			references = append(references, float64(img.References))
		}
	}
	if len(seconds) == 0 {
		return Summary{}
	}
	return Summary{
		Images:       len(seconds),
		Timing:       timingOf(seconds),
		Spread:       median(spreads),
		Stages:       medianStages(stages),
		ReadSeconds:  median(reads),
		WriteSeconds: median(writes),
		Segments:     stat.Mean(segments, nil),
		Scored:       len(scores),
		Scores:       meanScores(scores, references),
	}
}

// meanScores averages scores, or returns nil if there are none. The BSDS500 benchmark pools covering over all
// references but gives each picture one vote in PRI and VI, so only covering takes weights, which may be nil.
func meanScores(scores []Scores, coveringWeights []float64) *Scores {
	if len(scores) == 0 {
		return nil
	}
	return &Scores{
		Covering: stat.Mean(column(scores, func(s Scores) float64 { return s.Covering }), coveringWeights),
		PRI:      stat.Mean(column(scores, func(s Scores) float64 { return s.PRI }), nil),
		VI:       stat.Mean(column(scores, func(s Scores) float64 { return s.VI }), nil),
	}
}

func medianStages(stages []Stages) *Stages {
	if len(stages) == 0 {
		return nil
	}
	return &Stages{
		Graph:    median(column(stages, func(s Stages) float64 { return s.Graph })),
		Eigen:    median(column(stages, func(s Stages) float64 { return s.Eigen })),
		Cluster:  median(column(stages, func(s Stages) float64 { return s.Cluster })),
		Refine:   median(column(stages, func(s Stages) float64 { return s.Refine })),
		Features: median(column(stages, func(s Stages) float64 { return s.Features })),
	}
}

func timingOf(seconds []float64) Timing {
	return Timing{Seconds: median(seconds), Min: slices.Min(seconds), Max: slices.Max(seconds)}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func column[T any](rows []T, field func(T) float64) []float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = field(row)
	}
	return values
}
