package mask_test

import (
	"fmt"
	"image"
	"log"

	"github.com/spectralseg/spectralseg/segment/mask"
)

func ExampleRegions() {
	img := &image.Gray{Rect: image.Rect(0, 0, 4, 2), Stride: 4, Pix: []uint8{
		10, 20, 30, 200,
		10, 20, 30, 220,
	}}
	m := &mask.Mask{Width: 4, Height: 2, Labels: []uint16{
		1, 1, 1, 2,
		1, 1, 1, 2,
	}}
	regions, err := mask.Regions(img, m)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range regions {
		fmt.Println(r.Label, r.Share, r.Bounds, r.Mean)
	}
	// Output:
	// 1 0.75 (0,0)-(3,2) [20 20 20]
	// 2 0.25 (3,0)-(4,2) [210 210 210]
}

func ExampleCompare() {
	whole := &mask.Mask{Width: 4, Height: 1, Labels: []uint16{1, 1, 1, 1}}
	halves := &mask.Mask{Width: 4, Height: 1, Labels: []uint16{1, 1, 2, 2}}
	scores, err := mask.Compare(whole, halves)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("covering %.2f, Rand index %.2f, %.2f bits\n", scores.Covering, scores.PRI, scores.VI)
	// Output: covering 0.50, Rand index 0.33, 1.00 bits
}
