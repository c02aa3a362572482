//go:build !amd64 || noasm

package raster

func addScaledVector([]float32, []uint8, float32) int { return 0 }
