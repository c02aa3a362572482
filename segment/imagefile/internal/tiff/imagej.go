package tiff

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// arrangeImageJ groups the planes as a description by ImageJ says, and reports whether it did.
// There channels vary fastest, then slices, then time points.
func (s *stack) arrangeImageJ(description string, pictures []plane, directories int) bool {
	if !strings.HasPrefix(description, "ImageJ=") {
		return false
	}
	fields := map[string]string{}
	for line := range strings.Lines(description) {
		key, value, _ := strings.Cut(line, "=")
		fields[key] = strings.TrimSpace(value)
	}
	count := func(key string) int {
		n, _ := strconv.Atoi(fields[key])
		return min(max(n, 1), maxPlanes)
	}
	if unit := imageJText(fields["unit"]); unit != "" {
		s.resolution = func(_ int, tagged codec.Resolution) codec.Resolution {
			return codec.NewResolution(cmp.Or(tagged.X, 1), cmp.Or(tagged.Y, 1), unit)
		}
	}
	images, channels := count("images"), count("channels")
	if fields["images"] == "" {
		images = len(pictures)
	}
	if images%channels != 0 || channels > maxSamples {
		channels = 1
	}
	switch {
	case images == len(pictures):
		s.pages, s.planes = images/channels, func(page int) []plane { return pictures[page*channels:][:channels] }
	case directories == 1 && s.holdsSecondPlane(pictures[0]):
		// A stack of over 4 GB has one directory. So has one that was cut short, since the others come last.
		s.shareDirectory(pictures[0], images/channels, channels)
	default: // Another program has changed the pages and kept the description.
		if images > 1 && s.head.integer(tagSamplesPerPixel, 1) == 1 {
			s.noteMismatch(images, len(pictures))
		}
		return false
	}
	return true
}

// holdsSecondPlane reports whether there is room for another plane of bare pixels after the first.
func (s *stack) holdsSecondPlane(first plane) bool {
	p, err := s.page(plane{directory: first.directory, skip: 1})
	if err != nil || p.compression != compressionNone || p.tiled || p.planar && p.samples > 1 {
		return false
	}
	_, err = p.chunks(0)
	return err == nil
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
