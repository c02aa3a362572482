package export

import (
	"bytes"
	"encoding/csv"
	"image"
	"image/color"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func readRows(r io.Reader) (rows []map[string]string) {
	all := must(csv.NewReader(r).ReadAll())
	for _, cells := range all[1:] {
		rows = append(rows, map[string]string{})
		for i, cell := range cells {
			rows[len(rows)-1][all[0][i]] = cell
		}
	}
	return rows
}

func measured(p *imagefile.Picture, m *mask.Mask) *Measurements {
	return &Measurements{Calibration: p.Calibration, Segments: must(Measure(p, m, must(mask.Regions(p.Image, m))))}
}

func tabulate(t *testing.T, all ...*Measurements) []map[string]string {
	table := must(NewTable())
	defer table.Close()
	for _, ms := range all {
		if err := table.Add(ms); err != nil {
			t.Fatal(err)
		}
	}
	var file bytes.Buffer
	if err := table.WriteCSV(&file); err != nil {
		t.Fatal(err)
	}
	return readRows(&file)
}

func TestColumnsAgreeWithScikitImage(t *testing.T) {
	m := must(mask.FromImage(must(imagefile.Read(t.Context(), "testdata/labels.png", imagefile.Options{})).Image))
	deep, shallow := image.NewGray16(image.Rect(0, 0, m.Width, m.Height)), image.NewGray(image.Rect(0, 0, m.Width, m.Height))
	for i := range m.Labels {
		x, y := i%m.Width, i/m.Width
		deep.SetGray16(x, y, color.Gray16{uint16((x*x+7*y*y+3*x*y)%4001 + 60000)})
		shallow.Pix[i] = uint8((x*31 + y*17) % 251)
	}
	ms := measured(&imagefile.Picture{
		Image: &imagefile.Channels{Planes: []image.Image{deep, shallow}}, Channels: 2,
		Calibration: imagefile.Calibration{Width: 0.2, Height: 0.5, Unit: "micron"},
	}, m)
	var own bytes.Buffer
	if err := ms.WriteCSV(&own); err != nil {
		t.Fatal(err)
	}
	expected := readRows(bytes.NewReader(must(os.ReadFile("testdata/regionprops.csv"))))
	for _, rows := range [][]map[string]string{tabulate(t, ms), readRows(&own)} {
		if len(rows) != len(expected) || rows[0]["unit"] != "um" {
			t.Fatalf("%d rows in %q, want %d in um", len(rows), rows[0]["unit"], len(expected))
		}
		for i, row := range expected {
			for column, cell := range row {
				got, want := must(strconv.ParseFloat(strings.NewReplacer("true", "1", "false", "0").Replace(rows[i][column]), 64)), must(strconv.ParseFloat(cell, 64))
				rounding := map[string]float64{"perimeter": 0.005, "centroid_x": 5e-5, "centroid_y": 5e-5}[column]
				if !(math.Abs(got-want) <= rounding+1e-6+1e-8*want) {
					t.Errorf("label %s: %s is %v, want %v", row["label"], column, got, want)
				}
			}
		}
	}
}

func TestPicturesOfSeveralKindsShareATable(t *testing.T) {
	m, nan := &mask.Mask{Width: 2, Height: 2, Labels: []uint16{1, 1, 1, 2}}, float32(math.NaN())
	slice := measured(&imagefile.Picture{
		Image:       &imagefile.Float[float32]{Pix: []float32{-1, nan, -3, nan}, Width: 2, Height: 2, Channels: 1},
		Calibration: imagefile.Calibration{Width: 2, Height: 3, Depth: 5, Unit: "nm"},
	}, m)
	slice.File, slice.Stack, slice.Names = "=cmd.tif", true, map[int]string{1: "@x, \"y\""}
	colors := &image.NRGBA{Pix: bytes.Repeat([]byte{10, 20, 30, 255}, 4), Stride: 8, Rect: image.Rect(0, 0, 2, 2)}
	rows := tabulate(t, slice, slice, measured(&imagefile.Picture{Image: colors, Channels: 4}, m))
	for i, want := range map[int]map[string]string{
		0: {"file": "'=cmd.tif", "name": "'@x, \"y\"", "page": "1", "mean_1": "-2", "std_1": "1", "mean_3": "", "volume": "6", "volume_in_unit": "180"},
		1: {"mean_1": "", "area_in_unit": "6"},
		4: {"sum_3": "90", "unit": "", "area_in_unit": "", "volume": ""},
	} {
		for column, cell := range want {
			if got, ok := rows[i][column]; !ok || got != cell {
				t.Errorf("row %d: %s is %q, want %q", i, column, got, cell)
			}
		}
	}
}

func TestAStackReadsBack(t *testing.T) {
	var file bytes.Buffer
	stack, p := NewStack(&file, 3), new(imagefile.Picture)
	p.Calibrate(imagefile.Calibration{Width: 0.25, Height: 0.5, Depth: 2, Unit: "micron"})
	for page := range uint16(3) {
		if err := stack.Add(p, &mask.Mask{Width: 3, Height: 1, Labels: []uint16{0, 1, 200 * page}}); err != nil {
			t.Fatal(err)
		}
	}
	last := must(imagefile.Decode(t.Context(), &file, imagefile.Options{Page: 3}))
	if label := must(mask.FromImage(last.Image)).Labels[2]; label != 400 || last.Calibration != p.Calibration || last.Place.Slice != 3 {
		t.Errorf("got label %d, %v and %v", label, last.Calibration, last.Place)
	}
}

func TestANegativeIsMeasuredAsStored(t *testing.T) {
	p := &imagefile.Picture{Image: &image.Gray{Pix: []uint8{5, 55}, Stride: 2, Rect: image.Rect(0, 0, 2, 1)}, NegativeOf: new(255.0)}
	if got := measured(p, &mask.Mask{Width: 2, Height: 1, Labels: []uint16{1, 1}}).Segments[0].Channels[0]; got != (Intensity{225, 450, 200, 250, 25}) {
		t.Errorf("got %v", got)
	}
}
