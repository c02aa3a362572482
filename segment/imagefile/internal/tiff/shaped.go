package tiff

import (
	"encoding/json"
	"strings"
)

// arrangeShaped groups the planes as the JSON description of Python's tifffile says, and reports whether it did.
func (s *stack) arrangeShaped(description string, pictures []plane, directories int) bool {
	var array struct {
		Shape []int
		Axes  string
	}
	if !strings.HasPrefix(description, "{") || json.Unmarshal([]byte(description), &array) != nil || len(array.Shape) < 3 {
		return false
	}
	names := strings.ToUpper(array.Axes)
	if len(names) != len(array.Shape) {
		names = strings.Repeat("Q", len(array.Shape))
	}
	// The last dimensions are those of one plane.
	leading, size := len(array.Shape), s.head.size()
	for rest := int64(size.X) * int64(size.Y) * int64(min(s.head.integer(tagSamplesPerPixel, 1), maxSamples)); rest > 1; leading-- {
		if leading == 0 || array.Shape[leading-1] < 1 || rest%int64(array.Shape[leading-1]) != 0 {
			return false
		}
		rest /= int64(array.Shape[leading-1])
	}
	axes, described := storedAlong(names, array.Shape[:leading])
	planeAt := s.locator(described, pictures, directories)
	if strings.ContainsAny(names[:leading], "XY") && described > 1 {
		s.notes = append(s.notes, "its array has the axes "+names+", so its pages are not pictures; save it with Y and X last")
		return false
	}
	if planeAt == nil {
		if described > len(pictures) || strings.Contains(names[:leading], "C") { // Otherwise more arrays merely follow.
			s.noteMismatch(described, len(pictures))
		}
		return false
	}
	s.arrange(axes, planeAt)
	return true
}
