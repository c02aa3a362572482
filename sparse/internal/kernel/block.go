package kernel

import "unsafe"

// Floats returns the block's memory as plain numbers, row after row.
func Floats(a []Quad) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(a))), 4*len(a))
}

// AddDots adds aᵀb to sum: the dot product of each column of a with each column of b.
func AddDots(sum *Square, a, b []Quad) {
	if b = b[:len(a)]; useAssembly() {
		addDotsAsm(sum, a, b)
	} else {
		addDotsGo(sum, a, b)
	}
}

func addDotsGo(sum *Square, a, b []Quad) {
	for i := 0; i < 4; i += 2 {
		var s0, s1, s2, s3, t0, t1, t2, t3 float64
		for r := range a {
			s, t, y := a[r][i], a[r][i+1], &b[r]
			s0, s1, s2, s3 = s0+s*y[0], s1+s*y[1], s2+s*y[2], s3+s*y[3]
			t0, t1, t2, t3 = t0+t*y[0], t1+t*y[1], t2+t*y[2], t3+t*y[3]
		}
		addScaled(&sum[i], 1, &Quad{s0, s1, s2, s3})
		addScaled(&sum[i+1], 1, &Quad{t0, t1, t2, t3})
	}
}

// ColumnDots returns the dot product of each column of a with the same column of b.
func ColumnDots(a, b []Quad) Quad {
	var dots Square
	AddDots(&dots, a, b)
	return Quad{dots[0][0], dots[1][1], dots[2][2], dots[3][3]}
}

// Ratios returns the diagonal matrix of sign·a/b, with zero wherever a is at most floor or b is not positive.
// It makes the steps of conjugate gradients, in which a column that has converged stands still.
func Ratios(sign float64, a, b Quad, floor float64) *Square {
	var diagonal Square
	for c := range a {
		if a[c] > floor && b[c] > 0 {
			diagonal[c][c] = sign * a[c] / b[c]
		}
	}
	return &diagonal
}

// Multiply sets dst to a·c. The two blocks may be the same.
func Multiply(dst, a []Quad, c *Square) {
	if a = a[:len(dst)]; useAssembly() {
		multiplyAsm(dst, a, c)
	} else {
		multiplyGo(dst, a, c)
	}
}

func multiplyGo(dst, a []Quad, c *Square) {
	for r := range dst {
		x, y := &a[r], &dst[r]
		y[0], y[1], y[2], y[3] = columnDot(x, c, 0), columnDot(x, c, 1), columnDot(x, c, 2), columnDot(x, c, 3)
	}
}

// AddProduct adds a·c to dst.
func AddProduct(dst, a []Quad, c *Square) {
	if a = a[:len(dst)]; useAssembly() {
		addProductAsm(dst, a, c)
	} else {
		addProductGo(dst, a, c)
	}
}

func addProductGo(dst, a []Quad, c *Square) {
	for r := range dst {
		x, y := &a[r], &dst[r]
		y[0] += columnDot(x, c, 0)
		y[1] += columnDot(x, c, 1)
		y[2] += columnDot(x, c, 2)
		y[3] += columnDot(x, c, 3)
	}
}

// ScaleRows sets each row of dst to that of a times its scale. The two blocks may be the same.
func ScaleRows(dst, a []Quad, scale []float64) {
	if a, scale = a[:len(dst)], scale[:len(dst)]; useAssembly() {
		scaleRowsAsm(dst, a, scale)
	} else {
		scaleRowsGo(dst, a, scale)
	}
}

func scaleRowsGo(dst, a []Quad, scale []float64) {
	for r, s := range scale {
		x, y := &a[r], &dst[r]
		y[0], y[1], y[2], y[3] = s*x[0], s*x[1], s*x[2], s*x[3]
	}
}

// AddWeightedSum adds each row of a, times its weight, to sum.
func AddWeightedSum(sum *Quad, a []Quad, weights []float64) {
	if weights = weights[:len(a)]; useAssembly() {
		weightedSumAsm(sum, a, weights)
	} else {
		weightedSumGo(sum, a, weights)
	}
}

func weightedSumGo(sum *Quad, a []Quad, weights []float64) {
	for r, w := range weights {
		addScaled(sum, w, &a[r])
	}
}

// SubtractOuter subtracts c, times the row's weight, from each row of dst.
func SubtractOuter(dst []Quad, weights []float64, c *Quad) {
	if weights = weights[:len(dst)]; useAssembly() {
		subtractOuterAsm(dst, weights, c)
	} else {
		subtractOuterGo(dst, weights, c)
	}
}

func subtractOuterGo(dst []Quad, weights []float64, c *Quad) {
	for r, w := range weights {
		addScaled(&dst[r], -w, c)
	}
}

// SparseProduct sets dst to the product of x and the sparse rows that begin at start[0], start[1] and so on.
// The caller vouches that start ascends and that every column is a row of x.
func SparseProduct(dst []Quad, start []int, cols []int32, values []float64, x []Quad) {
	clear(dst)
	SparseProductLess(dst, start, cols, values, x)
}

// SparseProductLess sets dst to that product less dst, which is a step of a three-term recurrence.
func SparseProductLess(dst []Quad, start []int, cols []int32, values []float64, x []Quad) {
	end := start[len(dst)]
	if cols, values = cols[:end], values[:end]; useAssembly() {
		sparseProductAsm(dst, start, cols, values, x)
	} else {
		sparseProductGo(dst, start, cols, values, x)
	}
}

func sparseProductGo(dst []Quad, start []int, cols []int32, values []float64, x []Quad) {
	for r := range dst {
		sum, y := gather(x, cols[start[r]:start[r+1]], values[start[r]:]), &dst[r]
		y[0], y[1], y[2], y[3] = sum[0]-y[0], sum[1]-y[1], sum[2]-y[2], sum[3]-y[3]
	}
}

// gather returns the sum of the listed rows of x, each times its value.
func gather(x []Quad, rows []int32, values []float64) Quad {
	var s0, s1, s2, s3 float64
	for p, r := range rows {
		v, y := values[p], &x[r]
		s0, s1, s2, s3 = s0+v*y[0], s1+v*y[1], s2+v*y[2], s3+v*y[3]
	}
	return Quad{s0, s1, s2, s3}
}

func addScaled(dst *Quad, s float64, x *Quad) {
	dst[0] += s * x[0]
	dst[1] += s * x[1]
	dst[2] += s * x[2]
	dst[3] += s * x[3]
}

func columnDot(x *Quad, c *Square, j int) float64 {
	return x[0]*c[0][j] + x[1]*c[1][j] + x[2]*c[2][j] + x[3]*c[3][j]
}
