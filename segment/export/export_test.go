package export

import (
	"bytes"
	"encoding/json"
	"errors"
	"image"
	"image/color"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/segment/mask"
)

func measure(t *testing.T, img image.Image, m *mask.Mask) []mask.Region {
	t.Helper()
	regions, err := mask.Regions(img, m)
	if err != nil {
		t.Fatal(err)
	}
	return regions
}

func small() (*image.Gray, *mask.Mask) {
	return &image.Gray{Rect: image.Rect(7, 7, 10, 9), Stride: 3, Pix: []uint8{10, 99, 20, 50, 60, 30}},
		&mask.Mask{Width: 3, Height: 2, Labels: []uint16{1, 0, 1, 300, 300, 1}}
}

func TestRegionTable(t *testing.T) {
	img, m := small()
	var got strings.Builder
	if err := WriteRegions(&got, measure(t, img, m), nil); err != nil {
		t.Fatal(err)
	}
	// Cutting its corners, a pixel has a perimeter of 2√2 and a pair of pixels 2 + 2√2.
	const want = `label,area,share,centroid_x,centroid_y,bbox_x,bbox_y,bbox_width,bbox_height,perimeter,mean_red,mean_green,mean_blue,pieces
1,3,0.600000000,1.3333,0.3333,0,0,3,2,7.66,20.00,20.00,20.00,2
300,2,0.400000000,0.5000,1.0000,0,1,2,1,4.83,55.00,55.00,55.00,1
`
	if got.String() != want {
		t.Errorf("got\n%swant\n%s", &got, want)
	}
}

// readCOCO paints the labels from a file as the COCO format describes it.
func readCOCO(t *testing.T, data []byte) (name string, labels []uint16) {
	var file struct {
		Images []struct {
			Name          string `json:"file_name"`
			Width, Height int
		}
		Annotations []struct {
			Category     uint16 `json:"category_id"`
			Segmentation struct{ Size, Counts []int }
		}
	}
	if err := json.Unmarshal(data, &file); err != nil {
		t.Fatal(err)
	}
	labels = make([]uint16, file.Images[0].Width*file.Images[0].Height)
	for _, a := range file.Annotations {
		height, width, at := a.Segmentation.Size[0], a.Segmentation.Size[1], 0
		for run, count := range a.Segmentation.Counts {
			for range count {
				labels[at%height*width+at/height] += uint16(run%2) * a.Category
				at++
			}
		}
		if at != len(labels) || slices.Contains(a.Segmentation.Counts[1:], 0) {
			t.Errorf("label %d has counts %v for %d pixels", a.Category, a.Segmentation.Counts, len(labels))
		}
	}
	return file.Images[0].Name, labels
}

func TestCOCOHoldsTheSameLabels(t *testing.T) {
	const name = `Été "1" <b>.png`
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 60 {
		m := mask.New(1+rng.IntN(80), 1+rng.IntN(20))
		for i := range m.Labels {
			m.Labels[i] = uint16(trial%2 + rng.IntN([]int{1, 2, 400}[trial%3]))
		}
		var file bytes.Buffer
		if err := WriteCOCO(&file, name, m, measure(t, m.Image(), m), nil); err != nil {
			t.Fatal(err)
		}
		if gotName, got := readCOCO(t, file.Bytes()); gotName != name || !slices.Equal(got, m.Labels) {
			t.Fatalf("got %q with %v, want %v", gotName, got, m)
		}
	}
}

func TestCutouts(t *testing.T) {
	img, m := small()
	want := map[int]*image.Gray{
		1:   {Rect: image.Rect(0, 0, 3, 2), Stride: 3, Pix: []uint8{10, 0, 20, 0, 0, 30}}, // 0 is transparent
		300: {Rect: image.Rect(0, 0, 2, 1), Stride: 2, Pix: []uint8{50, 60}},
	}
	full := errors.New("disk full")
	err := Cutouts(img, m, measure(t, img, m), func(label int, got image.Image) error {
		if got.Bounds() != want[label].Rect {
			t.Fatalf("label %d has bounds %v", label, got.Bounds())
		}
		for i, v := range want[label].Pix {
			if c := got.At(i%3, i/3); c != (color.NRGBA{R: v, G: v, B: v, A: 255 * min(v, 1)}) {
				t.Errorf("label %d has %v at pixel %d", label, c, i)
			}
		}
		if delete(want, label); len(want) == 0 {
			return full
		}
		return nil
	})
	if !errors.Is(err, full) {
		t.Errorf("got %v, want the error from saving the last cutout", err)
	}
}
