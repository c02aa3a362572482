package imagefile

import (
	"bytes"
	"context"
	"errors"
	"image"
	"io"
	"io/fs"
	"os"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/bmp"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/jpeg"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/pnm"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff"
)

// A File is an open picture file. It is for one goroutine at a time, and its errors are of the type [*Error].
type File struct {
	path   string
	disk   *os.File
	format string
	parse  func() (*codec.Header, error)
}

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
	disk := f.disk
	f.disk, f.parse = nil, nil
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
	if f.format == "tiff" && size > 0 {
		f.parse = func() (*codec.Header, error) { return tiff.Open(io.NewSectionReader(f.disk, 0, size)) }
		return nil
	}
	if err := checkMemory(size); err != nil {
		return err
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = data.ReadFrom(io.MultiReader(bytes.NewReader(head), r))
	f.parse = func() (*codec.Header, error) { return parse(f.format, data.Bytes()) }
	return err
}

func parse(format string, data []byte) (*codec.Header, error) {
	switch format {
	case "png":
		return openPNG(data)
	case "jpeg":
		header, exif, err := jpeg.Open(data)
		if err == nil {
			header.Orientation = tiff.Orientation(exif)
		}
		return header, err
	case "gif":
		return openGIF(data)
	case "bmp":
		return bmp.Open(data)
	case "tiff":
		return tiff.Open(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	case "webp":
		return openWebP(data)
	}
	return pnm.Open(data)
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
	if f.parse == nil {
		return nil, fs.ErrClosed
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	page, err := f.parse()
	if err == nil && (page.Width <= 0 || page.Height <= 0) {
		err = errors.New("it has no pixels")
	}
	if err != nil {
		return nil, explain(f.format, err)
	}
	return page, opts.checkSize(page.Width, page.Height)
}

func uprightHeader(page *codec.Header) Header {
	const beyondAnyMachine = 1 << 44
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
	return &Picture{
		Image: upright(img, page.Orientation), Format: f.format, Lossy: page.Lossy, Pages: max(page.Frames, 1), Notes: page.Notes,
	}, nil
}
