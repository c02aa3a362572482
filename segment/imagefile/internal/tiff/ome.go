package tiff

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// omeXML is the part of an OME-TIFF file's description that places its planes.
type omeXML struct {
	XMLName xml.Name    `xml:"OME"`
	UUID    string      `xml:",attr"`
	Series  []omeSeries `xml:"Image>Pixels"`
	// BinaryOnly says that the rest stands in another file.
	BinaryOnly struct {
		MetadataFile string `xml:",attr"`
	}
}

type omeSeries struct {
	DimensionOrder                                          string  `xml:",attr"`
	SizeC, SizeZ, SizeT                                     int     `xml:",attr"`
	PhysicalSizeX, PhysicalSizeY, PhysicalSizeZ             float64 `xml:",attr"`
	PhysicalSizeXUnit, PhysicalSizeYUnit, PhysicalSizeZUnit string  `xml:",attr"`
	Channel                                                 []struct {
		SamplesPerPixel int `xml:",attr"`
	}
	TiffData []omeRun
}

// An omeRun maps consecutive directories to consecutive planes.
type omeRun struct {
	IFD, PlaneCount        *int `xml:",attr"`
	FirstC, FirstZ, FirstT int  `xml:",attr"`
	UUID                   struct {
		Value    string `xml:",chardata"`
		FileName string `xml:",attr"`
	}
}

// An omePlane is a directory with its place in a series.
type omePlane struct {
	plane
	series, position, channel int // position counts slices and time points together
	place                     codec.Place
}

func parseOME(text string) *omeXML {
	if !strings.Contains(text[:min(len(text), 4096)], "OME") {
		return nil
	}
	var ome omeXML
	decoder := xml.NewDecoder(strings.NewReader(strings.ToValidUTF8(strings.ReplaceAll(text, "\"\xb5m", "\"µm"), "?")))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	if decoder.Decode(&ome) != nil {
		return nil
	}
	return &ome
}

// arrangeOME groups the directories as a description in OME-XML says, and reports whether it did.
// Several series follow one another.
func (s *stack) arrangeOME(description string, all []plane) bool {
	own := parseOME(description)
	if own == nil {
		return false
	}
	ome := own
	if name := own.BinaryOnly.MetadataFile; name != "" {
		if ome = s.companion(name); ome == nil {
			s.unlessDescribed = fmt.Sprintf("its channels and scale are described in %s, which is missing or unreadable, so each plane is a page", name)
			return false
		}
	}
	planes, described := ome.place(all, ome.ownRuns(own.UUID, s.beside.Name))
	pages, held := groupPlanes(planes)
	if len(pages) == 0 {
		if described > 0 {
			s.unlessDescribed = "its OME description lists planes of other files alone, so each plane is a page; has it been renamed?"
		}
		return false
	}
	if described > held {
		s.noteMismatch(described, held)
	}
	s.pages, s.planes = len(pages), func(page int) (planes []plane, _ codec.Place) {
		for _, p := range pages[page] {
			planes = append(planes, p.plane)
		}
		return planes, pages[page][0].place
	}
	s.calibrate = func(page int, h *codec.Header) { ome.Series[pages[page][0].series].calibrate(h) }
	return true
}

// groupPlanes returns the pages of which the file holds some plane, and counts those planes. Every page of a series gets
// the same channels: those that the file has anywhere. So one that is split over two files is made whole.
func groupPlanes(planes []omePlane) (pages [][]omePlane, held int) {
	has := map[[2]int]bool{}
	for _, p := range planes {
		if p.elsewhere == "" {
			has[[2]int{p.series, p.channel}], held = true, held+1
		}
	}
	planes = slices.DeleteFunc(planes, func(p omePlane) bool { return !has[[2]int{p.series, p.channel}] })
	slices.SortStableFunc(planes, func(a, b omePlane) int {
		return cmp.Or(a.series-b.series, a.position-b.position, a.channel-b.channel)
	})
	for i, p := range planes {
		if i == 0 || p.series != planes[i-1].series || p.position != planes[i-1].position {
			pages = append(pages, nil)
		}
		pages[len(pages)-1] = append(pages[len(pages)-1], p)
	}
	return slices.DeleteFunc(pages, func(page []omePlane) bool {
		return !slices.ContainsFunc(page, func(p omePlane) bool { return p.elsewhere == "" })
	}), held
}

// place returns the planes that the file holds or can name the file of, and the number that the description lists.
func (o *omeXML) place(all []plane, isOwn func(omeRun) bool) (planes []omePlane, described int) {
	taken := make([]bool, len(all))
	for i, series := range o.Series {
		order, sizes, ok := series.dimensions()
		if !ok {
			return nil, 0
		}
		steps, total := [3]int{1, sizes[0], sizes[0] * sizes[1]}, sizes[0]*sizes[1]*sizes[2]
		along := func(name byte, index int) (at, step, size int) {
			axis := strings.IndexByte(order, name)
			return index / steps[axis] % sizes[axis], steps[axis], sizes[axis]
		}
		number := func(name byte, index int) int {
			at, _, size := along(name, index)
			return min(size-1, 1) * (at + 1)
		}
		described += total
		runs := series.TiffData
		if runs == nil { // Then the planes are stored in order.
			runs = []omeRun{{IFD: new(len(planes)), PlaneCount: &total}}
		}
		for _, run := range runs {
			at, count := run.directories(len(all))
			index := run.firstPlane(order, sizes)
			for ; count > 0 && at >= 0 && index >= 0 && index < total && len(planes) < maxPlanes; count, at, index = count-1, at+1, index+1 {
				stored := plane{directory: uint64(at), elsewhere: cmp.Or(run.UUID.FileName, "another file")}
				if isOwn(run) {
					if at >= len(all) || taken[at] {
						break
					}
					stored, taken[at] = all[at], true
				}
				channel, step, _ := along('C', index)
				place := codec.Place{Series: min(len(o.Series)-1, 1) * (i + 1), Slice: number('Z', index), Time: number('T', index)}
				planes = append(planes, omePlane{stored, i, index - channel*step, channel, place})
			}
		}
	}
	return planes, described
}

func isOrder(order string) bool {
	return slices.Contains([]string{"CZT", "CTZ", "ZCT", "ZTC", "TCZ", "TZC"}, order)
}

// dimensions returns the letters C, Z and T, from the one that varies fastest, and the number of planes along each.
func (s *omeSeries) dimensions() (order string, sizes [3]int, ok bool) {
	channels := s.SizeC
	if len(s.Channel) > 0 { // SizeC counts an RGB plane as three.
		channels /= max(s.Channel[0].SamplesPerPixel, 1)
	}
	order = strings.TrimPrefix(s.DimensionOrder, "XY")
	if !isOrder(order) {
		return "", sizes, false
	}
	total := int64(1)
	for i, size := range inOrder(order, channels, s.SizeZ, s.SizeT) {
		sizes[i] = min(max(size, 1), maxPlanes)
		total *= int64(sizes[i])
	}
	return order, sizes, total <= 1<<30
}

func inOrder(order string, c, z, t int) (values [3]int) {
	values[strings.IndexByte(order, 'C')], values[strings.IndexByte(order, 'Z')], values[strings.IndexByte(order, 'T')] = c, z, t
	return values
}

// directories applies the defaults: a run that names its directory has one plane, and one that does not has all.
func (r omeRun) directories(all int) (first, count int) {
	count = all
	if r.IFD != nil {
		first, count = *r.IFD, 1
	}
	if r.PlaneCount != nil {
		count = *r.PlaneCount
	}
	return first, count
}

func (r omeRun) firstPlane(order string, sizes [3]int) int {
	at := inOrder(order, r.FirstC, r.FirstZ, r.FirstT)
	return at[0] + sizes[0]*(at[1]+sizes[1]*at[2])
}

func (s *omeSeries) calibrate(h *codec.Header) {
	name := func(unit string) string { return codec.UnitName(cmp.Or(unit, "micron")) }
	unit := name(s.PhysicalSizeXUnit)
	width, height := s.PhysicalSizeX, cmp.Or(s.PhysicalSizeY*codec.Ratio(name(s.PhysicalSizeYUnit), unit), s.PhysicalSizeX)
	if r := codec.NewResolution(1/width, 1/height, unit); r.Unit != "" {
		h.Resolution, h.Calibration = r, codec.Calibration{Width: width, Height: height, Unit: unit}
		if depth := s.PhysicalSizeZ * codec.Ratio(name(s.PhysicalSizeZUnit), unit); depth > 0 && depth < math.MaxFloat32 {
			h.Calibration.Depth = depth
		}
	}
}
