package main

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"image/color/palette"
	"image/draw"
	"image/gif"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

var fixtureFolder, _ = filepath.Abs(filepath.Join("..", "..", "segment", "imagefile", "testdata"))

// fixture PATH FILE copies one of package imagefile's test files.
func fixtureCommand(ts *testscript.TestScript, _ bool, args []string) {
	data, err := os.ReadFile(filepath.Join(fixtureFolder, args[0]))
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), data, 0o666))
}

// carries profile|resolution|position INPUT OUTPUT... checks that the input has it, and each output the same.
func carriesCommand(ts *testscript.TestScript, negated bool, args []string) {
	read := func(name string) *imagefile.Picture {
		p, err := imagefile.Read(context.Background(), ts.MkAbs(name), imagefile.Options{})
		ts.Check(err)
		return p
	}
	in := read(args[1])
	for _, name := range args[2:] {
		out := read(name)
		x, y := in.Resolution.PerMeter()
		outX, outY := out.Resolution.PerMeter()
		same := map[string]bool{
			"profile":    in.Profile != nil && bytes.Equal(in.Profile, out.Profile),
			"resolution": x > 0 && math.Hypot(outX-x, outY-y) < 1,
			"position":   in.Geo != nil && out.Geo != nil && slices.Equal(in.Geo.Tiepoints, out.Geo.Tiepoints),
		}
		if same[args[0]] == negated {
			ts.Fatalf("whether %s has the %s of %s: %v", name, args[0], args[1], negated)
		}
	}
}

// discs FILE saves a picture of 48 discs. A GIF gets four frames of it, and then one of a landscape.
func discsCommand(ts *testscript.TestScript, _ bool, args []string) {
	img, _ := scene.DrawDiscs(320, 240, color.NRGBA{A: 255}, 0, scene.Scattered(8, 6, 40, 9, color.NRGBA{255, 255, 255, 255}))
	var file bytes.Buffer
	if filepath.Ext(args[0]) == ".gif" {
		last, _ := scene.FourRegions(0).Draw(320, 240, 1)
		film := &gif.GIF{Delay: make([]int, 5)}
		for _, shown := range []image.Image{img, img, img, img, last} {
			frame := image.NewPaletted(img.Rect, palette.WebSafe)
			draw.Draw(frame, frame.Rect, shown, image.Point{}, draw.Src)
			film.Image = append(film.Image, frame)
		}
		ts.Check(gif.EncodeAll(&file, film))
	} else {
		ts.Check(png.Encode(&file, img))
	}
	ts.Check(os.MkdirAll(filepath.Dir(ts.MkAbs(args[0])), 0o777))
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), file.Bytes(), 0o666))
}
