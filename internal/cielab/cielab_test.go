package cielab

import "testing"

func TestPublishedColours(t *testing.T) {
	for rgb, want := range map[[3]float32][3]float32{
		{0, 0, 0}:       {0, 0, 0},
		{255, 255, 255}: {100, 0, 0},
		{119, 119, 119}: {50.03, 0, 0},
		{10, 10, 10}:    {2.74, 0, 0},
		{255, 0, 0}:     {53.24, 80.09, 67.20},
		{0, 255, 0}:     {87.73, -86.18, 83.18},
		{0, 0, 255}:     {32.30, 79.19, -107.86},
	} {
		if got := FromSRGB(rgb[0], rgb[1], rgb[2]); SquaredDistance(got, want) > 0.05*0.05 {
			t.Errorf("%v is %v, want %v", rgb, got, want)
		}
		if got := ToSRGB(want); [3]float32{float32(got.R), float32(got.G), float32(got.B)} != rgb {
			t.Errorf("%v goes back to %v, want %v", want, got, rgb)
		}
	}
}
