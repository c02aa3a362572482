package export

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"encoding/gob"
	"io"
	"math"
	"os"
	"slices"

	"github.com/spectralseg/spectralseg/internal/csvtext"
)

// A Table gathers the measurements of any number of pictures, in a CSV file with a row for each segment. Its columns are
// not known until the last picture is, so the rows wait in a temporary file, and take no memory.
type Table struct {
	spool   *os.File
	encoder *gob.Encoder
	added   int

	channels int
	hasK     bool
	voxels   map[instance]int
}

// An instance is one that a stack's slices share.
type instance struct {
	file                   string
	series, time, k, label int
}

func (ms *Measurements) instance(label int) instance {
	return instance{ms.File, ms.Place.Series, ms.Place.Time, ms.K, label}
}

// NewTable returns an empty table, which the caller must close.
func NewTable() (*Table, error) {
	spool, err := os.CreateTemp("", "spectralseg-table-")
	if err != nil {
		return nil, failure("%w", err)
	}
	os.Remove(spool.Name()) // Where an open file can be, a kill leaves nothing behind.
	return &Table{spool: spool, encoder: gob.NewEncoder(spool), voxels: map[instance]int{}}, nil
}

// Close releases the temporary file.
func (t *Table) Close() error {
	defer os.Remove(t.spool.Name())
	return t.spool.Close()
}

// Add appends a mask's rows.
func (t *Table) Add(ms *Measurements) error {
	if err := t.encoder.Encode(ms); err != nil {
		return failure("%w", err)
	}
	t.added, t.hasK = t.added+1, t.hasK || ms.K > 0
	for _, m := range ms.Segments {
		if t.channels = max(t.channels, len(m.Channels)); ms.Stack {
			t.voxels[ms.instance(m.Label)] += m.Area
		}
	}
	return nil
}

// WriteCSV writes a header and the rows, with these columns. A cell is empty where its picture has nothing to say.
//
//	file, page, series, slice, time   and k, if any mask has one
//	label ... pieces, name            as in [WriteRegions]
//	equivalent_diameter, axis_major_length, axis_minor_length, eccentricity, solidity, touches_border
//	unit, area_in_unit                and the perimeter, diameter and axes likewise
//	volume, volume_in_unit            of the label in all the slices of its stack, if there is any stack
//	mean_1, sum_1, min_1, max_1, std_1   and so on for each channel
func (t *Table) WriteCSV(w io.Writer) error {
	out, header := csv.NewWriter(w), t.row(placeColumns, "k", regionColumns, "name", shapeColumns, []string{"volume", "volume_in_unit"}, channelColumns(t.channels))
	_ = out.Write(header) // It keeps the first error.
	spooled := gob.NewDecoder(bufio.NewReader(io.NewSectionReader(t.spool, 0, math.MaxInt64)))
	for range t.added {
		var ms Measurements
		if err := spooled.Decode(&ms); err != nil {
			return failure("%w", err)
		}
		for _, m := range ms.Segments {
			row := t.row(ms.placeCells(), ordinal(ms.K), regionCells(m.Region), csvtext.Cell(ms.Names[m.Label]), ms.shapeCells(m), t.volumeCells(&ms, m.Label), channelCells(m))
			_ = out.Write(append(row, make([]string, len(header)-len(row))...))
		}
	}
	out.Flush()
	return out.Error()
}

func (t *Table) row(place []string, k string, region []string, name string, shape, volume, channels []string) []string {
	if t.hasK {
		place = append(slices.Clip(place), k)
	}
	if len(t.voxels) == 0 {
		volume = nil
	}
	return slices.Concat(place, region, []string{name}, shape, volume, channels)
}

func (t *Table) volumeCells(ms *Measurements, label int) []string {
	voxels, voxel := cmp.Or(float64(t.voxels[ms.instance(label)]), math.NaN()), math.NaN()
	if c := ms.Calibration; hasScale(c) && c.Depth > 0 {
		voxel = c.Width * c.Height * c.Depth
	}
	return numbers(voxels, voxels*voxel)
}
