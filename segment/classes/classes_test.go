package classes

import (
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/segment/mask"
)

const side = 240

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func drawnMask(label func(x, y int) uint16) *mask.Mask {
	m := mask.New(side, side)
	for i := range m.Labels {
		m.Labels[i] = label(i%side, i/side)
	}
	return m
}

// wall has smooth plaster (5), a rough patch of the same mean (7), and a crack of two pixels (9), all moved by the shift.
func wall(shift int) (*image.Gray, *mask.Mask) {
	truth := drawnMask(func(x, y int) uint16 {
		if crack := 30 + shift + int(12*math.Sin(float64(y+shift)/25)); x == crack || x == crack+1 {
			return 9
		} else if math.Hypot(float64(x-160), float64(y-80-2*shift)) < 55 {
			return 7
		}
		return 5
	})
	img, rng := image.NewGray(image.Rect(0, 0, side, side)), rand.New(rand.NewPCG(uint64(shift), 1))
	for i, label := range truth.Labels {
		img.Pix[i] = uint8(map[uint16]float64{5: 160, 7: 160, 9: 70}[label] + map[uint16]float64{5: 3, 7: 18, 9: 3}[label]*rng.NormFloat64())
	}
	return img, truth
}

// strokesOf keeps every twentieth row of the truth.
func strokesOf(truth *mask.Mask) *mask.Mask {
	return drawnMask(func(x, y int) uint16 { return truth.Labels[y*side+x] * uint16(1-min(y%20, 1)) })
}

func exampleOf(t *testing.T, img image.Image, truth *mask.Mask, opts Options) *Example {
	return must(must(Describe(t.Context(), img, opts)).Example(t.Context(), strokesOf(truth)))
}

func classify(t *testing.T, c *Classifier, img image.Image, opts Options) *mask.Mask {
	return must(c.Apply(t.Context(), must(Describe(t.Context(), img, opts))))
}

func expectOverlaps(t *testing.T, got, truth *mask.Mask, least float64) {
	t.Helper()
	both, either := map[uint16]float64{}, map[uint16]float64{}
	for i, want := range truth.Labels {
		if either[want]++; got.Labels[i] == want {
			both[want]++
		} else {
			either[got.Labels[i]]++
		}
	}
	for label := range either {
		if overlap := both[label] / either[label]; overlap < least {
			t.Errorf("label %d has an IoU of %.3f", label, overlap)
		}
	}
}

func TestTextureAndACrackCarryOver(t *testing.T) {
	img, truth := wall(0)
	c := must(Learn(t.Context(), []*Example{exampleOf(t, img, truth, Options{})}, 0))
	img, truth = wall(35)
	expectOverlaps(t, classify(t, c, img, Options{}), truth, 0.9)
	for _, class := range c.Classes() {
		if class.HeldOut < 0.9 {
			t.Errorf("%+v", class)
		}
	}
}

func TestHeldOutShowsClassesThatLookAlike(t *testing.T) {
	img, truth := wall(0)
	for i, label := range truth.Labels {
		if label == 5 && i/side/20%2 == 0 { // Every other stroke calls the plaster something else.
			truth.Labels[i] = 6
		}
	}
	c := must(Learn(t.Context(), []*Example{exampleOf(t, img, truth, Options{})}, 0)).Classes()
	if (c[0].HeldOut+c[1].HeldOut)/2 > 0.7 || c[2].HeldOut < 0.9 {
		t.Errorf("%+v", c)
	}
}

func TestNeitherOrderNorThreadsMatter(t *testing.T) {
	var masks [2][]uint16
	for run, shifts := range [][]int{{0, 20}, {20, 0}} {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1 + 3*run))
		var (
			examples []*Example
			survey   Survey
		)
		for _, shift := range shifts {
			img, truth := wall(shift)
			examples = append(examples, exampleOf(t, img, truth, Options{}))
			must(0, survey.Add(must(Describe(t.Context(), img, Options{}))))
		}
		img, _ := wall(40)
		for _, c := range []*Classifier{must(Learn(t.Context(), examples, 0)), must(survey.Classifier(t.Context(), 4, 0))} {
			masks[run] = append(masks[run], classify(t, c, img, Options{}).Labels...)
		}
	}
	if !slices.Equal(masks[0], masks[1]) {
		t.Error("the masks differ")
	}
}

// deep gives each label its value, with noise.
func deep(truth *mask.Mask, values ...float64) *image.Gray16 {
	img, rng := image.NewGray16(image.Rect(0, 0, side, side)), rand.New(rand.NewPCG(1, 1))
	for i, label := range truth.Labels {
		img.SetGray16(i%side, i/side, color.Gray16{Y: uint16(values[label-1] + 20*rng.NormFloat64())})
	}
	return img
}

func blocks(classes int) *mask.Mask {
	return drawnMask(func(x, y int) uint16 { return uint16(1 + (x/40+y/60)%classes) })
}

func TestEqualValuesMeanEqualClasses(t *testing.T) {
	img := deep(blocks(3), 5000, 6000, 7000)
	opts := Options{Scale: new(ScaleOf(img, nil))}
	c := must(Learn(t.Context(), []*Example{exampleOf(t, img, blocks(3), opts)}, 0))
	// Stretched by itself, the second class would be as white as the third was.
	expectOverlaps(t, classify(t, c, deep(blocks(2), 5000, 6000), opts), blocks(2), 0.95)

	flat, _ := wall(0)
	if _, err := Describe(t.Context(), flat, opts); err == nil || !strings.Contains(err.Error(), "it has 8 bits") {
		t.Errorf("a picture of another depth: %v", err)
	}
}

func TestChannelsThatMixToOneColour(t *testing.T) {
	truth := blocks(2) // Red, green and blue together look like the fourth channel, which is grey.
	img := &raster.Channels{Planes: []image.Image{deep(truth, 1000, 3000), deep(truth, 1000, 3000), deep(truth, 1000, 3000), deep(truth, 3000, 1000)}}
	c := must(Learn(t.Context(), []*Example{exampleOf(t, img, truth, Options{})}, 0))
	expectOverlaps(t, classify(t, c, img, Options{}), truth, 0.98)
	if _, err := c.Apply(t.Context(), must(Describe(t.Context(), img.Planes[0], Options{}))); !errors.Is(err, errOtherKind) {
		t.Errorf("a picture of one channel: %v", err)
	}
}

func TestPixelsLeftOutInfluenceNothing(t *testing.T) {
	img, truth := wall(0)
	roi := drawnMask(func(x, y int) uint16 {
		return uint16(min(max(110-int(math.Hypot(float64(x-120), float64(y-130))), 0), 1))
	})
	opts, masks := Options{ROI: roi.Image()}, [2]*mask.Mask{}
	for run := range masks {
		masks[run] = classify(t, must(Learn(t.Context(), []*Example{exampleOf(t, img, truth, opts)}, 0)), img, opts)
		for i, kept := range roi.Labels {
			if truth.Labels[i] *= kept; kept == 0 {
				img.Pix[i] = 0
			}
		}
	}
	if expectOverlaps(t, masks[0], truth, 0.85); !slices.Equal(masks[0].Labels, masks[1].Labels) {
		t.Error("the masks differ")
	}
}

func TestSurveyFindsTheColoursThatPicturesShare(t *testing.T) {
	colors := []color.NRGBA{{250, 250, 250, 255}, {200, 40, 40, 255}, {30, 60, 160, 255}, {40, 150, 60, 255}}
	truths := []*mask.Mask{
		drawnMask(func(x, y int) uint16 { return uint16(1 + (x/30%2)*(y/30%2)*(1+x/120)) }),
		drawnMask(func(x, y int) uint16 { return uint16(1 + 3*((x+y)/50%2)*(y/120)) }),
	}
	var survey Survey
	var pictures []*Picture
	for _, truth := range truths {
		img := image.NewNRGBA(image.Rect(0, 0, side, side))
		for i, label := range truth.Labels {
			img.SetNRGBA(i%side, i/side, colors[label-1])
		}
		pictures = append(pictures, must(Describe(t.Context(), img, Options{})))
		must(0, survey.Add(pictures[len(pictures)-1]))
	}
	for _, k := range []int{4, 0} {
		c := must(survey.Classifier(t.Context(), k, 0))
		// One above the other, so that a label must mean the same in both.
		got := &mask.Mask{Width: side, Height: 2 * side, Labels: slices.Concat(must(c.Apply(t.Context(), pictures[0])).Labels, must(c.Apply(t.Context(), pictures[1])).Labels)}
		want := &mask.Mask{Width: side, Height: 2 * side, Labels: slices.Concat(truths[0].Labels, truths[1].Labels)}
		if agreement := scene.Agreement(got, want); agreement < 0.99 || len(c.Classes()) != 4 || got.Labels[0] != 1 {
			t.Errorf("k = %d: %d classes, and %.3f of the pixels right", k, len(c.Classes()), agreement)
		}
	}
}

func TestTinyAndFlatPictures(t *testing.T) {
	for _, size := range []image.Point{{1, 1}, {2, 1}, {1, 50}, {33, 3}} {
		p := must(Describe(t.Context(), image.NewGray(image.Rectangle{Max: size}), Options{}))
		var survey Survey
		must(0, survey.Add(p))
		if m := must(must(survey.Classifier(t.Context(), 3, 0)).Apply(t.Context(), p)); m.Segments() != 1 {
			t.Errorf("%v: %d classes", size, m.Segments())
		}
		strokes := mask.New(size.X, size.Y)
		strokes.Labels[0], strokes.Labels[len(strokes.Labels)-1] = 1, 2
		if _, err := Learn(t.Context(), []*Example{must(p.Example(t.Context(), strokes))}, 0); (err != nil) != (len(strokes.Labels) == 1) {
			t.Errorf("%v: %v", size, err)
		}
	}
}

func TestCancel(t *testing.T) {
	img, truth := wall(0)
	examples := []*Example{exampleOf(t, img, truth, Options{})}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, learning := Learn(ctx, examples, 0)
	_, applying := must(Learn(t.Context(), examples, 0)).Apply(ctx, must(Describe(t.Context(), img, Options{})))
	if !errors.Is(learning, context.Canceled) || !errors.Is(applying, context.Canceled) {
		t.Errorf("got %v and %v", learning, applying)
	}
}
