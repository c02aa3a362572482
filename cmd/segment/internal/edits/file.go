package edits

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/spectralseg/spectralseg/segment/mask"
)

const (
	// Suffix follows a picture's name in the name of its file of edits.
	Suffix = ".edits.json"
	// MostBytes is the size of the largest file that is read or written.
	MostBytes = 256 << 20

	format  = "spectralseg-edits"
	version = 1
)

// A File stores a corrected mask. It holds the mask itself and not the steps that led to it, since those started from
// an automatic result that another release or processor need not repeat.
type File struct {
	header
	Picture Picture `json:"picture"`
	Overlay Overlay `json:"overlay"`
	State
}

// header is what every version of the file has.
type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// An Overlay says how the segments are drawn.
type Overlay struct {
	Style string   `json:"style"`
	Alpha *float64 `json:"alpha,omitempty"` // nil is the style's own
}

// Options returns the overlay in the terms of package mask.
func (o Overlay) Options() (mask.OverlayOptions, error) {
	if o.Alpha != nil && !(*o.Alpha >= 0 && *o.Alpha <= 1) {
		return mask.OverlayOptions{}, fmt.Errorf("the overlay's alpha is %g, not from 0 to 1", *o.Alpha)
	}
	for style := mask.Tint; style <= mask.Mean; style++ {
		if style.String() == o.Style {
			return mask.OverlayOptions{Style: style, Alpha: o.Alpha}, nil
		}
	}
	return mask.OverlayOptions{}, fmt.Errorf("the overlay's style %q is unknown", o.Style)
}

// OverlayOptions returns how the file's overlay is drawn, with its hidden segments left out.
func (f *File) OverlayOptions() (mask.OverlayOptions, error) {
	opts, err := f.Overlay.Options()
	opts.Classes = f.Mode == ClassesMode
	if !slices.ContainsFunc(f.Segments, func(s Segment) bool { return s.Hidden }) {
		return opts, err
	}
	if absent, err := f.FreeLabel(); err == nil { // An empty list would mean all.
		opts.Only = []int{int(absent)}
	}
	for _, segment := range f.Segments {
		if !segment.Hidden {
			opts.Only = append(opts.Only, int(segment.Label))
		}
	}
	return opts, err
}

// NewFile returns a file of the present version.
func NewFile(p Picture, o Overlay, s State) *File { return &File{header{format, version}, p, o, s} }

// Write writes the file as JSON.
func (f *File) Write(w io.Writer) error {
	data, err := json.Marshal(f)
	if err != nil {
		return err
	}
	if len(data) >= MostBytes {
		return fmt.Errorf("the mask is too intricate to store in %d MB", MostBytes>>20)
	}
	_, err = w.Write(append(data, '\n'))
	return err
}

// Read reads the file at path. Its errors do not name the file.
func Read(path string) (*File, error) {
	var data []byte
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, MostBytes+1))
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, pathErr.Err
	}
	if err != nil {
		return nil, err
	}
	return Parse(data)
}

// Parse reads a file's content, and checks that its parts agree.
func Parse(data []byte) (*File, error) {
	if len(data) > MostBytes {
		return nil, fmt.Errorf("it is larger than %d MB, which no file of edits is", MostBytes>>20)
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var f File
	switch err := json.Unmarshal(data, &f.header); {
	case err != nil && bytes.Contains(data, []byte(format)):
		return nil, damaged(err)
	case err != nil || f.Format != format:
		return nil, errors.New("it is not a file of edits, as `segment edit` saves")
	case f.Version > version:
		return nil, fmt.Errorf("the edits are of version %d, but this release reads up to version %d; update segment", f.Version, version)
	}
	err := json.Unmarshal(data, &f)
	if err == nil {
		err = f.check()
	}
	if err != nil {
		return nil, damaged(err)
	}
	return &f, nil
}

func damaged(err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("it is cut short or garbled at byte %d", syntax.Offset)
	} else if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("its %q has a value that it cannot have", kind.Field)
	}
	return fmt.Errorf("the file of edits is damaged: %w", err)
}

func (f *File) check() error {
	width, height := f.Picture.Width, f.Picture.Height
	fits := func(m Map) bool {
		return len(m) == height && !slices.ContainsFunc(m, func(row Row) bool { return row.width() != width })
	}
	switch {
	case f.Version < 1:
		return errors.New("it has no version")
	case width < 1 || height < 1 || !fits(f.Mask) || !fits(f.Painted):
		return fmt.Errorf("its rows do not make up %d x %d pixels", width, height)
	case f.K < 0 || f.K > math.MaxUint16:
		return fmt.Errorf("k is %d", f.K)
	case len(f.Segments) == 0:
		return errors.New("it has no segments")
	case !slices.EqualFunc(f.Segments, New(f.Mask).Segments, func(a, b Segment) bool { return a.Label == b.Label }):
		return errors.New("its segments are not the labels of its mask, in ascending order")
	}
	_, err := f.Overlay.Options()
	for _, segment := range f.Segments {
		err = cmp.Or(err, CheckName(segment.Name))
	}
	return err
}

// MarshalJSON writes each row as [label, length, label, length, ...].
func (m Map) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for _, row := range m {
		text = append(text, '[')
		start := int32(0)
		for _, run := range row {
			text = append(strconv.AppendInt(text, int64(run.Label), 10), ',')
			text = append(strconv.AppendInt(text, int64(run.End-start), 10), ',')
			start = run.End
		}
		text = append(bytes.TrimSuffix(text, []byte{','}), ']', ',')
	}
	return append(bytes.TrimSuffix(text, []byte{','}), ']'), nil
}

// UnmarshalJSON reads a row as Map.MarshalJSON writes it.
func (r *Row) UnmarshalJSON(data []byte) error {
	errRuns := errors.New("a row is not pairs of a label from 0 to 65535 and a length above 0")
	var numbers []int32
	if json.Unmarshal(data, &numbers) != nil || len(numbers) == 0 || len(numbers)%2 != 0 {
		return errRuns
	}
	var row Row
	for pair := range slices.Chunk(numbers, 2) {
		label, length := pair[0], int(pair[1])
		if label < 0 || label > math.MaxUint16 || length < 1 || length > math.MaxInt32-row.width() {
			return errRuns
		}
		row = row.Extend(row.width()+length, uint16(label))
	}
	*r = row
	return nil
}
