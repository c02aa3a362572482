package pngfile

import (
	"bytes"
	"errors"
	"hash/adler32"
	"image"
	"image/color"
	"image/color/palette"
	"image/png"
	"io"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/spectralseg/spectralseg/samples"

	_ "image/jpeg"
)

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func encode(t *testing.T, img image.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// rings draws a mask.
func rings(bounds image.Rectangle, colors color.Palette) *image.Paletted {
	m := image.NewPaletted(bounds, colors)
	for i := range m.Pix {
		x, y := i%m.Stride-m.Stride/3, i/m.Stride
		m.Pix[i] = uint8((x*x + 2*y*y) / (20 * m.Stride) % len(colors))
	}
	return m
}

func TestTheStandardDecoderGetsTheSamePixels(t *testing.T) {
	for _, bounds := range []image.Rectangle{image.Rect(0, 0, 1, 1), image.Rect(-3, 2, 74, 41), image.Rect(0, 0, 401, 320)} {
		n, width := bounds.Dx()*bounds.Dy(), bounds.Dx()
		opaque := &image.RGBA{Pix: noise(4 * n), Stride: 4 * width, Rect: bounds}
		for i := 3; i < 4*n; i += 4 {
			opaque.Pix[i] = 255
		}
		pictures := []image.Image{
			opaque, opaque.SubImage(image.Rect(0, 0, 33, 9)),
			&image.NRGBA{Pix: noise(4 * n), Stride: 4 * width, Rect: bounds},
			&image.Gray{Pix: noise(n), Stride: width, Rect: bounds},
			&image.Gray16{Pix: noise(2 * n), Stride: 2 * width, Rect: bounds},
			&image.NRGBA64{Pix: noise(8 * n), Stride: 8 * width, Rect: bounds},
			rings(bounds, color.Palette{color.Transparent, color.White}),
			rings(bounds, palette.Plan9[:3]), rings(bounds, palette.Plan9[:16]), rings(bounds, palette.Plan9[:17]),
		}
		for _, img := range pictures {
			checkRoundTrip(t, img)
		}
	}
}

func checkRoundTrip(t *testing.T, img image.Image) {
	t.Helper()
	got, err := png.Decode(bytes.NewReader(encode(t, img)))
	bounds := img.Bounds()
	if err != nil || got.Bounds().Size() != bounds.Size() {
		t.Fatalf("%T of %v: %v", img, bounds, err)
	}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			if color.RGBA64Model.Convert(got.At(x, y)) != color.RGBA64Model.Convert(img.At(bounds.Min.X+x, bounds.Min.Y+y)) {
				t.Fatalf("%T of %v differs at (%d, %d)", img, bounds, x, y)
			}
		}
	}
}

func TestBytesDoNotDependOnThreads(t *testing.T) {
	img := &image.Gray{Pix: make([]byte, 7e6), Stride: 3500, Rect: image.Rect(0, 0, 3500, 2000)}
	copy(img.Pix[3e6:], noise(1e6))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := encode(t, img)
	runtime.GOMAXPROCS(8)
	if !bytes.Equal(alone, encode(t, img)) {
		t.Error("the files differ")
	}
	if got, err := png.Decode(bytes.NewReader(alone)); err != nil || !bytes.Equal(got.(*image.Gray).Pix, img.Pix) {
		t.Errorf("the file does not decode to the picture: %v", err)
	}
}

func TestFilesAreAtMostAThirdLarger(t *testing.T) {
	pictures := map[string]image.Image{"mask": rings(image.Rect(0, 0, 481, 321), palette.Plan9[:9])}
	for _, sample := range samples.All()[:3] {
		img, _, err := image.Decode(bytes.NewReader(sample.Data))
		if err != nil {
			t.Fatal(err)
		}
		// The standard encoder gives a JPEG's colour model 16 bits a sample, so compare on an 8-bit copy.
		if pictures[sample.Name], err = png.Decode(bytes.NewReader(encode(t, img))); err != nil {
			t.Fatal(err)
		}
	}
	for name, img := range pictures {
		var standard bytes.Buffer
		if err := png.Encode(&standard, img); err != nil {
			t.Fatal(err)
		}
		if size := len(encode(t, img)); 3*size > 4*standard.Len() {
			t.Errorf("%s takes %d bytes against %d", name, size, standard.Len())
		}
	}
}

func TestErrors(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := Encode(w, image.NewGray(image.Rect(0, 0, 9, 9))); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("writing to a closed pipe: %v", err)
	}
	if Encode(io.Discard, &image.Gray{}) == nil {
		t.Error("an empty picture was written")
	}
}

func TestKernelsEqualTheirTwins(t *testing.T) {
	data := noise(3000)
	for n := range 700 {
		start, pixel := 1+n%7, 1+n%4
		if n == 350 { // Close values, so that the predictor meets ties.
			for i := range data {
				data[i] &= 0x83
			}
		}
		got, want := bytes.Repeat([]byte{7}, n+50), bytes.Repeat([]byte{7}, n+50)
		paeth(got[start:][:n], data[n:], data[1500+start:], pixel)
		paethGo(want[start:][:n], data[n:], data[1500+start:], pixel)
		if !bytes.Equal(got, want) {
			t.Fatalf("paeth differs on %d bytes", n)
		}
		got, want = bytes.Clone(data), bytes.Clone(data)
		dropAlpha(got[start:][:4*n])
		dropAlphaGo(want[start:][:4*n], 0)
		if !bytes.Equal(got[:start+3*n], want[:start+3*n]) || !bytes.Equal(got[start+4*n:], data[start+4*n:]) {
			t.Fatalf("dropAlpha differs on %d pixels", n)
		}
	}
}

func TestJoinedChecksumsEqualAdler32(t *testing.T) {
	for _, data := range [][]byte{noise(70001), bytes.Repeat([]byte{255}, 70001)} {
		for _, cut := range []int{0, 1, 31, 33, adlerRun, 66000} {
			if got, want := newChecksum(data[:cut]).join(newChecksum(data[cut:])).value(), adler32.Checksum(data); got != want {
				t.Errorf("cut at %d: got %x, want %x", cut, got, want)
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	data, dst := noise(3*adlerRun), make([]byte, adlerRun)
	for _, kernel := range []struct {
		name string
		run  func()
	}{
		{"paeth/chosen", func() { paeth(dst, data, data[adlerRun:], 3) }},
		{"paeth/go", func() { paethGo(dst, data, data[adlerRun:], 3) }},
		{"dropAlpha/chosen", func() { dropAlpha(dst) }},
		{"dropAlpha/go", func() { dropAlphaGo(dst, 0) }},
		{"checksum/chosen", func() { newChecksum(dst) }},
		{"checksum/go", func() { checksumGo(dst) }},
	} {
		b.Run(kernel.name, func(b *testing.B) {
			b.SetBytes(adlerRun)
			for b.Loop() {
				kernel.run()
			}
		})
	}
}
