package method

// Memory, in bytes for each pixel.
const (
	otsuBytes      = 4
	sauvolaBytes   = 6
	watershedBytes = 24
	// classesBytes is what the filter bank takes, beyond what regions do.
	classesBytes = 4
)

// Memory returns roughly the most bytes that the named method needs for a picture, the picture itself aside.
func (s Settings) Memory(name string, width, height int) int64 {
	pixels := int64(width) * int64(height)
	switch name {
	case "otsu":
		return otsuBytes * pixels
	case "sauvola":
		return sauvolaBytes * pixels
	case "watershed":
		return watershedBytes * pixels
	}
	if s.Classes {
		return classesBytes*pixels + s.options(name).Memory(width, height)
	}
	return s.options(name).Memory(width, height)
}
