package baselines

import "github.com/spectralseg/spectralseg/internal/raster"

// brightness sets dst[i] to the brightness of pixel i, or to leftOut.
func brightness(dst []uint16, pixels []uint8) {
	done := brightnessVector(dst, pixels)
	brightnessGo(dst[done:], pixels[4*done:])
}

func brightnessGo(dst []uint16, pixels []uint8) {
	for i := range dst {
		p := pixels[4*i:][:4]
		dst[i] = uint16(raster.Luma(p[0], p[1], p[2]))
		if p[3] == 0 {
			dst[i] = leftOut
		}
	}
}
