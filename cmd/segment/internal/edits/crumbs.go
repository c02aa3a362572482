package edits

import (
	"slices"

	"github.com/spectralseg/spectralseg/internal/unionfind"
)

// withoutCrumbs gives each piece up to the largest area that lies against a label that stays to the other neighbour with
// which it has most outline.
func (m Map) withoutCrumbs(stays []bool, largest int) Map {
	first := make([]int, len(m)+1) // the number of each row's first run
	for y, row := range m {
		first[y+1] = first[y] + len(row)
	}
	pieces, all := unionfind.New(first[len(m)]), slices.Concat(m...)
	m.eachContact(first, func(a, b, _ int) {
		if all[a].Label == all[b].Label {
			pieces.Union(a, b)
		}
	})
	areas := make([]int, len(all))
	for y, row := range m {
		start := int32(0)
		for i, run := range row {
			areas[pieces.Find(first[y]+i)] += int(run.End - start)
			start = run.End
		}
	}
	crumb := func(piece int) bool { return !stays[all[piece].Label] && areas[piece] <= largest }
	type outline struct {
		piece int
		with  uint16
	}
	lengths, heir, isCutOff := map[outline]int{}, map[int]uint16{}, map[int]bool{}
	m.eachContact(first, func(a, b, length int) {
		for _, pair := range [2][2]int{{pieces.Find(a), pieces.Find(b)}, {pieces.Find(b), pieces.Find(a)}} {
			piece, label := pair[0], all[pair[1]].Label
			switch {
			case !crumb(piece) || crumb(pair[1]):
			case stays[label]:
				isCutOff[piece] = true
			default:
				if lengths[outline{piece, label}] += length; lengths[outline{piece, label}] > lengths[outline{piece, heir[piece]}] {
					heir[piece] = label
				}
			}
		}
	})
	out := make(Map, len(m))
	for y, row := range m {
		for i, run := range row {
			if piece := pieces.Find(first[y] + i); isCutOff[piece] && heir[piece] != 0 {
				run.Label = heir[piece]
			}
			out[y] = out[y].Extend(int(run.End), run.Label)
		}
	}
	return out
}

// eachContact visits the pairs of runs that share some length of outline, by their numbers.
func (m Map) eachContact(first []int, visit func(a, b, length int)) {
	for y, row := range m {
		for i := 1; i < len(row); i++ {
			visit(first[y]+i-1, first[y]+i, 1)
		}
		for i, j, start := 0, 0, int32(0); y > 0 && i < len(row); {
			end := min(row[i].End, m[y-1][j].End)
			visit(first[y-1]+j, first[y]+i, int(end-start))
			if start = end; m[y-1][j].End == end {
				j++
			}
			if row[i].End == end {
				i++
			}
		}
	}
}
