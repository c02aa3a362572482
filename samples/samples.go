// Package samples embeds a few freely usable pictures to try segmentation on: a person, an animal, objects on a
// table, an outdoor scene, a cartoon and two micrographs.
package samples

import _ "embed" // for go:embed

// A Sample is a picture file with its terms of use.
type Sample struct {
	Name    string // file name, such as "coins.png"
	Licence string
	Credit  string
	Data    []byte // the PNG or JPEG file
}

var (
	//go:embed astronaut.jpg
	astronaut string
	//go:embed chelsea.jpg
	chelsea string
	//go:embed coffee.jpg
	coffee string
	//go:embed coins.png
	coins string
	//go:embed ihc.jpg
	ihc string
	//go:embed nuclei.jpg
	nuclei string
	//go:embed penguin.png
	penguin string
	//go:embed rocket.jpg
	rocket string
)

// All returns every sample, in order of name. The caller may change what it gets.
func All() []Sample {
	const unrestricted = "No known copyright restrictions"
	return []Sample{
		{"astronaut.jpg", "Public domain", "NASA", []byte(astronaut)},
		{"chelsea.jpg", "CC0", "Stefan van der Walt", []byte(chelsea)},
		{"coffee.jpg", "CC0", "Rachel Michetti, courtesy of Pikolo Espresso Bar", []byte(coffee)},
		{"coins.png", unrestricted, "Brooklyn Museum Collection", []byte(coins)},
		{"ihc.jpg", unrestricted, "Center for Microscopy and Molecular Imaging", []byte(ihc)},
		{"nuclei.jpg", "MIT", "Luis Pedro Coelho, mahotas", []byte(nuclei)},
		{"penguin.png", "Public domain", "Charles McColm, Open Clip Art Library", []byte(penguin)},
		{"rocket.jpg", "Public domain", "SpaceX", []byte(rocket)},
	}
}
