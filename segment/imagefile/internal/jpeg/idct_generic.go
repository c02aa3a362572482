//go:build !amd64 || noasm

package jpeg

func inverseDCT(dst []uint8, stride int, b *block, scale *[64]float32) {
	inverseDCTGo(dst, stride, b, scale)
}
