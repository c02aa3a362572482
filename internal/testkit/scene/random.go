package scene

import (
	"image/color"
	"math"
	"math/rand/v2"
)

// minContrast is the least distance between two colours of a random scene, so that every outline can be seen.
const minContrast = 24

// Random returns a scene of a few large shapes or of many small ones, for a picture of 3:2.
func Random(rng *rand.Rand) Scene {
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*rng.Float64() }
	count, size := 1+rng.IntN(5), 0.3
	if rng.IntN(4) == 0 {
		count, size = 6+rng.IntN(14), 0.13
	}
	colors := distinctColors(rng, count+1)
	s := Scene{Background: colors[count], Noise: 25 * math.Pow(rng.Float64(), 2)}
	for i, c := range colors[:count] {
		x, y, angle := between(0.1, 1.4), between(0.1, 0.9), float64(rng.IntN(2))*between(0, 2*math.Pi)
		a, b := between(0.3, 1)*size, between(0.3, 1)*size
		shape := Shape{Contains: Ellipse(x, y, a, b, angle), Color: c}
		switch kind := rng.IntN(5); {
		case kind < 3 && i < 2:
			shape.Contains = Shore(x, y, angle, float64(rng.IntN(2))*between(0, 0.1), between(0.3, 1.5))
		case kind%2 == 1:
			shape.Contains = Box(x, y, a, b, angle)
		}
		s.Shapes = append(s.Shapes, shape)
	}
	return s
}

// distinctColors draws from a cube of random size, which grows whenever a draw falls too near an earlier one.
func distinctColors(rng *rand.Rand, count int) []color.NRGBA {
	spread := 30 + 225*rng.Float64()
	corner := [3]float64{rng.Float64(), rng.Float64(), rng.Float64()}
	channel := func(c int) uint8 { return uint8(corner[c]*(255-spread) + spread*rng.Float64()) }
	var colors []color.NRGBA
	for len(colors) < count {
		c, nearest := color.NRGBA{R: channel(0), G: channel(1), B: channel(2), A: 255}, math.Inf(1)
		for _, other := range colors {
			r, g, b := float64(c.R)-float64(other.R), float64(c.G)-float64(other.G), float64(c.B)-float64(other.B)
			nearest = min(nearest, math.Sqrt(r*r+g*g+b*b))
		}
		if nearest >= minContrast {
			colors = append(colors, c)
		} else {
			spread = min(spread+2, 255)
		}
	}
	return colors
}
