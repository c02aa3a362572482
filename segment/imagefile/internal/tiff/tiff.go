// Package tiff decodes TIFF and BigTIFF files, and reads EXIF blocks.
//
// Unlike golang.org/x/image/tiff it takes signed and floating-point samples, separate planes, CMYK and JPEG
// compression, knows the stacks of ImageJ, OME and tifffile and the missing data of GDAL, and reads only the page asked for.
package tiff

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// maxPlanes bounds the walk along the chain of directories, and the size that a stack may claim.
const maxPlanes = 1 << 20

// ErrRaw is the error for a camera's raw sensor data, which many makers wrap as TIFF with a small preview first.
var ErrRaw = errors.New("camera RAW data")

// A plane says where one stored picture is.
type plane struct {
	directory uint64 // the offset of its directory
	mask      uint64 // and of that of its transparency mask, or 0
	// skip is the number of planes that share its directory and come before it: in a volume, or in an ImageJ stack.
	skip int
	// elsewhere, if not empty, names the file that holds the plane. directory then counts its directories.
	elsewhere string
}

// A stack is a file's planes, grouped into the pages that a user counts. A page has a plane for each channel.
type stack struct {
	*file
	head   *directory // of the first picture
	pages  int
	planes func(page int) ([]plane, codec.Place)
	// calibrate adds what the file's description knows better than a page's tags. It may be nil.
	calibrate func(page int, h *codec.Header)
	notes     []string
	// unlessDescribed is a note that does not hold if a later description serves.
	unlessDescribed string
}

// Open reads the directories of a TIFF file. The file must stay open until its pages are decoded.
func Open(r *io.SectionReader, beside codec.Beside) (*codec.Document, error) {
	f, err := openFile(r)
	if err != nil {
		return nil, err
	}
	f.beside = beside
	s := &stack{file: f}
	all, pictures, err := s.walk()
	if err != nil {
		return nil, err
	}
	if s.head.isRaw() {
		return nil, ErrRaw
	}
	s.arrange([]axis{{size: len(pictures), stride: 1}}, func(index int) plane { return pictures[index] })
	descriptions := s.head.descriptions()
	described := func(description string) bool {
		return s.arrangeOME(description, all) || s.arrangeImageJ(description, pictures, len(all)) || s.arrangeShaped(description, pictures, len(all))
	}
	switch depth := s.head.integer(tagDepth, 1); {
	case slices.ContainsFunc(descriptions, described):
	case s.unlessDescribed != "":
		s.notes = append(s.notes, s.unlessDescribed)
	case depth > 1 && len(pictures) == 1:
		s.arrange([]axis{{'Z', min(depth, maxPlanes), 1}}, pictures[0].following)
	}
	return &codec.Document{Pages: s.pages, Page: s.header}, nil
}

// walk lists all directories, and those that are neither thumbnails nor masks, or else the very first. It sets head.
func (s *stack) walk() (all, pictures []plane, err error) {
	const thumbnail, mask = 1, 4
	d, err := s.directory(s.first)
	if err != nil {
		return nil, nil, err
	}
	s.head = d
	seen := map[uint64]bool{}
	var latest *directory // of the latest picture
	// Directories do not overlap, so together they are no larger than the file.
	for offset, room := s.first, s.Size(); ; {
		all = append(all, plane{directory: offset})
		switch kind := d.integer(tagSubfileType, 0) & (thumbnail | mask); {
		case kind == 0:
			if pictures, latest = append(pictures, plane{directory: offset}), d; len(pictures) == 1 {
				s.head = d
			}
		case kind == mask && latest != nil && d.size() == latest.size():
			pictures[len(pictures)-1].mask = offset
		}
		seen[offset], offset, room = true, d.next, room-int64(len(d.entries))
		if offset == 0 || seen[offset] || room <= 0 {
			break
		}
		if d, err = s.directory(offset); err != nil || len(all) == maxPlanes {
			s.notes = append(s.notes, "its list of pages breaks off, so some may be missing")
			break
		}
	}
	if pictures == nil {
		pictures = all[:1]
	}
	return all, pictures, nil
}

func (s *stack) noteMismatch(described, found int) {
	s.notes = append(s.notes, fmt.Sprintf("its description lists %d planes, but it holds %d", described, found))
}

func (s *stack) header(index int) (*codec.Header, error) {
	planes, place := s.planes(index)
	v, err := s.newView(planes)
	if err != nil {
		return nil, err
	}
	tags := v.optional()
	v.Notes, v.Orientation, v.Place = slices.Concat(s.notes, v.Notes), tags.integer(tagOrientation, 0), place
	v.XMP, _ = tags.values(tagXMP, 1<<20)
	v.readMetadata(tags)
	if tags.size() == s.head.size() { // Many writers describe only the first page.
		v.readMetadata(s.head.optional())
	}
	if s.calibrate != nil {
		s.calibrate(index, &v.Header)
	}
	return &v.Header, nil
}

func (d *directory) isRaw() bool {
	return d.holdsSensorData() || slices.ContainsFunc(d.numbers(tagSubDirectories, 16), func(offset uint64) bool {
		sub, err := d.directory(offset)
		return err == nil && sub.holdsSensorData()
	})
}

func (d *directory) holdsSensorData() bool {
	const colorFilterArray, linearRaw = 32803, 34892
	const sony, nikon, pentax = 32767, 34713, 65535
	return d.has(tagDNGVersion) || d.has(tagCFAPattern) ||
		slices.Contains([]int{colorFilterArray, linearRaw}, d.integer(tagPhotometric, 0)) ||
		slices.Contains([]int{sony, nikon, pentax}, d.integer(tagCompression, 0))
}
