//go:build !noasm

package kernel

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// multiplyAVX2 equals Tile.multiplyGo, but for the rounding of fused operations. It checks no bounds.
//
//go:noescape
func multiplyAVX2(t *Tile, out, start, a, b *float32)

func (t *Tile) multiply(out, start, a, b []float32) {
	if hasAVX2 {
		multiplyAVX2(t, &out[0], &start[0], &a[0], &b[0])
	} else {
		t.multiplyGo(out, start, a, b)
	}
}
