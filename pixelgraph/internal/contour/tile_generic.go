//go:build !amd64 || noasm

package contour

func (t *Tile) multiply(out, start, a, b []float32) { t.multiplyGo(out, start, a, b) }
