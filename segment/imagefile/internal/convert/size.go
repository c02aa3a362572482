package convert

import (
	"bytes"
	"image"
)

// Size returns the size that a file's header gives, before any turning, or zero if it cannot be found.
func Size(format string, data []byte) image.Point {
	if format != "jxl" {
		return heifSize(data)
	}
	if header := jxlHeader(data); header != nil {
		return header.size()
	}
	return image.Point{}
}

// bits are those of a JPEG XL header (ISO/IEC 18181-1), which are packed from the lowest.
type bits struct {
	data []byte
	at   int
}

func jxlHeader(data []byte) *bits {
	const signature = "\xff\x0a"
	part := find(data, "jxlp") // A part starts with its number.
	for _, stream := range [][]byte{data, find(data, "jxlc"), part[min(4, len(part)):]} {
		if header, ok := bytes.CutPrefix(stream, []byte(signature)); ok {
			return &bits{data: header}
		}
	}
	return nil
}

func (b *bits) take(count int) (n uint64) {
	for i := 0; i < count && b.at/8 < len(b.data); i, b.at = i+1, b.at+1 {
		n |= uint64(b.data[b.at/8]>>(b.at%8)&1) << i
	}
	return n
}

func (b *bits) flag() bool { return b.take(1) == 1 }

// size reads a SizeHeader.
func (b *bits) size() image.Point {
	small := b.flag()
	side := func() uint64 {
		if small {
			return 8 * (b.take(5) + 1)
		}
		return b.take([4]int{9, 13, 18, 30}[b.take(2)]) + 1
	}
	height, ratio := side(), b.take(3)
	if ratio == 0 {
		return capped(side(), height)
	}
	shape := [7][2]uint64{{1, 1}, {12, 10}, {4, 3}, {3, 2}, {16, 9}, {5, 4}, {2, 1}}[ratio-1]
	return capped(height*shape[0]/shape[1], height)
}

// holdsFloats reports a JPEG XL file of floating-point samples. It does not look past a preview or an animation.
func holdsFloats(data []byte) bool {
	b := jxlHeader(data)
	if b == nil {
		return false
	}
	if b.size(); b.flag() { // All is as by default.
		return false
	}
	if hasExtras := b.flag(); hasExtras {
		const orientationBits = 3
		if b.take(orientationBits); b.flag() {
			b.size()
		}
		if b.take(2) != 0 {
			return false
		}
	}
	return b.flag()
}
