//go:build !amd64 || noasm

package baselines

func brightnessVector([]uint16, []uint8) int { return 0 }
