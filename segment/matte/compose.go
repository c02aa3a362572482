package matte

import (
	"context"
	"image"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// compose carries alpha to the full picture, and gives each mixed pixel the foreground's own colour. trimap is the user's,
// or nil.
func (p *picture) compose(ctx context.Context, full *raster.Picture, alpha []float32, trimap []uint8) (*image.NRGBA, error) {
	fore, back := p.layers(alpha)
	var linear *field
	if p.factor > 1 {
		linear = p.linearModels(alpha)
	}
	out := image.NewNRGBA(full.Bounds())
	parallel.Ranges(full.Height, 64, func(top, bottom int) {
		for y := top; y < bottom && ctx.Err() == nil; y++ {
			row, coarse := out.Pix[y*out.Stride:][:out.Stride], y/p.factor*p.width
			full.Row(row, 0, y)
			for x := range full.Width {
				pixel, i := row[4*x:][:4], coarse+x/p.factor
				a := alpha[i]
				if trimap != nil && trimap[y*full.Width+x] != unknown {
					a = float32(trimap[y*full.Width+x])
				} else if linear != nil && linear.nodes[i].rgb != (rgb{}) {
					model := linear.at(x, y, p.factor)
					a = clamp(model.dot(rgbOf(pixel)) + model.extra)
				}
				if a = crisp(a); a > 0 && a < 1 {
					c := separate(rgbOf(pixel), a, fore.at(x, y, p.factor).rgb, back.at(x, y, p.factor).rgb)
					pixel[0], pixel[1], pixel[2] = uint8(255*clamp(c.r)+0.5), uint8(255*clamp(c.g)+0.5), uint8(255*clamp(c.b)+0.5)
				}
				if pixel[3] = uint8(a*float32(pixel[3]) + 0.5); pixel[3] == 0 {
					clear(pixel)
				}
			}
		}
	})
	return out, ctx.Err()
}

// crisp clears the haze that noise leaves near 0 and near 1.
func crisp(alpha float32) float32 {
	const haze = 0.03
	return clamp((alpha - haze) / (1 - 2*haze))
}

// layers estimates the foreground's and the background's colours: first from the pixels that are nearly pure, and then from
// the mixed ones too, as in Forte and Pitié, "Approximate Fast Foreground Colour Estimation" (2021).
func (p *picture) layers(alpha []float32) (fore, back *field) {
	power := func(v float32, squarings int) float32 {
		for range squarings {
			v *= v
		}
		return v
	}
	pureFore := p.extend(func(i, _, _ int) (rgb, float32) { return p.colors[i], power(clamp(5*alpha[i]-4), 2) })
	back = p.extend(func(i, _, _ int) (rgb, float32) { return p.colors[i], power(clamp(1-5*alpha[i]), 2) })
	fore = p.extend(func(i, x, y int) (rgb, float32) {
		c, a := p.colors[i], alpha[i]
		if a > 0 && a < 1 {
			c = separate(c, a, pureFore.at(x, y, 1).rgb, back.at(x, y, 1).rgb)
		}
		return c, a * a
	})
	return fore, back
}

// separate returns the foreground colour of a pixel. It moves the estimates of both layers as little as will make their
// mixture the pixel's colour.
func separate(c rgb, alpha float32, fore, back rgb) rgb {
	missing := c.minus(fore.times(alpha)).minus(back.times(1 - alpha))
	return fore.plus(missing.times(alpha / (alpha*alpha + (1-alpha)*(1-alpha))))
}

// linearModels fits alpha in each window as a linear function of the colour, with the offset as the extra value. Such
// functions vary slowly, so they can be interpolated where alpha cannot: He and Sun, "Fast Guided Filter" (2015).
func (p *picture) linearModels(alpha []float32) *field {
	const epsilon = 1e-3
	f := &field{p.width, p.height, 1, make([]node, len(alpha))}
	p.each(func(i, x, y int) {
		f.nodes[i].extra = alpha[i]
		uniform := true
		for _, j := range p.around(x, y, 1) {
			uniform = uniform && alpha[j] == alpha[i]
		}
		if uniform {
			return
		}
		w, mean, covariance := p.window(x, y, epsilon), 0.0, r3.Vec{}
		for _, j := range p.around(x, y, 1) {
			mean += w.share * float64(alpha[j])
			covariance = r3.Add(covariance, r3.Scale(w.share*float64(alpha[j]), w.offset(p.colors[j])))
		}
		a := w.whiten(covariance)
		f.nodes[i] = node{rgb{float32(a.X), float32(a.Y), float32(a.Z)}, float32(mean - r3.Dot(a, w.mean))}
	})
	return f
}
