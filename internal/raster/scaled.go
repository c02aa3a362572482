package raster

// AddScaled adds each byte of pixels, times weight, to its place in sums.
func AddScaled(sums []float32, pixels []uint8, weight float32) {
	done := addScaledVector(sums[:len(pixels)], pixels, weight)
	addScaledGo(sums[done:], pixels[done:], weight)
}

func addScaledGo(sums []float32, pixels []uint8, weight float32) {
	sums = sums[:len(pixels)]
	for i, v := range pixels {
		sums[i] += float32(weight * float32(v)) // The conversion keeps the compiler from fusing the two.
	}
}
