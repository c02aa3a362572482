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
	const signature = "\xff\x0a"
	part := find(data, "jxlp") // A part starts with its number.
	for _, stream := range [][]byte{data, find(data, "jxlc"), part[min(4, len(part)):]} {
		if header, ok := bytes.CutPrefix(stream, []byte(signature)); ok {
			return jxlSize(header)
		}
	}
	return image.Point{}
}

// jxlSize reads the SizeHeader of ISO/IEC 18181-1, whose bits are packed from the lowest.
func jxlSize(header []byte) image.Point {
	at := 0
	take := func(bits int) (n uint64) {
		for i := 0; i < bits && at/8 < len(header); i, at = i+1, at+1 {
			n |= uint64(header[at/8]>>(at%8)&1) << i
		}
		return n
	}
	small := take(1) == 1
	side := func() uint64 {
		if small {
			return 8 * (take(5) + 1)
		}
		return take([4]int{9, 13, 18, 30}[take(2)]) + 1
	}
	height, ratio := side(), take(3)
	if ratio == 0 {
		return capped(side(), height)
	}
	shape := [7][2]uint64{{1, 1}, {12, 10}, {4, 3}, {3, 2}, {16, 9}, {5, 4}, {2, 1}}[ratio-1]
	return capped(height*shape[0]/shape[1], height)
}
