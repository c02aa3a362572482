//go:build !(amd64 || arm64) || noasm

package kernel

func (s *sweep) run(out []float32, cells, weights []int16) { s.runGo(out, cells, weights) }

func peakSquares(values []float32, channels int) float32 { return peakSquaresGo(values, channels) }

func blend(dst, a, b []float32, p, q float32) { blendGo(dst, a, b, p, q) }

func dot(a, b []float32) float32 { return dotGo(a, b) }

func compress(values []float32) { compressGo(values) }
