//go:build !amd64 || noasm

package pngfile

func paethVector(_, _, _ []byte, _ int) int { return 0 }
func dropAlphaVector([]byte) int            { return 0 }
func checksumVector([]byte) checksum        { return checksum{} }
