package raster

import (
	"fmt"
	"image"
	"slices"
)

// A Scale holds the values that become 0 and 255, so that several pictures can be stretched alike. It has a range for
// each plane of Channels, one for any other deep picture, and none for one of 8 bits.
type Scale struct{ ranges []interval }

// ScaleOf returns the scale that Stretch would use.
func ScaleOf(img, roi image.Image) (s Scale) {
	if check(img, roi) != nil {
		return s
	}
	var planes []deepReader
	if c, ok := img.(*Channels); ok {
		planes = c.planeReaders()
	} else if deep, ok := newDeepReader(img); ok {
		planes = append(planes, deep)
	}
	for _, plane := range planes {
		s.ranges = append(s.ranges, plane.shownRange(img.Bounds().Size(), keptPixels(roi)))
	}
	return s
}

// Equal reports whether two scales are the same.
func (s Scale) Equal(t Scale) bool { return slices.Equal(s.ranges, t.ranges) }

// Union returns the scale that covers both, which must be of one kind of picture.
func (s Scale) Union(t Scale) (Scale, error) {
	if err := s.admit(len(t.ranges)); err != nil {
		return s, err
	}
	union := Scale{slices.Clone(s.ranges)}
	for i, r := range t.ranges {
		union.ranges[i] = union.ranges[i].union(r)
	}
	return union, nil
}

func (s Scale) admit(ranges int) error {
	kind := func(ranges int) string {
		if ranges > 1 {
			return fmt.Sprintf("%d separate channels", ranges)
		}
		return [...]string{"8 bits a sample", "more than 8 bits a sample"}[ranges]
	}
	if ranges != len(s.ranges) {
		return fmt.Errorf("it has %s, where the others have %s", kind(ranges), kind(len(s.ranges)))
	}
	return nil
}

// Stretch is the function of that name, on this scale. Over three channels cannot be told apart once they are mixed,
// so those also come back one by one.
func (s Scale) Stretch(img image.Image) (shown image.Image, channels []*image.Gray, err error) {
	if err := check(img, nil); err != nil {
		return nil, nil, err
	}
	size := img.Bounds().Size()
	if c, ok := img.(*Channels); ok {
		if err := s.admit(len(c.Planes)); err != nil {
			return nil, nil, err
		}
		planes := c.planeReaders()
		for i := 0; len(planes) > 3 && i < len(planes); i++ {
			gray, _ := quantizeGray(planes[i], size, s.ranges[i])
			channels = append(channels, gray)
		}
		return quantizeColor(mixed(planes, s.ranges), size, interval{0, 255 * max(float64(len(planes))/3, 1)}), channels, nil
	}
	deep, ok := newDeepReader(img)
	if !ok {
		return img, nil, s.admit(0)
	}
	if err := s.admit(1); err != nil {
		return nil, nil, err
	}
	return deep.quantize(size, s.ranges[0]), nil, nil
}
