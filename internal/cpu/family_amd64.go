//go:build !noasm

package cpu

// signature returns EAX of CPUID's leaf 1.
func signature() uint32

// family is the number that the makers give to a line of processors. x/sys/cpu does not tell it.
func family() uint32 {
	s := signature()
	return s>>8&0xf + s>>20&0xff
}
