//go:build !noasm

package jpeg

import "github.com/spectralseg/spectralseg/internal/cpu"

// idctConstants are read by the assembly.
var idctConstants = [...]float32{root2, twoCos, cosMinus, cosPlus, 128.5, 255}

// inverseDCT equals inverseDCTGo, bit for bit.
func inverseDCT(dst []uint8, stride int, b *block, scale *[64]float32) {
	if !cpu.AVX2 {
		inverseDCTGo(dst, stride, b, scale)
		return
	}
	_ = dst[7*stride+7]
	inverseDCTAVX2(&dst[0], stride, b, scale, &idctConstants)
}

//go:noescape
func inverseDCTAVX2(dst *uint8, stride int, b *block, scale *[64]float32, constants *[6]float32)
