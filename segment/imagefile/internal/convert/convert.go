// Package convert has another program turn a HEIC, AVIF or JPEG XL file into PNG.
//
// Their decoders need cgo or carry a licence that would bind our users, so none is linked.
package convert

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"image/png"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// A converter is a program that is given the input's path and then the output's.
type converter struct {
	name    string
	formats []string
	args    func(in, out string) []string
	// unsureToTurn is set if some versions leave a picture as it is stored. They get a file with nothing to turn.
	unsureToTurn bool
}

func plainArgs(in, out string) []string { return []string{in, out} }

// converters are tried in this order.
var converters = []converter{
	{name: "heif-dec", formats: []string{"heic", "avif"}, args: plainArgs},
	{name: "heif-convert", formats: []string{"heic", "avif"}, args: plainArgs},
	{name: "djxl", formats: []string{"jxl"}, args: plainArgs},
	{name: "magick", formats: []string{"heic", "avif", "jxl"}, args: func(in, out string) []string {
		return []string{in, "-auto-orient", out}
	}},
	{name: "avifdec", formats: []string{"avif"}, args: plainArgs, unsureToTurn: true},
	{name: "sips", formats: []string{"heic", "avif", "jxl"}, unsureToTurn: true, args: func(in, out string) []string {
		return []string{"-s", "format", "png", in, "--out", out}
	}},
}

// kinds gives each format in words, and what to install to read it.
var kinds = map[string]struct{ what, install, decoder string }{
	"heic": {"a HEIC picture", "heif-convert (apt install libheif-examples, brew install libheif)", "one (apt install libheif-plugin-libde265)"},
	"avif": {"an AVIF picture", "heif-convert (apt install libheif-examples, brew install libheif)", "one (apt install libheif-plugin-dav1d)"},
	"jxl":  {"a JPEG XL picture", "djxl (apt install libjxl-tools, brew install jpeg-xl)", "djxl (apt install libjxl-tools)"},
}

var (
	errNoDecoder = errors.New("no decoder")
	// noDecoder matches how libheif, ImageMagick and libavif say so.
	noDecoder = regexp.MustCompile(`(?i)unsupported codec|no decoding plugin|not been built in|no decode delegate|no codec available`)
)

// Handles reports whether format is one of those that are converted.
func Handles(format string) bool { return kinds[format].what != "" }

// Refusal is the error for a file of the format when no converter may be run.
func Refusal(format string) error {
	return fmt.Errorf("%s, which is not supported without a converter; convert it to PNG, JPEG or TIFF first", kinds[format].what)
}

// A Result is a converted picture.
type Result struct {
	PNG       []byte
	Converter string
	// Orientation, as in EXIF, is what is left to apply. That in the PNG's own EXIF block must be ignored.
	// It is 0 if neither we nor the converter can have turned the picture, and the PNG's is all there is.
	Orientation int
	Pictures    int      // that the file holds; PNG is the primary one
	Notes       []string // what the converter has lost
}

// ToPNG converts a file, by the first program on PATH that can. Each gets the time limit, and one that overruns it
// ends the search. No program learns the file's name, and nothing is left on the disk.
func ToPNG(ctx context.Context, format string, data []byte, limit time.Duration) (*Result, error) {
	var failure error
	for _, c := range converters {
		program, err := exec.LookPath(c.name)
		if err != nil || !slices.Contains(c.formats, format) {
			continue
		}
		timed, cancel := context.WithTimeout(ctx, limit)
		result, err := c.convert(timed, program, format, data)
		overran := timed.Err() != nil
		cancel()
		switch {
		case err == nil:
			return result, nil
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case overran:
			return nil, fmt.Errorf("%s, which %s did not convert within %v; convert it to PNG first", kinds[format].what, c.name, limit)
		case failure == nil && errors.Is(err, errNoDecoder):
			failure = fmt.Errorf("%s, for which %s has no decoder; install %s, or convert it to PNG, JPEG or TIFF first", kinds[format].what, c.name, kinds[format].decoder)
		case failure == nil:
			failure = fmt.Errorf("%s, which %s could not convert (%s); it may be damaged or cut short", kinds[format].what, c.name, cause(err))
		}
	}
	if failure == nil {
		failure = fmt.Errorf("%s, which needs a converter on PATH; install %s or ImageMagick 7, or convert it to PNG, JPEG or TIFF first",
			kinds[format].what, kinds[format].install)
	}
	return nil, failure
}

func (c converter) convert(ctx context.Context, program, format string, data []byte) (*Result, error) {
	dir, err := os.MkdirTemp("", "spectralseg-")
	if err != nil {
		return nil, fmt.Errorf("no temporary folder: %s", cause(err))
	}
	defer os.RemoveAll(dir)
	if dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	result := &Result{Converter: c.name, Orientation: 1}
	if format != "jxl" {
		data, result.Pictures = primaryAlone(data)
	}
	if c.unsureToTurn {
		data, result.Orientation = withoutTurns(data)
	}
	in := filepath.Join(dir, "in."+format)
	if err := os.WriteFile(in, data, 0o600); err != nil {
		return nil, err
	}
	if err := run(ctx, dir, program, c.args(in, filepath.Join(dir, "out.png"))); err != nil {
		return nil, err
	}
	names, err := fs.Glob(os.DirFS(dir), "out*")
	if names = slices.DeleteFunc(names, func(name string) bool { return !pictureName.MatchString(name) }); len(names) == 0 {
		return nil, cmp.Or(err, errors.New("it wrote no picture"))
	}
	result.Pictures = max(result.Pictures, len(names))
	result.PNG, err = os.ReadFile(filepath.Join(dir, names[0]))
	result.Notes = c.losses(data, result.PNG)
	return result, err
}

func (c converter) losses(data, converted []byte) (notes []string) {
	got, err := png.DecodeConfig(bytes.NewReader(converted))
	if want := cropSize(data); err == nil && want.X > 0 && got.Width+got.Height > want.X+want.Y+2 {
		notes = append(notes, fmt.Sprintf("%s ignored its crop to %d x %d pixels, so the mask is of the whole; heif-convert or a later version crops it", c.name, want.X, want.Y))
	}
	if holdsFloats(data) {
		notes = append(notes, fmt.Sprintf("it has floating-point samples, of which %s clips any outside 0 to 1; to keep them, convert it to PFM with djxl", c.name))
	}
	return notes
}

// pictureName matches a converter's output, which is numbered if there are several, and not such as out-depth.png.
var pictureName = regexp.MustCompile(`^out([-.][0-9]+)?\.png$`)

// run runs a program in dir, which is also its place for temporary files. A failure is told in its own last words.
func run(ctx context.Context, dir, program string, args []string) error {
	var said tail
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stderr, cmd.WaitDelay = dir, &said, time.Second
	cmd.Env = append(cmd.Environ(), "TMPDIR="+dir, "TEMP="+dir, "TMP="+dir, "MAGICK_TEMPORARY_PATH="+dir)
	stopChildrenToo(cmd)
	err := cmd.Run()
	if errors.Is(err, exec.ErrWaitDelay) { // It succeeded, but left a child running.
		_ = cmd.Cancel()
		return nil
	}
	words := strings.TrimSpace(strings.ReplaceAll(string(said), dir+string(filepath.Separator), ""))
	if err == nil || words == "" {
		return err
	}
	if noDecoder.MatchString(words) {
		return errNoDecoder
	}
	return fmt.Errorf("%.200s", strings.TrimSpace(words[strings.LastIndexAny(words, "\r\n")+1:]))
}

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const kept = 4096
	*t = append(*t, p...)
	*t = (*t)[max(len(*t)-kept, 0):]
	return len(p), nil
}

// cause words an error without the path of a temporary file, which would mean nothing to the user.
func cause(err error) string {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return err.Error()
}
