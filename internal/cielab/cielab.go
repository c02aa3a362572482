// Package cielab converts sRGB to CIE L*a*b* (D65), in which distance follows perceived difference.
package cielab

import (
	"image/color"
	"math"
)

// linear undoes the sRGB curve at whole values. The extra entry lets 255 be interpolated like the rest.
var linear = func() (table [257]float32) {
	for i := range table {
		if v := float64(i) / 255; v <= 0.04045 {
			table[i] = float32(v / 12.92)
		} else {
			table[i] = float32(math.Pow((v+0.055)/1.055, 2.4))
		}
	}
	return table
}()

// FromSRGB converts a colour whose channels run from 0 to 255, to within about 0.01.
func FromSRGB(r, g, b float32) [3]float32 {
	r, g, b = decode(r), decode(g), decode(b)
	x := compress(0.43395*r + 0.37621*g + 0.18984*b)
	y := compress(0.21267*r + 0.71515*g + 0.07218*b)
	z := compress(0.01776*r + 0.10947*g + 0.87277*b)
	return [3]float32{116*y - 16, 500 * (x - y), 200 * (y - z)}
}

// SquaredDistance is the square of the CIE 1976 colour difference.
func SquaredDistance(p, q [3]float32) float32 {
	l, a, b := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return l*l + a*a + b*b
}

func decode(v float32) float32 {
	i := min(int(v), 255)
	return linear[i] + (v-float32(i))*(linear[i+1]-linear[i])
}

// compress is the cube root, with the standard's straight piece near zero.
func compress(t float32) float32 {
	if t < 216.0/24389 {
		return t*(841.0/108) + 4.0/29
	}
	// A third of the exponent is a guess good to 4%, and one step of Halley's method cubes that error.
	root := math.Float32frombits(math.Float32bits(t)/3 + 709921077)
	cube := root * root * root
	return root * (cube + 2*t) / (2*cube + t)
}

// ToSRGB undoes FromSRGB, for showing a colour.
func ToSRGB(c [3]float32) color.RGBA {
	cube := func(t float64) float64 {
		if t > 6.0/29 {
			return t * t * t
		}
		return (t - 4.0/29) * 108 / 841
	}
	encode := func(linear float64) uint8 {
		if linear > 0.0031308 {
			return uint8(min(255*(1.055*math.Pow(linear, 1/2.4)-0.055), 255) + 0.5)
		}
		return uint8(max(255*12.92*linear, 0) + 0.5)
	}
	t := (float64(c[0]) + 16) / 116
	x, y, z := 0.95047*cube(t+float64(c[1])/500), cube(t), 1.08883*cube(t-float64(c[2])/200)
	return color.RGBA{encode(3.2406*x - 1.5372*y - 0.4986*z), encode(-0.9689*x + 1.8758*y + 0.0415*z), encode(0.0557*x - 0.2040*y + 1.0570*z), 0xff}
}
