package watershed

import (
	"encoding/binary"
	"math"
)

// sobel sets dst[x] to the gradient at pixel x+1 of the middle row. A neighbour that is left out counts as having the
// colour of the pixel itself.
func sobel(dst []uint16, rows *[3][]uint8) {
	for x := sobelVector(dst, rows); x < len(dst); x++ {
		dst[x] = sobelAt(rows, x)
	}
}

func sobelAt(rows *[3][]uint8, x int) uint16 {
	centre := binary.LittleEndian.Uint32(rows[1][4*x+4:])
	if centre>>24 == 0 {
		return wall
	}
	// at spreads a pixel's channels over the 16-bit lanes of a word, so that they are filtered together.
	at := func(row []uint8, dx int) uint64 {
		p := binary.LittleEndian.Uint32(row[4*dx:])
		if p>>24 == 0 {
			p = centre
		}
		return (uint64(p) | uint64(p)<<24) & 0xff_00ff_00ff
	}
	const zero = 1024 // keeps each lane positive
	const zeros = zero * 0x1_0001_0001
	up, level, down := rows[0][4*x:][:12], rows[1][4*x:][:12], rows[2][4*x:][:12]
	falling, rising := at(down, 2)-at(up, 0), at(up, 2)-at(down, 0)
	gx := zeros + falling + rising + 2*(at(level, 2)-at(level, 0))
	gy := zeros + falling - rising + 2*(at(down, 1)-at(up, 1))
	square := func(lane uint64) int32 { v := int32(uint16(lane)) - zero; return v * v }
	sum := square(gx) + square(gx>>16) + square(gx>>32) + square(gy) + square(gy>>16) + square(gy>>32)
	return uint16(float32(math.Sqrt(float64(float32(sum))))) / 2
}
