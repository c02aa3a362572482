// Package tiff decodes TIFF and BigTIFF files, and reads EXIF blocks.
//
// Unlike golang.org/x/image/tiff it takes signed and floating-point samples, separate planes, CMYK and JPEG
// compression, knows the stacks of ImageJ and OME and the missing data of GDAL, and reads only the page asked for.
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
}

// A stack is a file's planes, grouped into the pages that a user counts. A page has a plane for each channel.
type stack struct {
	*file
	head   *directory // of the first picture
	pages  int
	planes func(page int) []plane
	// resolution returns what the file's description knows better than a page's tags. It may be nil.
	resolution func(page int, tagged codec.Resolution) codec.Resolution
	notes      []string
}

// Open reads the directories of a TIFF file. The file must stay open until its pages are decoded.
func Open(r *io.SectionReader) (*codec.Document, error) {
	f, err := openFile(r)
	if err != nil {
		return nil, err
	}
	s := &stack{file: f}
	all, pictures, err := s.walk()
	if err != nil {
		return nil, err
	}
	if s.head.isRaw() {
		return nil, ErrRaw
	}
	s.pages, s.planes = len(pictures), func(page int) []plane { return pictures[page : page+1] }
	description := s.head.optional().text(tagDescription, maxDescription)
	switch depth := s.head.integer(tagDepth, 1); {
	case s.arrangeOME(description, all), s.arrangeImageJ(description, pictures, len(all)):
	case depth > 1 && len(pictures) == 1:
		s.shareDirectory(pictures[0], min(depth, maxPlanes), 1)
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

// shareDirectory arranges planes that follow one another under a single directory.
func (s *stack) shareDirectory(first plane, pages, channels int) {
	s.pages, s.planes = pages, func(page int) []plane {
		planes := make([]plane, channels)
		for c := range planes {
			planes[c] = plane{directory: first.directory, skip: page*channels + c}
		}
		return planes
	}
}

func (s *stack) noteMismatch(described, found int) {
	s.notes = append(s.notes, fmt.Sprintf("its description lists %d planes, but it holds %d", described, found))
}

func (s *stack) header(index int) (*codec.Header, error) {
	v, err := s.newView(s.planes(index))
	if err != nil {
		return nil, err
	}
	tags := v.optional()
	v.Notes, v.Orientation = slices.Clone(s.notes), tags.integer(tagOrientation, 0)
	v.readMetadata(tags)
	if tags.size() == s.head.size() { // Many writers describe only the first page.
		v.readMetadata(s.head.optional())
	}
	if s.resolution != nil {
		v.Resolution = s.resolution(index, v.Resolution)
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
