package kernel

// A Product multiplies two quantized matrices:
//
//	out[p*OutPanel + r*OutRow + c] = bias[r] + Σ a[r][k] * b[k][p*TileCols + c]
//
// for each panel p of b, each row r of a up to a whole tile, and c < TileCols. The sums are of integers, and exact.
// A column's result does not depend on those beside it. The assembly reads the fields by name.
type Product struct {
	OutRow, OutPanel int

	// Add adds the result to out, as in a residual layer.
	Add bool
}

// Multiply computes the product. The factors must have the same number of steps.
func (p *Product) Multiply(out []float32, a *Rows, b *Columns) {
	if a.steps != b.steps || len(b.values) == 0 {
		panic("kernel: the factors are empty or do not match")
	}
	_ = out[(len(b.units)-1)*p.OutPanel+(len(a.terms)-1)*p.OutRow+TileCols-1]
	// A tile's rows stay in the first cache while the panels stream past them from the second.
	for top := 0; top < len(a.terms); top += TileRows {
		strip(p, out[top*p.OutRow:], a.values[top*a.stride:], (*tileTerms)(a.terms[top:]), b)
	}
}

type tileTerms = [TileRows]rowTerms

// stripGo multiplies the first TileRows rows of a by every panel.
//
// Two rows share a 64-bit word, so one multiplication serves both. The lower sum fits 32 bits, so it can be told from the upper.
func (p *Product) stripGo(out []float32, a []int16, terms *tileTerms, b *Columns) {
	for panel := range b.units {
		var sums [TileRows / 2][TileCols]int64
		for k := 0; k < b.stride; k += chunk {
			pairs := (*[chunk * TileCols]int16)(b.panel(panel)[k*TileCols:])
			for r := range sums {
				addChunk(&sums[r], (*[chunk]int16)(a[2*r*b.stride+k:]), (*[chunk]int16)(a[(2*r+1)*b.stride+k:]), pairs)
			}
		}
		for r, term := range terms {
			dst := (*panelRow)(out[panel*p.OutPanel+r*p.OutRow:])
			for c, both := range &sums[r/2] {
				sum := int32(both)
				if r%2 == 1 {
					sum = int32((both - int64(sum)) >> 32)
				}
				x := float32(sum)*b.units[panel][c]*term.unit + term.bias
				if p.Add {
					x += dst[c]
				}
				dst[c] = x
			}
		}
	}
}

func addChunk(sums *[TileCols]int64, lower, upper *[chunk]int16, pairs *[chunk * TileCols]int16) {
	both := func(k int) int64 { return int64(lower[k]) + int64(upper[k])<<32 }
	for k := 0; k <= chunk-8; k += 8 {
		a0, a1, a2, a3, a4, a5, a6, a7 := both(k), both(k+1), both(k+2), both(k+3), both(k+4), both(k+5), both(k+6), both(k+7)
		b := (*[8 * TileCols]int16)(pairs[k*TileCols:])
		for c := range sums {
			step := func(k int) int64 { return int64(b[k/2*2*TileCols+k%2+2*c]) }
			sums[c] += a0*step(0) + a1*step(1) + a2*step(2) + a3*step(3) + a4*step(4) + a5*step(5) + a6*step(6) + a7*step(7)
		}
	}
}
