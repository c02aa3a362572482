package codec

import (
	"io"
	"io/fs"
)

// Beside is what lies beside a picture's file. The zero value, for one that is in no folder, has nothing.
type Beside struct {
	Name string // of the file itself
	// Opener takes the name of another file of the same folder, which stays open as long as the picture's.
	Opener func(name string) (*io.SectionReader, error)

	// What GDAL keeps in NAME.aux.xml: the no-data value, and what each band shows.
	NoData string
	Roles  map[int]string
}

// Open opens another file of the same folder.
func (b Beside) Open(name string) (*io.SectionReader, error) {
	if b.Opener == nil {
		return nil, fs.ErrNotExist
	}
	return b.Opener(name)
}
