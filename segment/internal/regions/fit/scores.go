package main

import (
	"context"
	"fmt"

	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
)

// printScores scores the policies in use, then others around them.
func printScores(ctx context.Context, trials []*trial, model *regions.Model) error {
	type row struct {
		name  string
		merge func(*regions.Map) error
	}
	var rows []row
	for _, k := range []int{2, 4, 8} {
		rows = append(rows, row{fmt.Sprint("k ", k), func(m *regions.Map) error { return m.MergeToCount(ctx, model.Judge, k) }})
	}
	for _, detail := range []float64{0, 0.5, 1} {
		rows = append(rows, row{fmt.Sprint("detail ", detail), func(m *regions.Map) error { return m.MergeToDetail(ctx, model.Judge, detail) }})
	}
	for _, sizeWeight := range []float32{0.04, 0.07, 0.1} {
		for _, limit := range []float32{-0.6, -0.5, -0.4} {
			policy := regions.Policy{SizeWeight: sizeWeight, Limit: limit, Fewest: 2}
			rows = append(rows, row{fmt.Sprintf("size weight %g, limit %g", sizeWeight, limit), func(m *regions.Map) error { return m.Merge(ctx, model.Judge, policy) }})
		}
	}
	for _, r := range rows {
		var tally dataset.Tally
		for _, t := range trials {
			if !t.scored {
				continue
			}
			m := t.NewMap()
			if err := r.merge(m); err != nil {
				return err
			}
			if err := tally.Add(t.Cells(m), t.truths); err != nil {
				return err
			}
		}
		s, segments := tally.Means()
		fmt.Printf("%-30s covering %.4f  PRI %.4f  VI %.3f  segments %.1f\n", r.name, s.Covering, s.PRI, s.VI, segments)
	}
	return nil
}
