//go:build !amd64 || noasm

package kernel

func (t *Tile) multiply(out, start, a, b []float32) { t.multiplyGo(out, start, a, b) }
