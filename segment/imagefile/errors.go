package imagefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff"
)

// ErrTooLarge is the cause of the error for a picture of more than [Options.MaxPixels].
var ErrTooLarge = errors.New("too large")

// An Error tells which file could not be read, and why.
type Error struct {
	Path string // empty for [Decode]
	// Err gives the cause, and where it can what to do about it, in one line that does not name the file.
	// [errors.Is] finds [ErrTooLarge], the context's error and the system's, such as [fs.ErrNotExist], in it.
	Err error
}

func (e *Error) Error() string {
	if e.Path == "" {
		return "imagefile: " + e.Err.Error()
	}
	return "imagefile: " + e.Path + ": " + e.Err.Error()
}

func (e *Error) Unwrap() error { return e.Err }

// fail names the file, and only once: the system's errors name it too.
func (f *File) fail(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot read it: %w", pathErr.Err)
	}
	return &Error{Path: f.path, Err: err}
}

// explain puts a decoder's error into the user's terms.
func explain(format string, err error) error {
	name := strings.NewReplacer("WEBP", "WebP", "JXL", "JPEG XL").Replace(strings.ToUpper(format))
	switch {
	case err == nil:
		return nil
	case errors.Is(err, tiff.ErrRaw):
		return errRaw
	case errors.As(err, new(*fs.PathError)):
		return err
	case errors.As(err, new(codec.UnsupportedOnMap)):
		return fmt.Errorf("%w in a %s file; this converts it and keeps its position: gdal_translate -co COMPRESS=DEFLATE IN.tif OUT.tif", err, name)
	case errors.As(err, new(tiff.Absent)):
		return err
	case errors.As(err, new(codec.Unsupported)):
		return fmt.Errorf("%w in a %s file; convert it to PNG first", err, name)
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return fmt.Errorf("the %s file is truncated (cut short); copy or download it again", name)
	}
	detail := strings.TrimPrefix(strings.TrimPrefix(err.Error(), format+": "), "invalid format: ")
	return fmt.Errorf("the %s file is damaged (%s); get a fresh copy or save it again", name, detail)
}

func (o Options) checkSize(width, height int) error {
	limit := o.MaxPixels
	if limit == 0 {
		limit = DefaultMaxPixels
	}
	if int64(width)*int64(height) > limit {
		return fmt.Errorf("%w: %d x %d pixels is over the limit of %d", ErrTooLarge, width, height, limit)
	}
	return nil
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
