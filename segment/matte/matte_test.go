package matte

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

	"gonum.org/v1/gonum/mat"
)

var rust, lawn = [3]float64{190, 70, 50}, [3]float64{40, 150, 60}

// A drawing gives alpha at a point, in units of a two-hundredth of the side.
type drawing func(x, y float64) float64

// furry is a disc with a crisp edge on the left, and on the right a fringe of radial hairs.
func furry(x, y float64) float64 {
	radius, angle := math.Hypot(x-100, y-100), math.Atan2(y-100, x-100)
	disc := min(max(55.5-radius, 0), 1)
	if x < 100 {
		return disc
	}
	return max(disc, min(max((63-radius)/8, 0), 1)*(0.5+0.5*math.Sin(70*angle)))
}

func (d drawing) each(side int, visit func(i int, alpha float64)) {
	for i := range side * side {
		visit(i, d((float64(i%side)+0.5)*200/float64(side), (float64(i/side)+0.5)*200/float64(side)))
	}
}

func (d drawing) picture(side int) *image.NRGBA {
	img, rng := image.NewNRGBA(image.Rect(0, 0, side, side)), rand.New(rand.NewPCG(1, 1))
	d.each(side, func(i int, alpha float64) {
		for c := range 3 {
			img.Pix[4*i+c], img.Pix[4*i+3] = uint8(alpha*rust[c]+(1-alpha)*lawn[c]+rng.Float64()), 255
		}
	})
	return img
}

func (d drawing) gray(side int) *image.Gray {
	img := image.NewGray(image.Rect(0, 0, side, side))
	d.each(side, func(i int, alpha float64) { img.Pix[i] = uint8(255 * alpha) })
	return img
}

func within(radius float64) drawing {
	return func(x, y float64) float64 { return max(math.Copysign(1, radius-math.Hypot(x-100, y-100)), 0) }
}

func ring(x, y float64) float64 { return (within(50)(x, y) + within(68)(x, y)) / 2 }

func (d drawing) check(t *testing.T, side int, opts Options) {
	t.Helper()
	got, err := Cutout(t.Context(), d.picture(side), opts)
	if err != nil {
		t.Fatal(err)
	}
	var wrong, mixed, fringe float64
	d.each(side, func(i int, alpha float64) {
		if wrong += math.Abs(float64(got.Pix[4*i+3])/255 - alpha); alpha > 0 && alpha < 1 {
			mixed++
		}
		for c, v := range got.Pix[4*i:][:3] {
			if got.Pix[4*i+3] > 64 {
				fringe = max(fringe, math.Abs(float64(v)-rust[c]))
			} else if got.Pix[4*i+3] == 0 && v != 0 {
				t.Fatal("the background is left in a transparent pixel")
			}
		}
	})
	if wrong/mixed > 0.05 || fringe > 20 {
		t.Errorf("side %d: alpha is off by %.3f for each mixed pixel, and the colour by up to %.0f", side, wrong/mixed, fringe)
	}
}

func TestHairComesBack(t *testing.T) {
	for _, side := range []int{300, 1301} { // The larger is solved at half its size.
		drawing(furry).check(t, side, Options{Trimap: drawing(ring).gray(side)})
		drawing(furry).check(t, side, Options{Outline: within(55).gray(side)})
	}
	drawing(furry).check(t, 300, Options{})
}

func TestLogoKeepsItsHoleAndLetters(t *testing.T) {
	drawing(func(x, y float64) float64 {
		alpha := min(max(14-math.Abs(math.Hypot(x-100, y-80)-40), 0), 1)
		if y > 170 && y < 185 && x > 40 && x < 160 {
			alpha = min(max(2-math.Abs(math.Mod(x, 10)-5), 0), 1)
		}
		return alpha
	}).check(t, 400, Options{})
}

func TestBandIsNarrowAtACrispEdge(t *testing.T) {
	const side = 400
	p := &picture{width: side, height: side, factor: 1}
	for pixel := range slices.Chunk(drawing(furry).picture(side).Pix, 4) {
		p.colors = append(p.colors, rgbOf(pixel))
	}
	outline := within(55).gray(side).Pix
	for i := range outline {
		outline[i] /= 255
	}
	var left, right int
	for row := range slices.Chunk(p.band(outline).kinds, side) {
		left, right = left+count(row[:side/2], unknown), right+count(row[side/2:], unknown)
	}
	if length := math.Pi * 110; float64(left) > 9*length || float64(right) < 18*length {
		t.Errorf("the band is %.1f pixels wide at the crisp edge, and %.1f at the hair", float64(left)/length, float64(right)/length)
	}
}

// The energy of a window is the least error of a ridge regression of alpha on the colours, which gonum finds here.
func TestLaplacianIsTheRegressionsError(t *testing.T) {
	const width, height, epsilon = 5, 4, 0.01
	p, rng, alpha := &picture{width: width, height: height}, rand.New(rand.NewPCG(1, 2)), []float64(nil)
	for range width * height {
		p.colors, alpha = append(p.colors, rgb{rng.Float32(), rng.Float32(), rng.Float32()}), append(alpha, rng.Float64())
	}
	var got, want float64
	for i := range alpha {
		x, y := i%width, i/width
		s := p.stencil(x, y, func(k int) *window { return new(p.window(k%width, k/width, epsilon)) })
		for at, j := range p.around(x, y, 2) {
			got += alpha[i] * s[middle+5*(at.Y-y)+at.X-x] * alpha[j]
		}
		root := math.Sqrt(epsilon)
		design, targets := []float64{root, 0, 0, 0, 0, root, 0, 0, 0, 0, root, 0}, []float64{0, 0, 0}
		for _, j := range p.around(x, y, 1) {
			design, targets = append(design, float64(p.colors[j].r), float64(p.colors[j].g), float64(p.colors[j].b), 1), append(targets, alpha[j])
		}
		a, b := mat.NewDense(len(targets), 4, design), mat.NewVecDense(len(targets), targets)
		var coefficients, residual mat.VecDense
		if err := coefficients.SolveVec(a, b); err != nil {
			t.Fatal(err)
		}
		residual.MulVec(a, &coefficients)
		residual.SubVec(&residual, b)
		want += mat.Dot(&residual, &residual)
	}
	if math.Abs(got-want) > 1e-9 {
		t.Errorf("the energy is %v, want %v", got, want)
	}
}

func TestRefusals(t *testing.T) {
	img := drawing(furry).picture(40)
	level := func(v float64) image.Image { return drawing(func(_, _ float64) float64 { return v }).gray(40) }
	for words, opts := range map[string]Options{
		"all unknown":                {Trimap: level(0.5)},
		"no white":                   {Trimap: level(0)},
		"no black":                   {Trimap: level(1)},
		"trimap has 30 x 30 pixels":  {Trimap: drawing(ring).gray(30)},
		"outline has 30 x 30 pixels": {Outline: within(55).gray(30)},
	} {
		if _, err := Cutout(t.Context(), img, opts); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
	for _, size := range []image.Point{{1, 1}, {50, 1}, {60, 60}} {
		if _, err := Cutout(t.Context(), image.NewGray(image.Rectangle{Max: size}), Options{}); !errors.Is(err, ErrNoForeground) {
			t.Errorf("a flat picture of %v: %v", size, err)
		}
	}
}

func TestOwnTransparencyStays(t *testing.T) {
	img := drawing(furry).picture(100)
	img.SetNRGBA(50, 50, color.NRGBA{190, 70, 50, 100})
	if got, err := Cutout(t.Context(), img, Options{Outline: within(55).gray(100)}); err != nil || got.NRGBAAt(50, 50) != img.NRGBAAt(50, 50) {
		t.Errorf("got %v and %v", got.NRGBAAt(50, 50), err)
	}
}

func TestThreadsAndCancel(t *testing.T) {
	img, opts := drawing(furry).picture(200), Options{Outline: within(55).gray(200)}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one, _ := Cutout(t.Context(), img, opts)
	runtime.GOMAXPROCS(4)
	if four, _ := Cutout(t.Context(), img, opts); !slices.Equal(one.Pix, four.Pix) {
		t.Error("the result depends on the threads")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Cutout(ctx, img, opts); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
