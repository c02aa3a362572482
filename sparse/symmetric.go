package sparse

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// Symmetric is an immutable sparse symmetric matrix, stored by rows with both triangles.
//
// As the weights of a graph, entry (i, j) is the weight of the edge between vertices i and j, and zero means no edge.
// A diagonal entry is a loop: it adds to its vertex's degree and to nothing else.
type Symmetric struct {
	start  []int // row i is at start[i]:start[i+1] in cols and values
	cols   []int32
	values []float64
}

// Entry is one element of a matrix. Rows and columns count from 0.
type Entry struct {
	Row, Col int
	Value    float64
}

// NewSymmetric returns the n×n matrix with the given entries and their mirror images.
// Give each pair once, in either triangle: repeats add up.
func NewSymmetric(n int, entries []Entry) (*Symmetric, error) {
	if n < 0 || n > math.MaxInt32 {
		return nil, fault.In("sparse", "size %d is outside 0 to %d", n, math.MaxInt32)
	}
	start := make([]int, n+1)
	for _, e := range entries {
		if e.Row < 0 || e.Row >= n || e.Col < 0 || e.Col >= n {
			return nil, fault.In("sparse", "entry (%d, %d) is outside a matrix of size %d", e.Row, e.Col, n)
		}
		start[e.Row+1]++
		if e.Row != e.Col {
			start[e.Col+1]++
		}
	}
	for i := range n {
		start[i+1] += start[i]
	}
	m := &Symmetric{start, make([]int32, start[n]), make([]float64, start[n])}
	next := slices.Clone(start)
	for _, e := range entries {
		m.place(next, e.Row, e.Col, e.Value)
		if e.Row != e.Col {
			m.place(next, e.Col, e.Row, e.Value)
		}
	}
	m = m.transposed()
	m.addRepeats()
	if err := m.check(context.Background()); err != nil {
		return nil, err
	}
	return m, nil
}

// NewSymmetricCSR wraps a matrix in compressed sparse row form: row i has the columns cols[start[i]:start[i+1]],
// ascending, and the matching values. Both triangles must be present.
// The slices are checked but not copied, and must not change afterwards.
func NewSymmetricCSR(start []int, cols []int32, values []float64) (*Symmetric, error) {
	return NewSymmetricCSRContext(context.Background(), start, cols, values)
}

// NewSymmetricCSRContext is [NewSymmetricCSR] with a context that can stop the check.
func NewSymmetricCSRContext(ctx context.Context, start []int, cols []int32, values []float64) (*Symmetric, error) {
	if len(cols) != len(values) {
		return nil, fault.In("sparse", "%d columns for %d values", len(cols), len(values))
	}
	if len(start) == 0 || start[0] != 0 || start[len(start)-1] != len(cols) || !slices.IsSorted(start) {
		return nil, fault.In("sparse", "row starts must rise from 0 to the number of values")
	}
	m := &Symmetric{start, cols, values}
	if err := m.check(ctx); err != nil {
		return nil, err
	}
	return m, nil
}

// place stores an entry at its row's next free position.
func (m *Symmetric) place(next []int, row, col int, value float64) {
	m.cols[next[row]], m.values[next[row]] = int32(col), value
	next[row]++
}

// transposed returns the same matrix with sorted rows, as transposing is a stable counting sort by column.
func (m *Symmetric) transposed() *Symmetric {
	t := &Symmetric{m.start, make([]int32, len(m.cols)), make([]float64, len(m.values))}
	next := slices.Clone(m.start)
	for i := range m.Size() {
		cols, values := m.Row(i)
		for p, j := range cols {
			t.place(next, int(j), i, values[p])
		}
	}
	return t
}

// addRepeats merges the entries of each sorted row that share a column, and drops zeros.
func (m *Symmetric) addRepeats() {
	kept, p := 0, 0
	for i := range m.Size() {
		for end := m.start[i+1]; p < end; {
			col, sum := m.cols[p], 0.0
			for ; p < end && m.cols[p] == col; p++ {
				sum += m.values[p]
			}
			if sum != 0 {
				m.cols[kept], m.values[kept] = col, sum
				kept++
			}
		}
		m.start[i+1] = kept
	}
	m.cols, m.values = m.cols[:kept], m.values[:kept]
}

// check reports the first entry that is out of place, not finite or without its mirror image.
func (m *Symmetric) check(ctx context.Context) error {
	n, meter := m.Size(), poll.New(ctx)
	mirrored := make([]int32, n) // how many of each row's entries an earlier row has matched
	for i := range n {
		cols, values := m.Row(i)
		if err := meter.Spend(len(cols)); err != nil {
			return fault.In("sparse", "%w", err)
		}
		for p, j := range cols {
			if j < 0 || int(j) >= n || p > 0 && j <= cols[p-1] {
				return fault.In("sparse", "the columns of row %d must ascend from 0 to at most %d", i, n-1)
			}
			if !(math.Abs(values[p]) <= math.MaxFloat64) {
				return fault.In("sparse", "entry (%d, %d) is %v", i, j, values[p])
			}
			symmetric := p < int(mirrored[i]) || int(j) == i
			if int(j) > i {
				q := m.start[j] + int(mirrored[j])
				mirrored[j]++
				symmetric = q < m.start[j+1] && int(m.cols[q]) == i && m.values[q] == values[p]
			}
			if !symmetric {
				return fault.In("sparse", "the matrix is not symmetric in row or column %d", j)
			}
		}
	}
	return nil
}

// Size returns the number of rows, which is also the number of columns.
func (m *Symmetric) Size() int { return max(0, len(m.start)-1) }

// Row returns the stored entries of row i by ascending column. The caller must not change them.
func (m *Symmetric) Row(i int) (cols []int32, values []float64) {
	lo, hi := m.start[i], m.start[i+1]
	return m.cols[lo:hi:hi], m.values[lo:hi:hi]
}

// MulVec stores the product of the matrix and x in dst. Both have length Size and must not overlap.
func (m *Symmetric) MulVec(dst, x []float64) {
	for i := range m.Size() {
		cols, values := m.Row(i)
		sum := 0.0
		for p, j := range cols {
			sum += values[p] * x[j]
		}
		dst[i] = sum
	}
}

// RowSums returns the sum of each row: the degrees of a graph's vertices.
func (m *Symmetric) RowSums() []float64 {
	sums := make([]float64, m.Size())
	for i := range sums {
		sum := 0.0
		for _, v := range m.values[m.start[i]:m.start[i+1]] {
			sum += v
		}
		sums[i] = sum
	}
	return sums
}

// Components returns each vertex's connected component. They are numbered from 0 by their lowest vertex.
func (m *Symmetric) Components() (component []int, count int) {
	// First a union-find forest in which every vertex points to a lower one, or to itself.
	component = make([]int, m.Size())
	for i := range component {
		component[i] = i
		root := i
		cols, values := m.Row(i)
		for p, j := range cols {
			if int(j) >= i {
				break
			}
			if values[p] == 0 {
				continue
			}
			other := int(j)
			for component[other] != other {
				component[other] = component[component[other]]
				other = component[other]
			}
			component[max(root, other)] = min(root, other)
			root = min(root, other)
		}
	}
	for i, lower := range component {
		if lower == i {
			component[i] = count
			count++
		} else {
			component[i] = component[lower]
		}
	}
	return component, count
}

// Submatrix returns the rows and columns listed in keep: the subgraph on those vertices.
// It panics unless keep ascends strictly within the matrix.
func (m *Symmetric) Submatrix(keep []int) *Symmetric {
	// A table over all rows would make taking each of many small components quadratic.
	find := func(j int32) (int, bool) { return slices.BinarySearch(keep, int(j)) }
	if len(keep) > m.Size()/64 {
		rank := make([]int32, m.Size())
		for k, i := range keep {
			rank[i] = int32(k + 1)
		}
		find = func(j int32) (int, bool) { return int(rank[j]) - 1, rank[j] > 0 }
	}
	most := 0
	for k, i := range keep {
		if k > 0 && i <= keep[k-1] {
			panic("sparse: the rows of a submatrix must ascend")
		}
		most += m.start[i+1] - m.start[i]
	}
	sub := &Symmetric{make([]int, len(keep)+1), make([]int32, most)[:0], make([]float64, most)[:0]}
	for k, i := range keep {
		cols, values := m.Row(i)
		for p, j := range cols {
			if col, ok := find(j); ok {
				sub.cols, sub.values = append(sub.cols, int32(col)), append(sub.values, values[p])
			}
		}
		sub.start[k+1] = len(sub.cols)
	}
	return sub
}
