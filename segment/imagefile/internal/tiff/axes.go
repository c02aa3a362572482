package tiff

import (
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// An axis is a dimension along which planes are stored: C for channels, Z for slices, T for time, or any other letter.
type axis struct {
	name         byte
	size, stride int
}

// storedAlong returns the axes of the given names and sizes, of which the last varies fastest, and the number of planes.
func storedAlong(names string, sizes []int) (axes []axis, planes int) {
	axes, planes = make([]axis, len(sizes)), 1
	for i, size := range slices.Backward(sizes) {
		axes[i] = axis{names[i], min(max(size, 1), maxPlanes), planes}
		planes = min(planes*axes[i].size, maxPlanes+1)
	}
	return axes, planes
}

// arrange makes a page of each place along the axes but the channels', in their order, with the last varying fastest.
func (s *stack) arrange(axes []axis, planeAt func(index int) plane) {
	channels := axis{size: 1}
	if i := slices.IndexFunc(axes, func(a axis) bool { return a.name == 'C' && a.size <= maxSamples }); i >= 0 {
		channels, axes = axes[i], slices.Delete(slices.Clone(axes), i, i+1)
	}
	s.pages = 1
	for _, a := range axes {
		s.pages *= a.size
	}
	s.planes = func(page int) (planes []plane, place codec.Place) {
		first, series := 0, 1
		for _, a := range slices.Backward(axes) {
			at := page % a.size
			first, page = first+at*a.stride, page/a.size
			switch {
			case a.size == 1:
			case a.name == 'Z':
				place.Slice = at + 1
			case a.name == 'T':
				place.Time = at + 1
			case strings.ContainsFunc("ZT", func(name rune) bool {
				return slices.ContainsFunc(axes, func(a axis) bool { return rune(a.name) == name })
			}):
				place.Series, series = max(place.Series, 1)+at*series, series*a.size
			}
		}
		for c := range channels.size {
			planes = append(planes, planeAt(first+c*channels.stride))
		}
		return planes, place
	}
}

// locator returns where each of so many described planes is, or nil if the file does not hold them.
func (s *stack) locator(described int, pictures []plane, directories int) func(index int) plane {
	switch {
	case described == len(pictures):
		return func(index int) plane { return pictures[index] }
	case described <= maxPlanes && directories == 1 && s.holdsSecondPlane(pictures[0]):
		// A stack of over 4 GB has one directory. So has one that was cut short, since the others come last.
		return pictures[0].following
	}
	return nil
}

// following returns one of the planes that follow one another under a single directory.
func (p plane) following(index int) plane { return plane{directory: p.directory, skip: index} }

// holdsSecondPlane reports whether there is room for another plane of bare pixels after the first.
func (s *stack) holdsSecondPlane(first plane) bool {
	p, err := s.page(plane{directory: first.directory, skip: 1})
	if err != nil || p.compression != compressionNone || p.tiled || p.planar && p.samples > 1 {
		return false
	}
	_, err = p.chunks(0)
	return err == nil
}
