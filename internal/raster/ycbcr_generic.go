//go:build !amd64 || noasm

package raster

func convertYCbCrVector(_, _, _, _ []uint8, _ uint) int { return 0 }
