package jpeg

import "math"

// The transform is that of Arai, Agui and Nakajima (1988), which needs only five products for eight values
// because it leaves a factor for each frequency to the quantization table.
const (
	root2    = math.Sqrt2
	twoCos   = 1.8477590650225735 // 2 cos(π/8)
	cosMinus = 1.0823922002923940 // 2 (cos(π/8) - sin(π/8))
	cosPlus  = 2.6131259297527530 // 2 (cos(π/8) + sin(π/8))
)

// newScale returns what inverseDCT multiplies a block by, given a quantization table in zigzag order.
func newScale(quant *[64]uint16) *[64]float32 {
	factor := [8]float64{1}
	for k := 1; k < 8; k++ {
		factor[k] = root2 * math.Cos(float64(k)*math.Pi/16)
	}
	scale := new([64]float32)
	for k, at := range zigzag {
		scale[at] = float32(float64(quant[k]) * factor[at/8] * factor[at%8] / 8)
	}
	return scale
}

// inverseDCTGo writes the 8 x 8 samples of b to dst, whose rows are stride apart. Converting each product to
// float32 forbids fused multiply-adds, so every processor gets the same samples.
func inverseDCTGo(dst []uint8, stride int, b *block, scale *[64]float32) {
	var rows [8][8]float32 // by vertical frequency, then x
	for v := range rows {
		for u := range 8 {
			rows[v][u] = float32(float32(b[8*u+v]) * scale[8*u+v])
		}
		inverse8(&rows[v])
	}
	for x := range 8 {
		var column [8]float32
		for v := range column {
			column[v] = rows[v][x]
		}
		inverse8(&column)
		for y, sample := range column {
			dst[y*stride+x] = uint8(min(max(int64(sample+128.5), 0), 255))
		}
	}
}

// inverse8 turns eight scaled frequencies into samples.
func inverse8(x *[8]float32) {
	sum04, diff04, sum26 := x[0]+x[4], x[0]-x[4], x[2]+x[6]
	turn26 := float32((x[2]-x[6])*root2) - sum26
	even0, even1, even2, even3 := sum04+sum26, diff04+turn26, diff04-turn26, sum04-sum26

	sum53, diff53, sum17, diff17 := x[5]+x[3], x[5]-x[3], x[1]+x[7], x[1]-x[7]
	shared := float32((diff53 + diff17) * twoCos)
	odd0 := sum17 + sum53
	odd1 := shared - float32(diff53*cosPlus) - odd0
	odd2 := float32((sum17-sum53)*root2) - odd1
	odd3 := shared - float32(diff17*cosMinus) - odd2

	x[0], x[1], x[2], x[3] = even0+odd0, even1+odd1, even2+odd2, even3+odd3
	x[7], x[6], x[5], x[4] = even0-odd0, even1-odd1, even2-odd2, even3-odd3
}
