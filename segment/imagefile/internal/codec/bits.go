package codec

// Bits reads numbers that are packed from the highest bit of each byte on.
type Bits struct {
	rest  []byte
	held  uint64
	count int // of the low bits of held
}

// NewBits returns a reader of data, which must be long enough for all that is taken.
func NewBits(data []byte) Bits { return Bits{rest: data} }

// Take returns the next number of the given width, which is at most 32 bits.
func (b *Bits) Take(width int) uint64 {
	for ; b.count < width; b.count += 8 {
		b.held, b.rest = b.held<<8|uint64(b.rest[0]), b.rest[1:]
	}
	b.count -= width
	return b.held >> b.count & (1<<width - 1)
}

// Unpack fills dst with the numbers of the given width that src holds.
func Unpack[T uint8 | uint16](dst []T, src []byte, width int) {
	if bytes, ok := any(dst).([]uint8); ok && width == 8 {
		copy(bytes, src[:len(bytes)])
		return
	}
	bits := NewBits(src)
	for i := range dst {
		dst[i] = T(bits.Take(width))
	}
}
