// Package imagefile reads PNG, JPEG, GIF, BMP, TIFF, WebP and PNM files, which it knows by their content.
//
// Errors give the cause and what to do about it, in one line, and leave naming the file to the caller.
package imagefile

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/bmp"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/jpeg"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/pnm"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff"
)

// DefaultMaxPixels is the size of the largest picture that is read unless the user says otherwise.
const DefaultMaxPixels = 250_000_000

// File is a decoded picture file.
type File struct {
	Image  image.Image // upright, at the file's own depth, with its origin at (0, 0)
	Format string      // "png", "jpeg", "gif", "bmp", "tiff", "webp" or "pnm"
	Lossy  bool        // compression has changed the pixels
	Notes  []string
}

// Read decodes the file at path, unless its header gives it more than maxPixels.
func Read(path string, maxPixels int64) (*File, error) {
	source, err := Open(path, maxPixels)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	return source.Decode()
}

// Decode is Read for a file that is already in memory.
func Decode(data []byte, maxPixels int64) (*File, error) {
	source, err := openBytes(data, maxPixels)
	if err != nil {
		return nil, err
	}
	return source.Decode()
}

// Source is a picture file whose header has been read.
type Source struct {
	Width, Height int   // upright
	Memory        int64 // the most bytes that Decode takes

	format string
	header *codec.Header
	file   *os.File
}

// Open reads the header of the file at path, which may be a pipe, and refuses more than maxPixels.
// The caller must close the source.
func Open(path string, maxPixels int64) (*Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, systemError(err)
	}
	source, err := openFile(file, maxPixels)
	if err != nil {
		file.Close()
		return nil, systemError(err)
	}
	source.file = file
	return source, nil
}

// Close releases the file.
func (s *Source) Close() error { return s.file.Close() }

func openFile(file *os.File, maxPixels int64) (*Source, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	head, err := io.ReadAll(io.LimitReader(file, sniffLength))
	if err != nil {
		return nil, err
	}
	switch format := formatOf(head); {
	case format == "" && len(head) > 0 && hasExtension(file.Name(), rawExtensions):
		return nil, errRaw
	case format == "":
		return nil, refusal(head)
	case format == "tiff" && info.Mode().IsRegular(): // It may be a stack far larger than its first page.
		header, err := tiff.Open(io.NewSectionReader(file, 0, info.Size()))
		return newSource(format, header, err, maxPixels)
	}
	if err := checkMemory(info.Size()); err != nil {
		return nil, err
	}
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := data.ReadFrom(io.MultiReader(bytes.NewReader(head), file)); err != nil {
		return nil, err
	}
	return openBytes(data.Bytes(), maxPixels)
}

func openBytes(data []byte, maxPixels int64) (*Source, error) {
	head := data[:min(len(data), sniffLength)]
	format := formatOf(head)
	if format == "" {
		return nil, refusal(head)
	}
	header, err := readHeader(format, data)
	return newSource(format, header, err, maxPixels)
}

func readHeader(format string, data []byte) (*codec.Header, error) {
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

// newSource takes the results of reading a header.
func newSource(format string, header *codec.Header, err error, maxPixels int64) (*Source, error) {
	if err != nil {
		return nil, explain(format, err)
	}
	pixels := int64(header.Width) * int64(header.Height)
	if header.Width <= 0 || header.Height <= 0 {
		return nil, explain(format, errors.New("it has no pixels"))
	}
	if pixels > maxPixels {
		return nil, fmt.Errorf("too large: %d x %d pixels is over the limit of %d; shrink the picture or raise --max-pixels",
			header.Width, header.Height, maxPixels)
	}
	const beyondAnyMachine = 1 << 50
	s := &Source{Width: header.Width, Height: header.Height, format: format, header: header}
	s.Memory = min(pixels, beyondAnyMachine) * header.BytesPerPixel
	if t, turned := turnFor(header.Orientation); turned {
		s.Memory *= 2
		s.Width, s.Height = t.size(s.Width, s.Height)
	}
	return s, nil
}

// Decode returns the picture. It can be called once.
func (s *Source) Decode() (*File, error) {
	if err := checkMemory(s.Memory); err != nil {
		return nil, err
	}
	header := s.header
	s.header = nil // It holds the file's bytes and the decoder's planes.
	img, err := header.Decode()
	if err == nil && img.Bounds() != image.Rect(0, 0, header.Width, header.Height) {
		err = errors.New("its parts disagree about its size")
	}
	if err != nil {
		return nil, explain(s.format, err)
	}
	file := &File{Image: upright(img, header.Orientation), Format: s.format, Lossy: header.Lossy, Notes: header.Notes}
	if header.Frames > 1 {
		noun := "frames"
		if s.format == "tiff" {
			noun = "pages"
		}
		file.Notes = append(file.Notes, fmt.Sprintf("it has %d %s; only the first was used", header.Frames, noun))
	}
	return file, nil
}

func checkMemory(need int64) error {
	const notWorthAsking = 64 << 20
	if need > notWorthAsking {
		if have := memory.Available(); need > have {
			return fmt.Errorf("too large: reading it %w; shrink or crop the picture first", &memory.Shortage{Need: need, Have: have})
		}
	}
	return nil
}

// explain puts a decoder's error into the user's terms.
func explain(format string, err error) error {
	name := strings.Replace(strings.ToUpper(format), "WEBP", "WebP", 1)
	switch {
	case errors.Is(err, tiff.ErrRaw):
		return errRaw
	case errors.As(err, new(*fs.PathError)):
		return systemError(err)
	case errors.As(err, new(codec.Unsupported)):
		return fmt.Errorf("%w in a %s file; convert it to PNG first", err, name)
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return fmt.Errorf("the %s file is truncated (cut short); copy or download it again", name)
	}
	detail := strings.TrimPrefix(strings.TrimPrefix(err.Error(), format+": "), "invalid format: ")
	return fmt.Errorf("the %s file is damaged (%s); get a fresh copy or save it again", name, detail)
}

// systemError drops the path and the name of the system call from an error that has them.
func systemError(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot read it: %w", pathErr.Err)
	}
	return err
}
