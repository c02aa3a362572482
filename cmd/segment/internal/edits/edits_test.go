package edits

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// drawn returns the map whose rows are strings of digits.
func drawn(rows ...string) Map {
	m := mask.New(len(rows[0]), len(rows))
	for i, digit := range strings.Join(rows, "") {
		m.Labels[i] = uint16(digit - '0')
	}
	return Compress(m)
}

func expect(t *testing.T, got Map, rows ...string) {
	t.Helper()
	if want := drawn(rows...); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("the labels are %v, want %v", got.Mask().Labels, want.Mask().Labels)
	}
}

func TestRunsAgreeWithPixels(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		width, height := 1+rng.IntN(30), 1+rng.IntN(5)
		a, b, sum, areas := mask.New(width, height), mask.New(width, height), make([]uint16, width*height), make([]int, 3)
		for i := range sum {
			a.Labels[i], b.Labels[i] = uint16(rng.IntN(7)/3), uint16(rng.IntN(5)/4)
			sum[i] = a.Labels[i] + b.Labels[i]
			areas[a.Labels[i]]++
		}
		runs := Compress(a)
		if got := runs.Combine(Compress(b), func(a, b uint16) uint16 { return a + b }).Mask().Labels; !slices.Equal(got, sum) {
			t.Fatalf("the sum is %v, want %v", got, sum)
		}
		if got := runs.Areas(); !slices.Equal(got, areas[:slices.Max(a.Labels)+1]) {
			t.Fatalf("the areas are %v, want %v", got, areas)
		}
		for i, want := range a.Labels {
			if got := runs.At(i%width, i/width); got != want {
				t.Fatalf("pixel %d is %d, want %d", i, got, want)
			}
		}
	}
}

func TestStrokeCoversThePixelsWithinItsRadius(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		s := Stroke{Radius: 1 + 6*rng.Float64()}
		for range 1 + rng.IntN(5) {
			s.Points = append(s.Points, [2]float64{60*rng.Float64() - 10, 10*float64(rng.IntN(6)) - 9.7}) // some are level
		}
		for i, got := range s.Area(40, 30).Mask().Labels {
			x, y, distance := float64(i%40)+0.5, float64(i/40)+0.5, math.Inf(1)
			for j, b := range s.Points {
				a := s.Points[max(j-1, 0)]
				dx, dy := b[0]-a[0], b[1]-a[1]
				along := min(max(((x-a[0])*dx+(y-a[1])*dy)/(dx*dx+dy*dy+1e-30), 0), 1)
				distance = min(distance, math.Hypot(x-a[0]-along*dx, y-a[1]-along*dy))
			}
			if (got == 1) != (distance <= s.Radius) {
				t.Fatalf("%v: (%g, %g), at a distance of %g, has %d", s, x, y, distance, got)
			}
		}
	}
	expect(t, Stroke{Points: [][2]float64{{1.01, 0.99}}, Radius: 0.5}.Area(3, 2), "010", "000")
	expect(t, Stroke{Points: [][2]float64{{0.2, 0.2}, {2.9, 2.1}}, Radius: 0.1}.Area(3, 3), "100", "010", "001")
}

func TestCorrections(t *testing.T) {
	start := New(drawn("112233", "112233")).With([]uint16{3}, func(s *Segment) { s.Name = "rim" })
	s := start.Merge([]uint16{1, 3}).Paint(drawn("000110", "000000"), 3).Erase(drawn("000000", "100000"))
	expect(t, s.Mask, "112331", "012211")
	expect(t, s.Painted, "000110", "000000")
	if want := []Segment{{Label: 1, Name: "rim", Locked: true}, {Label: 2}, {Label: 3, Locked: true}}; !slices.Equal(s.Segments, want) {
		t.Errorf("the segments are %v, want %v", s.Segments, want)
	}
	expect(t, start.Mask, "112233", "112233")

	sorted := s.Give(drawn("110000", "010000"), 3).ByArea()
	expect(t, sorted.Mask, "113112", "013322")
	if names := sorted.Names(); len(names) != 1 || names[2] != "rim" {
		t.Errorf("the names are %v, and did not follow their segments", names)
	}
}

func TestRecut(t *testing.T) {
	lock := func(s *Segment) { s.Locked = true }
	t.Run("labels are inherited", func(t *testing.T) {
		expect(t, New(drawn("11122222")).Recut(drawn("33311122")).Mask, "11122233")
	})
	t.Run("locked and erased pixels stay", func(t *testing.T) {
		s := New(drawn("11022233")).With([]uint16{3}, lock).Paint(drawn("00010001"), 3).Recut(drawn("11111111"))
		expect(t, s.Mask, "11031133")
		expect(t, s.Painted, "00010001")
	})
	t.Run("unlocking lets go of the paint", func(t *testing.T) {
		s := New(drawn("1122")).Paint(drawn("0100"), 2).With([]uint16{2}, func(s *Segment) { s.Locked = false }).Recut(drawn("1122"))
		expect(t, s.Mask, "1122")
		expect(t, s.Painted, "0000")
	})
	t.Run("no sliver is left beside a lock", func(t *testing.T) {
		halves := func(left int) string { return strings.Repeat("1", left) + strings.Repeat("2", 100-left) }
		expect(t, New(drawn(halves(50))).With([]uint16{1}, lock).Recut(drawn(halves(51))).Mask, halves(50))
	})
}

const sound = `{"format":"spectralseg-edits","version":1,"picture":{"name":"a","page":1,"width":3,"height":2,"pixels_sha256":"p"},` +
	`"overlay":{"style":"tint","alpha":0.5},"k":2,"objects":true,"segments":[{"label":1,"name":"猫","locked":true},{"label":300,"hidden":true}],` +
	`"mask":[[1,2,300,1],[0,1,1,2]],"painted":[[0,3],[0,2,1,1]]}` + "\n"

func TestFile(t *testing.T) {
	file, err := Parse([]byte(sound))
	if err != nil {
		t.Fatal(err)
	}
	if got := file.Mask.Mask().Labels; !slices.Equal(got, []uint16{1, 1, 300, 0, 1, 1}) {
		t.Errorf("the mask is %v", got)
	}
	var again strings.Builder
	if err := file.Write(&again); err != nil || again.String() != sound {
		t.Errorf("written again it is %s, %v", &again, err)
	}
	for _, c := range [][3]string{
		{`"version":1`, `"version":2`, "version 2"},
		{`"version":1,`, ``, "no version"},
		{`spectralseg-edits`, `other`, "not a file of edits"},
		{`[0,2,1,1]]}`, `[0,2`, "damaged"},
		{`[1,2,300,1]`, `[1,2,300,2]`, "3 x 2 pixels"},
		{`[1,2,300,1],`, ``, "3 x 2 pixels"},
		{`[1,2,300,1]`, `[1,4,300,-1]`, "a row is not"},
		{`[1,2,300,1]`, `[1,2,65836,1]`, "a row is not"},
		{`[1,2,300,1]`, `[1,2,300]`, "a row is not"},
		{`[1,2,300,1]`, `[1,2,4,1]`, "not the labels"},
		{`猫`, `a\nb`, "control"},
		{`"tint"`, `"neon"`, "neon"},
		{`0.5`, `2`, "alpha"},
		{`"k":2`, `"k":-2`, "k is"},
	} {
		if _, err := Parse([]byte(strings.Replace(sound, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s for %s the error is %v, want %q", c[1], c[0], err, c[2])
		}
	}
}

func TestPictureMatch(t *testing.T) {
	saved := Picture{"a.tif", 2, 30, 20, "file", "pixels"}
	for other, want := range map[Picture]string{
		{"renamed.tif", 2, 30, 20, "file", "decoded anew"}: "",
		{"a.png", 1, 30, 20, "converted", "pixels"}:        "",
		{"a.tif", 1, 30, 20, "file", "other"}:              "use --page 2",
		{"a.tif", 2, 20, 30, "file", "pixels"}:             "another picture",
		{"a.tif", 2, 30, 20, "other", "other"}:             "another picture",
	} {
		if err := saved.Match(other); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%v: the error is %v, want %q", other, err, want)
		}
	}
	if (Picture{PixelsSHA256: "a"}).Match(Picture{PixelsSHA256: "b"}) == nil {
		t.Error("two pictures match for having no file")
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sound))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse(data)
		if err != nil {
			return
		}
		file.State = file.ByArea()
		var written bytes.Buffer
		if err := file.Write(&written); err != nil {
			t.Fatal(err)
		}
		if again, err := Parse(written.Bytes()); err != nil || !again.Equal(file.State) {
			t.Fatalf("%s does not read back: %v", &written, err)
		}
	})
}

func TestACutAroundALockedSegmentLeavesNoCrumbs(t *testing.T) {
	draw := func(radius float64) Map {
		m := mask.New(200, 200)
		for i := range m.Labels {
			if m.Labels[i] = 1; math.Hypot(float64(i%200-100), float64(i/200-100)) < radius {
				m.Labels[i] = 2
			} else if radius != 10 && i%200 > 150 {
				m.Labels[i] = 3
			}
		}
		return Compress(m)
	}
	// The new disc has twelve pixels more, in its rim.
	s := New(draw(10)).With([]uint16{2}, func(s *Segment) { s.Locked = true }).Recut(draw(10.01))
	if len(s.Segments) != 3 || !s.Only(2).Equal(New(draw(10)).Only(2)) {
		t.Errorf("the areas are %v", s.Mask.Areas())
	}
}
