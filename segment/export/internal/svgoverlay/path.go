package svgoverlay

import (
	"image"
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
)

// A pen writes SVG path data, with each position in tenths of a pixel and relative to the last.
type pen struct {
	data []byte
	at   image.Point
}

func appendOutline(data []byte, outline []vertex) []byte {
	p, n := pen{data: data}, len(outline)
	for i, v := range outline {
		in, out := rounding(outline[(i+n-1)%n].Vec, v, outline[(i+1)%n].Vec)
		if i == 0 {
			p.draw('M', in)
		} else if tenths(in) != p.at {
			p.draw('l', in)
		}
		if tenths(out) != p.at {
			p.draw('q', v.Vec, out)
		}
	}
	return append(p.data, 'z')
}

func tenths(v r2.Vec) image.Point { return image.Pt(int(math.Round(10*v.X)), int(math.Round(10*v.Y))) }

func (p *pen) draw(command byte, points ...r2.Vec) {
	p.data = append(p.data, command)
	for i, point := range points {
		step := tenths(point).Sub(p.at)
		for k, n := range [2]int{step.X, step.Y} {
			if i+k > 0 && n >= 0 {
				p.data = append(p.data, ' ')
			}
			p.data = strconv.AppendFloat(p.data, float64(n)/10, 'f', -1, 64)
		}
	}
	p.at = tenths(points[len(points)-1])
}
