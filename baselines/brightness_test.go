package baselines

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBrightnessMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 200 {
		offset := n % 5
		pixels := make([]uint8, offset+4*n)[offset:]
		for i := range pixels {
			pixels[i] = [...]uint8{0, 255, uint8(rng.Uint32()), uint8(rng.Uint32())}[rng.IntN(4)]
		}
		got := slices.Repeat([]uint16{0xdead}, offset+n+16) // fenced on both sides
		want := slices.Clone(got)
		brightness(got[offset:][:n], pixels)
		brightnessGo(want[offset:][:n], pixels)
		if !slices.Equal(got, want) {
			t.Fatalf("%d pixels: got %v, want %v", n, got, want)
		}
	}
}

func BenchmarkBrightness(b *testing.B) {
	dst, pixels := make([]uint16, 4000), slices.Repeat([]uint8{200}, 16000)
	for name, kernel := range map[string]func([]uint16, []uint8){"chosen": brightness, "go": brightnessGo} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				kernel(dst, pixels)
			}
		})
	}
}
