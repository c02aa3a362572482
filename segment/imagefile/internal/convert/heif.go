package convert

import (
	"encoding/binary"
	"image"
	"iter"
	"slices"
)

// A box is the unit of the ISO media format, in which HEIC and AVIF files, and some JPEG XL files, are kept.
type box struct {
	name string
	body []byte
}

// boxes yields the boxes that lie side by side in data. The last may be cut short.
func boxes(data []byte) iter.Seq[box] {
	return func(yield func(box) bool) {
		for rest := data; len(rest) >= 8; {
			size, start := uint64(binary.BigEndian.Uint32(rest)), uint64(8)
			if size == 1 && len(rest) >= 16 {
				size, start = binary.BigEndian.Uint64(rest[8:]), 16
			}
			if size == 0 || size > uint64(len(rest)) {
				size = uint64(len(rest))
			}
			if size < start || !yield(box{string(rest[4:8]), rest[start:size]}) {
				return
			}
			rest = rest[size:]
		}
	}
}

// find returns the body of the first box at the end of a path of names, or nil.
func find(data []byte, path ...string) []byte {
	if len(path) == 0 {
		return data
	}
	for b := range boxes(data) {
		if b.name == "meta" { // Its boxes follow a version and flags.
			b.body = b.body[min(4, len(b.body)):]
		}
		if b.name == path[0] {
			return find(b.body, path[1:]...)
		}
	}
	return nil
}

// heifSize returns the size of the largest picture in the file, since a converter may decode them all.
func heifSize(data []byte) (largest image.Point) {
	for b := range boxes(find(data, "meta", "iprp", "ipco")) {
		if b.name == "ispe" && len(b.body) >= 12 {
			size := capped(uint64(binary.BigEndian.Uint32(b.body[4:])), uint64(binary.BigEndian.Uint32(b.body[8:])))
			if int64(size.X)*int64(size.Y) > int64(largest.X)*int64(largest.Y) {
				largest = size
			}
		}
	}
	return largest
}

func capped(width, height uint64) image.Point {
	return image.Pt(int(min(width, 1<<31-1)), int(min(height, 1<<31-1)))
}

// A link gives an item of a HEIF file one of the properties.
type link struct {
	box
	primary bool   // the item is the picture to show
	field   []byte // where the file says so; zeros there mean no property
}

// links yields the links of the ipma box (ISO/IEC 23008-12, section 9.3), in the order in which they apply.
func links(data []byte) iter.Seq[link] {
	return func(yield func(link) bool) {
		properties := slices.Collect(boxes(find(data, "meta", "iprp", "ipco")))
		primary, table := find(data, "meta", "pitm"), find(data, "meta", "iprp", "ipma")
		if len(primary) < 6 || len(table) < 8 {
			return
		}
		idSize, fieldSize := 2+2*int(min(table[0], 1)), 1+int(table[3]&1)
		for table = table[8:]; len(table) > idSize; {
			isPrimary, count := number(table[:idSize]) == number(primary[4:]), int(table[idSize])
			for table = table[idSize+1:]; count > 0 && len(table) >= fieldSize; count, table = count-1, table[fieldSize:] {
				index := number(table[:fieldSize]) &^ (1 << (8*fieldSize - 1)) // The top bit says "essential".
				if index >= 1 && index <= len(properties) && !yield(link{properties[index-1], isPrimary, table[:fieldSize]}) {
					return
				}
			}
		}
	}
}

func number(bigEndian []byte) (n int) {
	for _, b := range bigEndian {
		n = n<<8 | int(b)
	}
	return n
}

// Profile returns the ICC profile of a HEIC or AVIF file's main picture, or nil. Not every converter passes it on.
func Profile(data []byte) []byte {
	for l := range links(data) {
		if kind := string(l.body[:min(len(l.body), 4)]); l.primary && l.name == "colr" && (kind == "prof" || kind == "rICC") {
			return l.body[4:]
		}
	}
	return nil
}

// withoutTurns returns a copy of a file whose pictures are neither rotated nor mirrored, and the EXIF orientation that
// stands for what was taken out. That is 0 if nothing was.
func withoutTurns(data []byte) (plain []byte, orientation int) {
	plain = slices.Clone(data)
	// A turn so far is some quarter turns anticlockwise, and then perhaps an exchange of left and right.
	quarters, mirrored := 0, false
	rotate := func(n int) {
		if mirrored {
			n = 4 - n
		}
		quarters = (quarters + n) % 4
	}
	for l := range links(plain) {
		if l.name != "irot" && l.name != "imir" || len(l.body) == 0 {
			continue
		}
		clear(l.field)
		switch {
		case !l.primary:
			continue
		case l.name == "irot":
			rotate(int(l.body[0] & 3))
		case l.body[0]&1 == 0: // Top and bottom are exchanged.
			rotate(2)
			fallthrough
		default:
			mirrored = !mirrored
		}
		if orientation = [4]int{1, 8, 3, 6}[quarters]; mirrored {
			orientation = [4]int{2, 7, 4, 5}[quarters]
		}
	}
	return plain, orientation
}

// primaryAlone returns a copy of a file in which all the pictures but the primary one are hidden, since a converter writes
// them in the order of their numbers. It also counts the pictures.
func primaryAlone(data []byte) (alone []byte, pictures int) {
	alone = slices.Clone(data)
	primary, items, references := find(alone, "meta", "pitm"), find(alone, "meta", "iinf"), find(alone, "meta", "iref")
	if len(primary) < 6 || len(items) < 8 {
		return alone, 0
	}
	parts := map[int]bool{} // thumbnails, alpha planes and tiles
	for b := range boxes(references[min(4, len(references)):]) {
		switch size := 2 + 2*int(min(references[0], 1)); {
		case len(b.body) < size+2:
		case b.name == "thmb" || b.name == "auxl":
			parts[number(b.body[:size])] = true
		case b.name == "dimg":
			for id := range slices.Chunk(b.body[size+2:], size) {
				parts[number(id)] = true
			}
		}
	}
	for b := range boxes(items[6+2*min(items[0], 1):]) {
		if b.name != "infe" || len(b.body) < 12 || b.body[0] < 2 {
			continue
		}
		const hidden = 1
		size := 2 * int(min(b.body[0], 3)-1)
		id, kind := number(b.body[4:][:size]), string(b.body[6+size:min(10+size, len(b.body))])
		if id == number(primary[4:]) {
			pictures++
		} else if b.body[3]&hidden == 0 && !parts[id] && slices.Contains(pictureKinds, kind) {
			b.body[3] |= hidden
			pictures++
		}
	}
	return alone, pictures
}

var pictureKinds = []string{"hvc1", "av01", "grid", "iden", "iovl", "jpeg", "avc1", "vvc1", "j2k1", "unci"}

// cropSize returns the size to which the primary picture is to be cropped, or zero.
func cropSize(data []byte) image.Point {
	for l := range links(data) {
		if l.primary && l.name == "clap" && len(l.body) >= 16 {
			side := func(fraction []byte) int { return number(fraction[:4]) / max(number(fraction[4:8]), 1) }
			return image.Pt(side(l.body), side(l.body[8:]))
		}
	}
	return image.Point{}
}
