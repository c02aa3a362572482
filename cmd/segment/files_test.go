package main

import (
	"bytes"
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/rogpeppe/go-internal/testscript"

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
