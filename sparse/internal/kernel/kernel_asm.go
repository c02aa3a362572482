//go:build (amd64 || arm64) && !noasm

package kernel

import (
	"unsafe"

	"github.com/spectralseg/spectralseg/internal/cpu"
)

func useAssembly() bool { return cpu.AVX2 || cpu.NEON }

// Each stub equals the Go function of the same stem. None checks a length or an index.

//go:noescape
func addDotsAsm(sum *Square, a, b []Quad)

//go:noescape
func multiplyAsm(dst, a []Quad, c *Square)

//go:noescape
func addProductAsm(dst, a []Quad, c *Square)

//go:noescape
func scaleRowsAsm(dst, a []Quad, scale []float64)

//go:noescape
func weightedSumAsm(sum *Quad, a []Quad, weights []float64)

//go:noescape
func subtractOuterAsm(dst []Quad, weights []float64, c *Quad)

//go:noescape
func sparseProductAsm(dst []Quad, start []int, cols []int32, values []float64, x []Quad)

//go:noescape
func forwardAsm(x []Quad, nodes []Supernode, rows []int32, values []float64)

//go:noescape
func backwardAsm(x []Quad, nodes []Supernode, rows []int32, values []float64)

//go:noescape
func updateColumnsAsm(c, a []float64, stride, height, depth int)

//go:noescape
func nearestAsm(best *Closest, tile, centres []float32, first int32) float32

//go:noescape
func prefetch(p unsafe.Pointer)
