package tiff

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// arrangeImageJ groups the planes as a description by ImageJ says, and reports whether it did.
func (s *stack) arrangeImageJ(description string, pictures []plane, directories int) bool {
	if !strings.HasPrefix(description, "ImageJ=") && !strings.HasPrefix(description, "SCIFIO=") {
		return false
	}
	fields := imageJFields{}
	for line := range strings.Lines(description) {
		key, value, _ := strings.Cut(line, "=")
		fields[key] = strings.TrimSpace(value)
	}
	s.calibrate = func(_ int, h *codec.Header) { fields.calibrate(h) }
	images, channels, slices, frames := fields.count("images"), fields.count("channels"), fields.count("slices"), fields.count("frames")
	if fields["images"] == "" {
		images = len(pictures)
	}
	planeAt := s.locator(images, pictures, directories)
	if planeAt == nil { // Another program has changed the pages and kept the description.
		if images > 1 && s.head.integer(tagSamplesPerPixel, 1) == 1 {
			s.noteMismatch(images, len(pictures))
		}
		return false
	}
	if images%channels != 0 || channels > 1 && images == slices*frames { // Then the channels are a plane's samples.
		channels = 1
	}
	if channels*slices*frames != images {
		slices, frames = images/channels, 1
	}
	// The order names the fastest first. Whichever it is, the pages run through the slices of each time point.
	order := strings.ToUpper(fields["order"])
	if !isOrder(order) {
		order = "CZT"
	}
	sizes := inOrder(order, channels, slices, frames)
	stored, _ := storedAlong(string([]byte{order[2], order[1], order[0]}), []int{sizes[2], sizes[1], sizes[0]})
	along := func(name byte) axis { return stored[2-strings.IndexByte(order, name)] }
	s.arrange([]axis{along('T'), along('Z'), along('C')}, planeAt)
	return true
}

type imageJFields map[string]string

func (f imageJFields) count(key string) int {
	n, _ := strconv.Atoi(f[key])
	return min(max(n, 1), maxPlanes)
}

func (f imageJFields) number(key string) float64 {
	if v, err := strconv.ParseFloat(f[key], 64); err == nil && math.Abs(v) < math.MaxFloat32 {
		return v
	}
	return 0
}

// calibrate reads the scale as ImageJ does: the tags count pixels in the description's unit, except that "um" beside a
// tagged unit of centimetres converts them.
func (f imageJFields) calibrate(h *codec.Header) {
	c, unit := &h.Calibration, codec.UnitName(imageJText(f["unit"]))
	c.OriginX, c.OriginY, c.InvertY = f.number("xorigin"), f.number("yorigin"), f["inverty"] == "true"
	if f["unit"] == "" {
		return
	}
	x, y := cmp.Or(h.Resolution.X, 1), cmp.Or(h.Resolution.Y, 1)
	if f["unit"] == "um" && h.Resolution.Unit == "cm" {
		x, y = x/1e4, y/1e4
	}
	heightUnit, depthUnit := cmp.Or(codec.UnitName(imageJText(f["yunit"])), unit), cmp.Or(codec.UnitName(imageJText(f["zunit"])), unit)
	if ratio := codec.Ratio(heightUnit, unit); ratio > 0 {
		y /= ratio
	} else {
		c.HeightUnit = heightUnit
	}
	const screen = 72
	if h.Resolution = codec.NewResolution(x, y, unit); h.Resolution.Unit != "" && (unit != "inch" || x != screen) {
		c.Width, c.Height, c.Depth, c.Unit = 1/x, 1/y, math.Abs(f.number("spacing"))*codec.Ratio(depthUnit, unit), unit
	}
}

// imageJText undoes the \u00B5 with which ImageJ writes a letter outside ASCII. Old versions wrote it in Latin-1.
func imageJText(text string) string {
	if !utf8.ValidString(text) {
		return strings.ToValidUTF8(strings.ReplaceAll(text, "\xb5", "µ"), "?")
	}
	if plain, err := strconv.Unquote(`"` + text + `"`); err == nil {
		return plain
	}
	return text
}
