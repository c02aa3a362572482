//go:build !amd64 || noasm

package cpu

func family() uint32 { return 0 }
