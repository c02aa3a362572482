package imagefile

import "testing"

func TestParsePixelSize(t *testing.T) {
	for text, want := range map[string]Calibration{
		"0.65um": {Width: 0.65, Height: 0.65, Unit: "micron"}, "1e-1 µm": {Width: 0.1, Height: 0.1, Unit: "micron"},
		"30x20m": {Width: 30, Height: 20, Unit: "m"}, "2x2x5nm": {Width: 2, Height: 2, Depth: 5, Unit: "nm"},
		"": {}, "0.65": {}, "um": {}, "0um": {}, "-1um": {}, "0,65um": {}, "1px": {}, "1x1x1x1m": {}, "1umx2um": {}, "1xm": {},
	} {
		if got, err := ParsePixelSize(text); got != want || (err == nil) != (want != Calibration{}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestCalibrateKeepsTheFilesDepth(t *testing.T) {
	p := Picture{Calibration: Calibration{Width: 1, Height: 1, Depth: 2, Unit: "km"}}
	if p.Calibrate(Calibration{Width: 4, Height: 5, Unit: "m"}); p.Calibration.Depth != 2000 || p.Resolution != (Resolution{0.25, 0.2, "m"}) {
		t.Errorf("got %v and %v", p.Calibration, p.Resolution)
	}
}

func FuzzParsePixelSize(f *testing.F) {
	f.Add("0.2x0.2x1um")
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := ParsePixelSize(text); err == nil && !(c.Width > 0 && c.Height > 0 && c.Depth >= 0 && c.Unit != "") {
			t.Errorf("%q gives %v", text, c)
		}
	})
}
