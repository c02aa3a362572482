package raster

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAddScaledEqualsItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	pixels, got := make([]uint8, 100), make([]float32, 100)
	for i := range pixels {
		pixels[i], got[i] = uint8(random.Uint32()), random.Float32()
	}
	want := slices.Clone(got)
	for n := range 80 {
		start, weight := 1+n%7, random.Float32()
		AddScaled(got[start:], pixels[3:][:n], weight)
		if addScaledGo(want[start:], pixels[3:][:n], weight); !slices.Equal(got, want) {
			t.Fatalf("%d bytes: got %v, want %v", n, got, want)
		}
	}
}
