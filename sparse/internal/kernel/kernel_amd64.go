//go:build !noasm

package kernel

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Each stub equals the Go function of the same stem. None checks a length or an index.

//go:noescape
func addDotsAVX2(sum *Square, a, b []Quad)

//go:noescape
func multiplyAVX2(dst, a []Quad, c *Square)

//go:noescape
func addProductAVX2(dst, a []Quad, c *Square)

//go:noescape
func scaleRowsAVX2(dst, a []Quad, scale []float64)

//go:noescape
func weightedSumAVX2(sum *Quad, a []Quad, weights []float64)

//go:noescape
func subtractOuterAVX2(dst []Quad, weights []float64, c *Quad)

//go:noescape
func sparseProductAVX2(dst []Quad, start []int, cols []int32, values []float64, x []Quad)

//go:noescape
func forwardAVX2(x []Quad, nodes []Supernode, rows []int32, values []float64)

//go:noescape
func backwardAVX2(x []Quad, nodes []Supernode, rows []int32, values []float64)

//go:noescape
func updateColumnsAVX2(c, a []float64, stride, height, depth int)

//go:noescape
func nearestAVX2(best *Closest, tile, centres []float32, first int32) float32
