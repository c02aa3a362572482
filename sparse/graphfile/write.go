package graphfile

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse"
)

// Formatting numbers costs more than writing them, so a batch of pieces is formatted side by side.
const (
	rowsPerPiece   = 2048
	piecesPerBatch = 16
)

// WriteMatrixMarket writes the lower triangle of m as "coordinate real symmetric".
// Values have 17 significant digits, enough to read back every bit.
func WriteMatrixMarket(w io.Writer, m *sparse.Symmetric) error {
	if m == nil {
		return fault.In("graphfile", "the matrix is nil")
	}
	n := m.Size()
	const header = "%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n"
	if _, err := fmt.Fprintf(w, header, n, n, countLower(m)); err != nil {
		return err
	}
	var pieces [piecesPerBatch][]byte
	for first := 0; first < n; first += rowsPerPiece * piecesPerBatch {
		parallel.For(len(pieces), func(p int) {
			lo := first + p*rowsPerPiece
			pieces[p] = appendLower(pieces[p][:0], m, lo, min(n, lo+rowsPerPiece))
		})
		for _, piece := range pieces {
			if _, err := w.Write(piece); err != nil {
				return err
			}
		}
	}
	return nil
}

func countLower(m *sparse.Symmetric) int {
	count := 0
	for i := range m.Size() {
		cols, _ := m.Row(i)
		for _, j := range cols {
			if int(j) <= i {
				count++
			}
		}
	}
	return count
}

// appendLower appends a line for each entry of rows [lo, hi) that is on or below the diagonal.
func appendLower(text []byte, m *sparse.Symmetric, lo, hi int) []byte {
	for i := lo; i < hi; i++ {
		cols, values := m.Row(i)
		for k, j := range cols {
			if int(j) > i {
				break
			}
			text = append(strconv.AppendInt(text, int64(i)+1, 10), ' ')
			text = append(strconv.AppendInt(text, int64(j)+1, 10), ' ')
			text = append(strconv.AppendFloat(text, values[k], 'e', 16, 64), '\n')
		}
	}
	return text
}
