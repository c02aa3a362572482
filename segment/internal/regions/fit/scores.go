package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/internal/testkit/dataset"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A row is a way to merge.
type row struct {
	name   string
	k      int // 0 merges to the detail
	detail float64
	retune func(*regions.Tuning)
}

// printScores scores the policies in use, then others around them.
func printScores(ctx context.Context, trials []*trial, model *regions.Model) error {
	var rows []row
	for _, k := range []int{2, 4, 8, 16} {
		rows = append(rows, row{name: fmt.Sprint("k ", k), k: k})
	}
	for _, detail := range []float64{0, 0.5, 1} {
		rows = append(rows, row{name: fmt.Sprint("detail ", detail), detail: detail})
	}
	for _, sign := range []float32{-1, 1} {
		rows = append(rows,
			row{fmt.Sprintf("limit %+g", sign*0.1), 0, 0.5, func(t *regions.Tuning) { t.Natural += float64(sign) * 0.1 }},
			row{fmt.Sprintf("size weight %+g", sign*0.03), 0, 0.5, func(t *regions.Tuning) { t.ToDetail.SizeWeight += sign * 0.03 }},
			row{fmt.Sprintf("k 4, size weight %+g", sign*0.03), 4, 0, func(t *regions.Tuning) { t.ToCount.SizeWeight += sign * 0.03 }},
			row{fmt.Sprintf("k 4, subject weight %+g", sign*0.2), 4, 0, func(t *regions.Tuning) { t.ToCount.ForegroundWeight += sign * 0.2 }},
			row{fmt.Sprintf("k 16, speck weight %+g", sign*0.2), 16, 0, func(t *regions.Tuning) { t.ToCount.SpeckWeight += sign * 0.2 }},
			row{fmt.Sprintf("k 2, subject weight %+g", sign*0.2), 2, 0, func(t *regions.Tuning) { t.PairForegroundWeight += sign * 0.2 }})
	}
	for _, r := range rows {
		scores, err := r.score(ctx, trials, model)
		if err != nil {
			return err
		}
		fmt.Printf("%-26s %s\n", r.name, scores)
	}
	return nil
}

// score returns covering, PRI and segments for each set of whole photographs, the share that have a speck, and the subject's IoU at k = 2.
func (r row) score(ctx context.Context, trials []*trial, model *regions.Model) (string, error) {
	tallies := map[string]*dataset.Tally{}
	var overlaps, subjects, specked, photographs float64
	for _, t := range trials {
		if !t.whole || !slices.Contains([]string{"bsds", "outdoors", "subject", "scored"}, t.source) || t.onlySubject() && r.k != 2 {
			continue
		}
		m := t.superpixels.Clone()
		if r.retune != nil {
			r.retune(&m.Tuning)
		}
		if err := m.MergeTo(ctx, model.Judge, r.k, r.detail); err != nil {
			return "", err
		}
		if t.onlySubject() {
			overlaps, subjects = overlaps+subjectOverlap(nodeMask(t.grid, m.Labels()), t.truths[0]), subjects+1
			continue
		}
		if photographs++; hasSpeck(nodeMask(t.grid, m.Labels())) {
			specked++
		}
		tallies[t.source] = cmp.Or(tallies[t.source], new(dataset.Tally))
		if err := tallies[t.source].Add(nodeMask(t.grid, m.Labels()), t.truths); err != nil {
			return "", err
		}
	}
	var line strings.Builder
	for _, source := range slices.Sorted(maps.Keys(tallies)) {
		s, segments := tallies[source].Means()
		fmt.Fprintf(&line, "%s %.4f %.4f %4.1f  ", source, s.Covering, s.PRI, segments)
	}
	fmt.Fprintf(&line, "specks %.2f  ", specked/photographs)
	if subjects > 0 {
		fmt.Fprintf(&line, "subject %.4f", overlaps/subjects)
	}
	return line.String(), nil
}

func subjectOverlap(m, truth *mask.Mask) float64 {
	return dataset.Overlap(m, truth, dataset.AllButBackground(m))
}

// hasSpeck reports a segment of under a thousandth of the picture.
func hasSpeck(m *mask.Mask) bool {
	areas := make([]int, slices.Max(m.Labels)+1)
	for _, label := range m.Labels {
		areas[label]++
	}
	return slices.ContainsFunc(areas[1:], func(area int) bool { return area > 0 && 1000*area < len(m.Labels) })
}
