package raster

import (
	"image"
	"math"
)

// Bands reads a picture's channels in their own values, with no stretch. It is safe for concurrent use.
type Bands struct {
	Count int

	planes []deepReader // of Channels
	colors deepReader   // of any other deep picture
	bytes  *Picture     // of an 8-bit one
}

// NewBands takes the planes of Channels, and of other pictures the red, green and blue, or one grey if they are known to be alike.
func NewBands(img image.Image, gray bool) (b Bands, err error) {
	if err := check(img, nil); err != nil {
		return b, err
	}
	if channels, ok := img.(*Channels); ok {
		return Bands{Count: len(channels.Planes), planes: channels.planeReaders()}, nil
	}
	var deep bool
	if b.colors, deep = newDeepReader(img); !deep {
		b.bytes, err = New(img, nil)
	}
	if _, isGray := img.(*image.Gray); gray || isGray || b.colors.gray {
		b.Count = 1
	} else {
		b.Count = 3
	}
	return b, err
}

// Reader returns a function, for one goroutine, that passes a row of each band to use. Where there are no data it has NaN.
func (b Bands) Reader(width int) func(y int, use func(band int, values []float64)) {
	values, pixels, bytes := make([]float64, width), make([]float64, 4*width), make([]uint8, 4*width)
	return func(y int, use func(int, []float64)) {
		for band := range b.Count {
			switch {
			case b.planes != nil:
				b.planes[band].read(pixels, y)
				takeBand(values, pixels, 0)
			case b.bytes != nil:
				if band == 0 {
					b.bytes.Row(bytes, 0, y)
				}
				takeBand(values, bytes, band)
			default:
				if band == 0 {
					b.colors.read(pixels, y)
				}
				takeBand(values, pixels, band)
			}
			use(band, values)
		}
	}
}

func takeBand[T uint8 | float64](dst []float64, pixels []T, band int) {
	for x := range dst {
		pixel := (*[4]T)(pixels[4*x:])
		if dst[x] = float64(pixel[band&3]); pixel[3] == 0 {
			dst[x] = math.NaN()
		}
	}
}
