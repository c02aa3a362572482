package kernel

// Supernode is a run of Width columns of a triangular factor that share Height row numbers, their own first.
//
// Its values are stored column after column from the diagonal down, so the columns hold Height, Height-1, ... values.
// The diagonal is stored as its reciprocal.
type Supernode struct{ Height, Width int32 }

// Entries returns the number of values the supernode stores.
func (s Supernode) Entries() int {
	return int(s.Width) * (2*int(s.Height) - int(s.Width) + 1) / 2
}

// Forward takes x through the given columns of the solve L·y = x, in place.
// The caller vouches that rows and values hold exactly these supernodes, and that every row is a row of x.
func Forward(x []Quad, nodes []Supernode, rows []int32, values []float64) {
	if useAssembly() {
		forwardAsm(x, nodes, rows, values)
	} else {
		forwardGo(x, nodes, rows, values)
	}
}

func forwardGo(x []Quad, nodes []Supernode, rows []int32, values []float64) {
	for _, node := range nodes {
		for j := range node.Width {
			below := rows[j+1 : node.Height]
			var y Quad
			addScaled(&y, values[0], &x[rows[j]])
			x[rows[j]] = y
			for p, r := range below {
				addScaled(&x[r], -values[p+1], &y)
			}
			values = values[len(below)+1:]
		}
		rows = rows[node.Height:]
	}
}

// Backward is [Forward] for the solve Lᵀ·y = x, last column first.
func Backward(x []Quad, nodes []Supernode, rows []int32, values []float64) {
	if useAssembly() {
		backwardAsm(x, nodes, rows, values)
	} else {
		backwardGo(x, nodes, rows, values)
	}
}

func backwardGo(x []Quad, nodes []Supernode, rows []int32, values []float64) {
	for s := len(nodes) - 1; s >= 0; s-- {
		top := len(rows) - int(nodes[s].Height)
		for j := top + int(nodes[s].Width) - 1; j >= top; j-- {
			diagonal := len(values) - (len(rows) - j)
			known, y := gather(x, rows[j+1:], values[diagonal+1:]), &x[rows[j]]
			for c := range y {
				y[c] = (y[c] - known[c]) * values[diagonal]
			}
			values = values[:diagonal]
		}
		rows = rows[:top]
	}
}

// UpdateColumns subtracts a·bᵀ from the height×4 matrix c, where a is height×depth and b is the top four rows of a.
// Both are stored by columns, stride apart. The height is rounded up to a multiple of four.
func UpdateColumns(c, a []float64, stride, height, depth int) {
	if height <= 0 || depth <= 0 {
		return
	}
	height = (height + 3) &^ 3
	if c, a = c[:3*stride+height], a[:(depth-1)*stride+height]; useAssembly() {
		updateColumnsAsm(c, a, stride, height, depth)
	} else {
		updateColumnsGo(c, a, stride, height, depth)
	}
}

func updateColumnsGo(c, a []float64, stride, height, depth int) {
	c0, c1, c2, c3 := c[:height], c[stride:][:height], c[2*stride:][:height], c[3*stride:][:height]
	for k := range depth {
		column := a[k*stride:][:height]
		b0, b1, b2, b3 := column[0], column[1], column[2], column[3]
		for i, v := range column {
			c0[i] -= v * b0
			c1[i] -= v * b1
			c2[i] -= v * b2
			c3[i] -= v * b3
		}
	}
}
