//go:build (amd64 || arm64) && !noasm

package kernel

// byStrips is multiplyGo with a twin of stripGo. A tile's rows stay in the first cache while the panels stream past
// them from the second.
func (p *Product) byStrips(out []float32, a *Rows, b *Columns, strip func(*Product, *float32, *int16, *tileTerms, *Columns)) {
	for top := 0; top < len(a.terms); top += TileRows {
		strip(p, &out[top*p.OutRow], &a.values[top*a.stride], (*tileTerms)(a.terms[top:]), b)
	}
}
