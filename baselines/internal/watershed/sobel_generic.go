//go:build !amd64 || noasm

package watershed

func sobelVector([]uint16, *[3][]uint8) int { return 0 }
