package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spectralseg/spectralseg/sparse"
)

// A tally counts the lines that share an oddity and remembers the first.
type tally struct{ count, firstLine int }

func (t *tally) add(l line) {
	if t.count++; t.count == 1 {
		t.firstLine = l.number
	}
}

// appendNote adds a note, if the count is not zero. The verb %s in format stands for so many of noun.
func (t tally) appendNote(notes []string, format, noun string) []string {
	switch t.count {
	case 0:
		return notes
	case 1:
		return append(notes, fmt.Sprintf(format+" (line %d)", countOf(1, noun), t.firstLine))
	}
	return append(notes, fmt.Sprintf(format+" (the first on line %d)", countOf(t.count, noun), t.firstLine))
}

func countOf(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// A listedEdge is an edge as a file gives it, with low < high.
type listedEdge struct {
	low, high int32
	weight    float64
}

// edgeSet gathers the edges of a file under the rules that all formats share.
type edgeSet struct {
	listed       []listedEdge
	loops, zeros tally
	// repeats counts the listed edges that build merged into another; conflicts, those among them of another weight.
	repeats, conflicts int
}

func (s *edgeSet) add(l line, a, b int, weight float64) error {
	switch {
	case a == b:
		s.loops.add(l)
	case weight == 0:
		s.zeros.add(l)
	case len(s.listed) == 2*MaxEdges: // each edge may come in both directions
		return l.errorf("more edges than the limit of %d", MaxEdges)
	default:
		s.listed = append(s.listed, listedEdge{int32(min(a, b)), int32(max(a, b)), weight})
	}
	return nil
}

// build returns the graph on n vertices, with notes on what was dropped.
func (s *edgeSet) build(n int) (*Graph, error) {
	slices.SortFunc(s.listed, func(a, b listedEdge) int {
		if a.high != b.high {
			return int(a.high - b.high)
		}
		return cmp.Compare(a.low, b.low)
	})
	var entries []sparse.Entry
	for i, m := range s.listed {
		if i == 0 || m.low != s.listed[i-1].low || m.high != s.listed[i-1].high {
			entries = append(entries, sparse.Entry{Row: int(m.high), Col: int(m.low), Value: m.weight})
			continue
		}
		kept := &entries[len(entries)-1].Value
		s.repeats++
		if m.weight != *kept {
			s.conflicts++
			*kept = max(*kept, m.weight)
		}
	}
	s.listed = nil
	if err := checkTotals(entries); err != nil {
		return nil, err
	}
	weights, err := sparse.NewSymmetric(n, entries)
	if err != nil {
		return nil, err
	}
	notes := s.loops.appendNote(nil, "dropped %s", "loop")
	notes = s.zeros.appendNote(notes, "dropped %s of weight 0", "edge")
	return &Graph{Weights: weights, Notes: notes}, nil
}

func checkTotals(entries []sparse.Entry) error {
	if len(entries) > MaxEdges {
		return fmt.Errorf("%d edges are more than the limit of %d", len(entries), MaxEdges)
	}
	volume := 0.0
	for _, e := range entries {
		volume += 2 * e.Value
	}
	if math.IsInf(volume, 0) {
		return errors.New("the weights are too large to add up: scale them down")
	}
	return nil
}

// noteRepeats tells of merged edges, for the formats in which an edge should come once.
func (s *edgeSet) noteRepeats(g *Graph) {
	if s.repeats > 0 {
		g.Notes = append(g.Notes, fmt.Sprintf("merged %s: an edge given twice or in both directions keeps the larger weight",
			countOf(s.repeats, "repeated edge")))
	}
}

// parseWeight reads a number with a decimal point. Messages show it as written.
func parseWeight(l line, number, written string) (float64, error) {
	weight, err := strconv.ParseFloat(number, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, l.errorf("the weight %s is not a number", excerpt(written))
	case math.IsNaN(weight) || math.IsInf(weight, 0):
		return 0, l.errorf("the weight %s is not finite", excerpt(written))
	case weight < 0:
		return 0, l.errorf("the weight %s is negative", excerpt(written))
	}
	return weight, nil
}

// parseCount reads a declared number of things.
func parseCount(l line, word, things string, limit int) (int, error) {
	count, err := strconv.ParseUint(word, 10, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, l.errorf("expected the number of %s, found %s", things, excerpt(word))
	}
	if count > uint64(limit) {
		return 0, l.errorf("%.30s %s are more than the limit of %d", word, things, limit)
	}
	return int(count), nil
}

// parseVertex reads a vertex numbered from 1 to n and returns its index.
func parseVertex(l line, word string, n int) (int, error) {
	number, err := strconv.Atoi(word)
	if err != nil || number < 1 || number > n {
		return 0, l.errorf("%s is not a vertex number from 1 to %d", excerpt(word), n)
	}
	return number - 1, nil
}
