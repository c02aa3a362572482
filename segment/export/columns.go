package export

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/spectralseg/spectralseg/internal/csvtext"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Measurements are those of one mask, with what a table says of where they were made.
type Measurements struct {
	File string
	// Page counts from 1, and 0 is the first too. K is 0 unless the picture has a mask for each of several.
	Page, K     int
	Place       imagefile.Place
	Calibration imagefile.Calibration
	// Stack says that the page is a slice, in whose neighbours a label means the same instance.
	Stack    bool
	Segments []Measurement
	Names    map[int]string // by label
}

var (
	regionColumns = []string{
		"label", "area", "share", "centroid_x", "centroid_y", "bbox_x", "bbox_y", "bbox_width", "bbox_height",
		"perimeter", "mean_red", "mean_green", "mean_blue", "pieces",
	}
	placeColumns = []string{"file", "page", "series", "slice", "time"}
	shapeColumns = []string{
		"equivalent_diameter", "axis_major_length", "axis_minor_length", "eccentricity", "solidity", "touches_border",
		"unit", "area_in_unit", "perimeter_in_unit", "equivalent_diameter_in_unit", "axis_major_length_in_unit", "axis_minor_length_in_unit",
	}
)

func channelColumns(channels int) (names []string) {
	for c := range channels {
		for _, statistic := range []string{"mean", "sum", "min", "max", "std"} {
			names = append(names, fmt.Sprint(statistic, "_", c+1))
		}
	}
	return names
}

func regionCells(r mask.Region) []string {
	whole := strconv.Itoa
	fixed := func(v float64, decimals int) string { return strconv.FormatFloat(v, 'f', decimals, 64) }
	return []string{
		whole(r.Label), whole(r.Area), fixed(r.Share, 9), fixed(r.CentroidX, 4), fixed(r.CentroidY, 4),
		whole(r.Bounds.Min.X), whole(r.Bounds.Min.Y), whole(r.Bounds.Dx()), whole(r.Bounds.Dy()),
		fixed(r.Perimeter, 2), fixed(r.Mean[0], 2), fixed(r.Mean[1], 2), fixed(r.Mean[2], 2), whole(r.Pieces),
	}
}

func (ms *Measurements) placeCells() []string {
	return []string{csvtext.Cell(ms.File), strconv.Itoa(max(ms.Page, 1)), ordinal(ms.Place.Series), ordinal(ms.Place.Slice), ordinal(ms.Place.Time)}
}

func (ms *Measurements) shapeCells(m Measurement) []string {
	cells := append(numbers(m.Size.EquivalentDiameter, m.Size.MajorAxis, m.Size.MinorAxis, m.Eccentricity, m.Solidity), strconv.FormatBool(m.TouchesBorder))
	if !hasScale(ms.Calibration) {
		return append(cells, make([]string, len(shapeColumns)-len(cells))...)
	}
	unit, s := ms.Calibration.Unit, m.InUnit
	if unit == "micron" {
		unit = "um"
	}
	return append(append(cells, csvtext.Cell(unit)), numbers(s.Area, s.Perimeter, s.EquivalentDiameter, s.MajorAxis, s.MinorAxis)...)
}

func channelCells(m Measurement) (cells []string) {
	for _, c := range m.Channels {
		cells = append(cells, numbers(c.Mean, c.Sum, c.Min, c.Max, c.Std)...)
	}
	return cells
}

// ordinal leaves the cell empty for 0.
func ordinal(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

// numbers writes whole numbers in full, others to nine digits, and NaN as an empty cell.
func numbers(values ...float64) []string {
	cells := make([]string, len(values))
	for i, v := range values {
		if v == math.Trunc(v) && math.Abs(v) < 1<<53 {
			cells[i] = strconv.FormatInt(int64(v), 10)
		} else if !math.IsNaN(v) {
			cells[i] = strconv.FormatFloat(v, 'g', 9, 64)
		}
	}
	return cells
}

// WriteCSV writes the columns of [WriteRegions], and after them those that a [Table] adds.
func (ms *Measurements) WriteCSV(w io.Writer) error {
	regions := make([]mask.Region, len(ms.Segments))
	for i, m := range ms.Segments {
		regions[i] = m.Region
	}
	rows, channels := regionRows(regions, ms.Names), 0
	for i, m := range ms.Segments {
		rows[i+1], channels = slices.Concat(rows[i+1], ms.placeCells(), ms.shapeCells(m), channelCells(m)), len(m.Channels)
	}
	rows[0] = slices.Concat(rows[0], placeColumns, shapeColumns, channelColumns(channels))
	return csv.NewWriter(w).WriteAll(rows)
}

// regionRows returns a header and a row for each region.
func regionRows(regions []mask.Region, names map[int]string) [][]string {
	rows := [][]string{slices.Clone(regionColumns)}
	for _, r := range regions {
		rows = append(rows, regionCells(r))
	}
	if names != nil {
		rows[0] = append(rows[0], "name")
		for i, r := range regions {
			rows[i+1] = append(rows[i+1], csvtext.Cell(names[r.Label]))
		}
	}
	return rows
}
