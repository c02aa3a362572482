package kernel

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
