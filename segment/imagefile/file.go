package imagefile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/bmp"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/convert"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/jpeg"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/pnm"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff"
)

// A File is an open picture file. It is for one goroutine at a time, and its errors are of the type [*Error].
type File struct {
	path   string
	disk   *os.File
	format string
	// An open file has one of these two.
	document    *codec.Document
	unconverted []byte

	others   map[string]*os.File // that lie beside it, by name
	sidecars sidecars
	notes    []string // about those
}

// beyondAnyMachine caps a number of pixels, so that their cost does not overflow.
const beyondAnyMachine = 1 << 40

// A Header is what is known of a page before its pixels are decoded.
type Header struct {
	Width, Height int   // upright
	Memory        int64 // the most bytes that reading it takes
}

// Open opens the file at path, which may be a pipe. The caller must close it.
func Open(path string) (*File, error) {
	f := &File{path: path}
	var err error
	if f.disk, err = os.Open(path); err != nil {
		return nil, f.fail(err)
	}
	if err := f.load(f.disk); err != nil {
		f.Close()
		return nil, f.fail(err)
	}
	return f, nil
}

// Close releases the file and the memory that holds its bytes. Pictures that were read stay valid.
func (f *File) Close() error {
	for _, other := range f.others {
		other.Close()
	}
	disk := f.disk
	f.disk, f.others, f.document, f.unconverted = nil, nil, nil, nil
	if disk == nil {
		return nil
	}
	return disk.Close()
}

// load finds the format, and takes the file into memory unless it is a TIFF on a disk, which may be a vast stack.
func (f *File) load(r io.Reader) error {
	head, err := io.ReadAll(io.LimitReader(r, sniffLength))
	if err != nil {
		return err
	}
	switch f.format = formatOf(head); {
	case f.format == "" && len(head) > 0 && hasExtension(f.path, rawExtensions):
		return errRaw
	case f.format == "":
		return refusal(head)
	}
	var size int64
	if info, err := f.disk.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	var beside codec.Beside
	if size > 0 {
		beside = f.readSidecars()
	}
	if f.format == "tiff" && size > 0 {
		f.document, err = tiff.Open(io.NewSectionReader(f.disk, 0, size), beside)
		return explain(f.format, err)
	}
	if err := checkMemory(size); err != nil {
		return err
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := data.ReadFrom(io.MultiReader(bytes.NewReader(head), r)); err != nil {
		return err
	}
	if convert.Handles(f.format) {
		f.unconverted = data.Bytes()
		return nil
	}
	f.document, err = parse(f.format, data.Bytes())
	return explain(f.format, err)
}

func parse(format string, data []byte) (*codec.Document, error) {
	switch format {
	case "png":
		return openPNG(data)
	case "jpeg":
		return &codec.Document{Pages: 1, Page: func(int) (*codec.Header, error) {
			header, exif, err := jpeg.Open(data)
			if err == nil {
				useEXIF(header, exif)
				header.XMP = data[:min(len(data), 1<<18)]
			}
			return header, err
		}}, nil
	case "gif":
		return openGIF(data)
	case "bmp":
		return &codec.Document{Pages: 1, Page: func(int) (*codec.Header, error) { return bmp.Open(data) }}, nil
	case "tiff":
		return tiff.Open(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), codec.Beside{})
	case "webp":
		return openWebP(data)
	}
	return pnm.Open(data)
}

// Pages returns the number of slices, time points or frames. Channels that are stored as pages do not count.
func (f *File) Pages() int {
	if f.document == nil {
		return 1
	}
	return f.document.Pages
}

// Header returns the size of the picture that [File.Read] gives for the same options.
func (f *File) Header(ctx context.Context, opts Options) (Header, error) {
	page, err := f.page(ctx, opts)
	if err != nil {
		return Header{}, f.fail(err)
	}
	return uprightHeader(page), nil
}

func (f *File) page(ctx context.Context, opts Options) (*codec.Header, error) {
	switch {
	case f.document == nil && f.unconverted == nil:
		return nil, fs.ErrClosed
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case opts.Page < 0 || opts.Page > f.Pages():
		return nil, fmt.Errorf("there is no page %d: it has %s", opts.Page, phrase.Count(f.Pages(), "page"))
	case f.document == nil:
		if err := f.convert(ctx, opts); err != nil {
			return nil, err
		}
	}
	page, err := f.document.Page(max(opts.Page-1, 0))
	if err == nil && (page.Width <= 0 || page.Height <= 0) {
		err = errors.New("it has no pixels")
	}
	if err != nil {
		return nil, explain(f.format, err)
	}
	return page, cmp.Or(opts.checkSize(page.Width, page.Height), pickChannels(page, opts.Channels))
}

func pickChannels(page *codec.Header, numbers []int) error {
	if len(numbers) == 0 {
		return nil
	}
	indices := make([]int, len(numbers))
	for i, n := range numbers {
		switch {
		case n < 1 || n > page.Channels:
			return fmt.Errorf("there is no channel %d: it has %s", n, phrase.Count(page.Channels, "channel"))
		case slices.Contains(numbers[:i], n):
			return fmt.Errorf("channel %d is picked twice", n)
		}
		indices[i] = n - 1
	}
	if page.Pick != nil {
		page.Pick(indices)
	} else {
		page.PickDecoded(indices)
	}
	page.Profile, page.Unused = nil, 0
	return nil
}

func uprightHeader(page *codec.Header) Header {
	pixels := min(int64(page.Width)*int64(page.Height), beyondAnyMachine)
	h := Header{Width: page.Width, Height: page.Height, Memory: pixels * page.BytesPerPixel}
	if t, turned := turnFor(page.Orientation); turned {
		h.Memory *= 2
		h.Width, h.Height = t.size(h.Width, h.Height)
	}
	return h
}

// Read decodes a page. It refuses one that needs more memory than the machine has left.
func (f *File) Read(ctx context.Context, opts Options) (*Picture, error) {
	page, err := f.page(ctx, opts)
	if err == nil {
		err = checkMemory(uprightHeader(page).Memory)
	}
	if err != nil {
		return nil, f.fail(err)
	}
	img, err := page.Decode()
	if err == nil && img.Bounds() != image.Rect(0, 0, page.Width, page.Height) {
		err = errors.New("its parts disagree about its size")
	}
	if err != nil {
		return nil, f.fail(explain(f.format, err))
	}
	p := &Picture{
		Image: upright(img, page.Orientation), Format: f.format, Lossy: page.Lossy, Pages: f.Pages(),
		Channels: page.Channels, Unused: page.Unused, NegativeOf: page.NegativeOf,
		Resolution: Resolution(page.Resolution), Calibration: Calibration(page.Calibration), Place: Place(page.Place),
		Geo: f.sidecars.place((*GeoTIFF)(page.Geo)), Notes: slices.Concat(f.notes, page.Notes),
	}
	if p.Pages > 1 && f.format != "tiff" && f.format != "pnm" {
		p.Place.Time = max(opts.Page, 1)
	}
	if page.Orientation == 0 && turnedByXMP(page.XMP) {
		p.Notes = append(p.Notes, "only its XMP says to turn it, which was not done; Pillow's exif_transpose does, and the mask will not fit that")
	}
	if p.Calibration.Unit == "" && p.Geo != nil {
		p.Calibration = p.Geo.calibration()
	}
	if _, separate := img.(*raster.Channels); !separate {
		p.Profile = rgbProfile(page.Profile)
	}
	if t, turned := turnFor(page.Orientation); turned {
		if p.Turned = true; t.transpose {
			p.Resolution.X, p.Resolution.Y = p.Resolution.Y, p.Resolution.X
			p.Calibration.Width, p.Calibration.Height = p.Calibration.Height, p.Calibration.Width
		}
		if p.Geo != nil {
			p.Geo.turn(t, float64(page.Width), float64(page.Height))
		}
	}
	return p, nil
}
