package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	stdjpeg "image/jpeg"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/samples"
)

func decode(data []byte) (image.Image, error) {
	header, _, err := Open(data)
	if err != nil {
		return nil, err
	}
	return header.Decode()
}

// photograph returns a sample as the standard library writes it.
func photograph(tb testing.TB) []byte {
	tb.Helper()
	img, _, err := image.Decode(bytes.NewReader(samples.All()[0].Data))
	if err != nil {
		tb.Fatal(err)
	}
	var file bytes.Buffer
	if err := stdjpeg.Encode(&file, img, &stdjpeg.Options{Quality: 95}); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

func TestAgreesWithTheStandardDecoder(t *testing.T) {
	plain := photograph(t)
	tables, scan := bytes.Index(plain, []byte{0xff, markerHuffman}), bytes.Index(plain, []byte{0xff, markerScan})
	progressive, err := os.ReadFile("testdata/progressive.jpg")
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ ours, standard []byte }{
		"baseline":      {plain, plain},
		"no tables":     {slices.Concat(plain[:tables], plain[scan:]), plain},
		"no end marker": {plain[:len(plain)-2], plain},
		"progressive":   {progressive, progressive},
	} {
		ours, err := decode(c.ours)
		standard, standardErr := stdjpeg.Decode(bytes.NewReader(c.standard))
		if err != nil || standardErr != nil || ours.Bounds() != standard.Bounds() {
			t.Fatalf("%s: %v, %v", name, err, standardErr)
		}
		size := ours.Bounds().Size()
		for i := range size.X * size.Y {
			got, want := ours.(*image.YCbCr).YCbCrAt(i%size.X, i/size.X), standard.(*image.YCbCr).YCbCrAt(i%size.X, i/size.X)
			far := func(a, b uint8) bool { return max(a, b)-min(a, b) > 1 } // Transforms may round differently.
			if far(got.Y, want.Y) || far(got.Cb, want.Cb) || far(got.Cr, want.Cr) {
				t.Fatalf("%s: pixel %d is %v, want %v", name, i, got, want)
			}
		}
	}
}

func TestDamageIsNoticed(t *testing.T) {
	data := photograph(t)
	half := len(data) / 2
	if _, err := decode(data[:half]); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("cut short: %v", err)
	}
	for name, damaged := range map[string][]byte{
		"cut short and closed": slices.Concat(data[:half], []byte{0xff, markerEnd}),
		"a part missing":       slices.Concat(data[:half], data[half+4096:]),
		"a part twice":         slices.Concat(data[:half], data[half-4096:]),
		"a part zeroed":        slices.Concat(data[:half], make([]byte, 4096), data[half+4096:]),
	} {
		if _, err := decode(damaged); !errors.Is(err, errBadData) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestSurplusDataIsPassedOver(t *testing.T) {
	progressive, err := os.ReadFile("testdata/progressive.jpg")
	if err != nil {
		t.Fatal(err)
	}
	junk := make([]byte, 500)
	for i := range junk {
		junk[i] = byte(1 + i*i%251)
	}
	for frameMarker, data := range map[byte][]byte{markerBaseline: photograph(t), markerProgressive: progressive} {
		whole, err := decode(data)
		if err != nil {
			t.Fatal(err)
		}
		height, end := whole.Bounds().Dy(), len(data)-2
		lowered := slices.Clone(data)
		binary.BigEndian.PutUint16(lowered[bytes.Index(data, []byte{0xff, frameMarker})+5:], uint16(height/3))
		for rows, changed := range map[int][]byte{height: slices.Concat(data[:end], junk, data[end:]), height / 3: lowered} {
			img, err := decode(changed)
			if err != nil || img.Bounds().Dy() != rows {
				t.Fatalf("frame %x with %d of %d rows: %v", frameMarker, rows, height, err)
			}
			got, want := img.(*image.YCbCr), whole.(*image.YCbCr)
			if n := rows * got.YStride; !bytes.Equal(got.Y[:n], want.Y[:n]) {
				t.Errorf("frame %x with %d of %d rows: the pixels differ", frameMarker, rows, height)
			}
		}
	}
}

func randomBlock(random *rand.Rand, limit int) (*block, *[64]float32) {
	var b block
	var quant [64]uint16
	for i := range b {
		b[i], quant[i] = int16(random.IntN(2*limit+1)-limit), 3
	}
	return &b, newScale(&quant)
}

func TestInverseDCTFollowsItsDefinition(t *testing.T) {
	b, scale := randomBlock(rand.New(rand.NewPCG(1, 2)), 30)
	var got [64]uint8
	inverseDCT(got[:], 8, b, scale)
	wave := func(frequency, at int) float64 {
		if frequency == 0 {
			return math.Sqrt(0.125)
		}
		return math.Cos(float64((2*at+1)*frequency)*math.Pi/16) / 2
	}
	for i, sample := range got {
		want := 128.0
		for k, c := range b {
			want += 3 * float64(c) * wave(k/8, i%8) * wave(k%8, i/8)
		}
		if math.Abs(float64(sample)-min(max(want, 0), 255)) > 0.501 {
			t.Errorf("sample %d is %d, want %.2f", i, sample, want)
		}
	}
}

func TestInverseDCTEqualsItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 2000 {
		b, scale := randomBlock(random, 1<<(i%15))
		got, want := bytes.Repeat([]byte{7}, 140), bytes.Repeat([]byte{7}, 140)
		inverseDCT(got[1+i%5:], 8+i%7, b, scale)
		inverseDCTGo(want[1+i%5:], 8+i%7, b, scale)
		if !bytes.Equal(got, want) {
			t.Fatalf("they differ on %v", b)
		}
	}
}

func BenchmarkInverseDCT(b *testing.B) {
	coefficients, scale := randomBlock(rand.New(rand.NewPCG(1, 2)), 30)
	dst := make([]uint8, 64)
	for name, transform := range map[string]func([]uint8, int, *block, *[64]float32){"chosen": inverseDCT, "go": inverseDCTGo} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				transform(dst, 8, coefficients, scale)
			}
		})
	}
}

func BenchmarkDecode(b *testing.B) {
	data := photograph(b)
	standard := func(data []byte) (image.Image, error) { return stdjpeg.Decode(bytes.NewReader(data)) }
	for name, decoder := range map[string]func([]byte) (image.Image, error){"ours": decode, "standard": standard} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := decoder(data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
