package tiff

import (
	"cmp"
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// omeXML is the part of an OME-TIFF file's description that places its planes.
type omeXML struct {
	XMLName xml.Name    `xml:"OME"`
	UUID    string      `xml:",attr"`
	Series  []omeSeries `xml:"Image>Pixels"`
}

type omeSeries struct {
	DimensionOrder                       string  `xml:",attr"`
	SizeC, SizeZ, SizeT                  int     `xml:",attr"`
	PhysicalSizeX, PhysicalSizeY         float64 `xml:",attr"`
	PhysicalSizeXUnit, PhysicalSizeYUnit string  `xml:",attr"`
	Channel                              []struct {
		SamplesPerPixel int `xml:",attr"`
	}
	TiffData []omeRun
}

// An omeRun maps consecutive directories to consecutive planes.
type omeRun struct {
	IFD, PlaneCount        *int `xml:",attr"`
	FirstC, FirstZ, FirstT int  `xml:",attr"`
	UUID                   string
}

// An omePlane is a directory with its place in a series.
type omePlane struct {
	plane
	series, position, channel int // position counts slices and time points together
}

// arrangeOME groups the directories as a description in OME-XML says, and reports whether it did.
// Several series follow one another. Planes that other files hold are passed over.
func (s *stack) arrangeOME(description string, all []plane) bool {
	if !strings.Contains(description[:min(len(description), 4096)], "OME") {
		return false
	}
	var ome omeXML
	decoder := xml.NewDecoder(strings.NewReader(strings.ToValidUTF8(strings.ReplaceAll(description, "\"\xb5m", "\"µm"), "?")))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	if decoder.Decode(&ome) != nil {
		return false
	}
	planes, described := ome.place(all)
	if len(planes) == 0 {
		return false
	}
	if described > len(planes) {
		s.noteMismatch(described, len(planes))
	}
	slices.SortStableFunc(planes, func(a, b omePlane) int {
		return cmp.Or(a.series-b.series, a.position-b.position, a.channel-b.channel)
	})
	var pages [][]plane
	var series []int // of each page
	for i, p := range planes {
		if i == 0 || p.series != planes[i-1].series || p.position != planes[i-1].position {
			pages, series = append(pages, nil), append(series, p.series)
		}
		pages[len(pages)-1] = append(pages[len(pages)-1], p.plane)
	}
	s.pages, s.planes = len(pages), func(page int) []plane { return pages[page] }
	s.resolution = func(page int, tagged codec.Resolution) codec.Resolution {
		return cmp.Or(ome.Series[series[page]].resolution(), tagged)
	}
	return true
}

// place returns the planes that the file holds, and the number that the description lists.
func (o *omeXML) place(all []plane) (planes []omePlane, described int) {
	taken := make([]bool, len(all))
	for i, series := range o.Series {
		order, sizes, ok := series.dimensions()
		if !ok {
			return nil, 0
		}
		c := strings.IndexByte(order, 'C')
		channelStep, total := [3]int{1, sizes[0], sizes[0] * sizes[1]}[c], sizes[0]*sizes[1]*sizes[2]
		described += total
		runs := series.TiffData
		if runs == nil { // Then the planes are stored in order.
			runs = []omeRun{{IFD: new(len(planes)), PlaneCount: &total}}
		}
		for _, run := range runs {
			if uuid := strings.TrimSpace(run.UUID); uuid != "" && o.UUID != "" && uuid != o.UUID {
				continue
			}
			at, count := run.directories(len(all))
			index := run.firstPlane(order, sizes)
			for ; count > 0 && at >= 0 && at < len(all) && !taken[at] && index >= 0 && index < total; count-- {
				channel := index / channelStep % sizes[c]
				planes = append(planes, omePlane{all[at], i, index - channel*channelStep, channel})
				taken[at], at, index = true, at+1, index+1
			}
		}
	}
	return planes, described
}

// dimensions returns the letters C, Z and T, from the one that varies fastest, and the number of planes along each.
func (s *omeSeries) dimensions() (order string, sizes [3]int, ok bool) {
	channels := s.SizeC
	if len(s.Channel) > 0 { // SizeC counts an RGB plane as three.
		channels /= max(s.Channel[0].SamplesPerPixel, 1)
	}
	order = strings.TrimPrefix(s.DimensionOrder, "XY")
	if !slices.Contains([]string{"CZT", "CTZ", "ZCT", "ZTC", "TCZ", "TZC"}, order) {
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

func (s *omeSeries) resolution() codec.Resolution {
	unit, unitY := codec.UnitName(cmp.Or(s.PhysicalSizeXUnit, "micron")), codec.UnitName(cmp.Or(s.PhysicalSizeYUnit, "micron"))
	height := s.PhysicalSizeY
	switch {
	case height == 0:
		height = s.PhysicalSizeX
	case unitY != unit:
		height *= codec.Meters[unitY] / codec.Meters[unit]
	}
	return codec.NewResolution(1/s.PhysicalSizeX, 1/height, unit)
}
