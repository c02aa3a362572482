// Package kernel holds the inner loops of the networks. Each has a portable Go twin, and a file for each instruction set.
package kernel

// A tile is the sums that a product keeps in registers: as many as twelve of 256 bits hold. A panel is a matrix of
// TileCols columns, stored by rows.
const (
	TileRows = 6
	TileCols = 16
)

// A panelRow holds one value for each column of a panel.
type panelRow = [TileCols]float32

func row(panel []float32, r int) *panelRow { return (*panelRow)(panel[r*TileCols:]) }

// countRows panics unless the panel has whole rows, and at least one.
func countRows(panel []float32) int {
	if len(panel) == 0 || len(panel)%TileCols != 0 {
		panic("kernel: a panel must be a whole number of rows")
	}
	return len(panel) / TileCols
}
