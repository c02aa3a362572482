// Package svgoverlay writes a picture and its segments as SVG, which a report can scale and an editor restyle.
package svgoverlay

import (
	"bufio"
	"encoding/base64"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"math"

	"github.com/spectralseg/spectralseg/internal/imagetags"
	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/internal/pngfile"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/mask"
)

const (
	// maxPNGPixels keeps an embedded PNG under the 10 MB that XML libraries allow an attribute.
	maxPNGPixels = 2_000_000
	maxJPEGSide  = 65500 // the most that browsers decode
	jpegQuality  = 92
)

// An Overlay is what the file shows.
type Overlay struct {
	Picture image.Image // of the mask's size
	Tags    imagetags.Tags
	Lossy   bool // The picture has been through lossy compression, so that PNG would preserve nothing.
	Mask    *mask.Mask
	Options mask.OverlayOptions
}

// Write writes the picture, embedded, and over it one path for each segment, with the label as its id.
func (o Overlay) Write(w io.Writer) error {
	picture, err := raster.New(o.Picture, nil)
	if err != nil {
		return err
	}
	l := look.Of(o.Mask.Labels, o.Mask.Width).ForClasses(o.Options.Classes)
	fill, err := o.fills(picture, l)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // It keeps the first error for Flush.
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" `+
		`width="%d" height="%d" viewBox="0 0 %[1]d %[2]d">`+"\n", picture.Width, picture.Height)
	if err := o.writePicture(out, picture); err != nil {
		return err
	}
	paths := o.paths()
	o.writeFading(out, l, paths)
	fmt.Fprintf(out, `<g id="segments" fill-rule="evenodd" %s>`+"\n", o.attributes(l))
	for label, data := range paths {
		if data != nil {
			fmt.Fprintf(out, `<path id="%d" fill="%s"%s d="%s"/>`+"\n", label, fill(label), o.ownAttributes(l, label), data)
		}
	}
	fmt.Fprint(out, "</g>\n")
	if o.Options.Numbers {
		o.writeNumbers(out, func(label int) bool { return label < len(paths) && paths[label] != nil && !o.isBare(l, label) })
	}
	fmt.Fprint(out, "</svg>\n")
	return out.Flush()
}

func (o Overlay) writeNumbers(w io.Writer, wanted func(label int) bool) {
	fmt.Fprint(w, `<g id="numbers" font-family="sans-serif" font-weight="bold" text-anchor="middle" fill="#ffffff" stroke="#000000" stroke-linejoin="round" paint-order="stroke">`+"\n")
	for _, n := range look.Numbers(o.Mask.Labels, o.Mask.Width, wanted) {
		fmt.Fprintf(w, `<text x="%.1f" y="%.1f" font-size="%g" stroke-width="%.1f">%d</text>`+"\n", n.X, n.Y+0.36*n.Size, n.Size, max(n.Size/7, 2), n.Label)
	}
	fmt.Fprint(w, "</g>\n")
}

func (o Overlay) writePicture(w io.Writer, picture *raster.Picture) error {
	format, encode := "png", func(w io.Writer) error { return pngfile.Encode(o.Tags.ForFigure().PNG(w), picture) }
	if (o.Lossy || len(o.Mask.Labels) > maxPNGPixels) && max(picture.Width, picture.Height) <= maxJPEGSide && picture.Opaque() {
		format, encode = "jpeg", func(w io.Writer) error {
			opaque := image.NewRGBA(picture.Bounds()) // The encoder is slow on other types.
			for y := range picture.Height {
				picture.Row(opaque.Pix[y*opaque.Stride:][:opaque.Stride], 0, y)
			}
			return jpeg.Encode(o.Tags.JPEG(w), opaque, &jpeg.Options{Quality: jpegQuality})
		}
	}
	fmt.Fprintf(w, `<image id="picture" width="%d" height="%d" xlink:href="data:image/%s;base64,`, picture.Width, picture.Height, format)
	text := base64.NewEncoder(base64.StdEncoding, w)
	if err := encode(text); err != nil {
		return err
	}
	text.Close()
	_, err := io.WriteString(w, "\"/>\n")
	return err
}

// paths returns the path data by label, and nil for a label that is absent or not to be drawn.
func (o Overlay) paths() (paths [][]byte) {
	only := map[int]bool{}
	for _, label := range o.Options.Only {
		only[label] = true
	}
	eachOutline(o.Mask, func(label int) bool { return len(only) == 0 || only[label] }, func(label int, outline []vertex) {
		paths = append(paths, make([][]byte, max(label+1-len(paths), 0))...)
		paths[label] = appendOutline(paths[label], outline)
	})
	return paths
}

// writeFading lays a grey copy of the picture under the tints.
func (o Overlay) writeFading(w io.Writer, l *look.Look, paths [][]byte) {
	if o.Options.Style != mask.Tint {
		return
	}
	fmt.Fprint(w, `<filter id="desaturate" color-interpolation-filters="sRGB"><feColorMatrix type="saturate" values="0"/></filter>`+"\n"+
		`<clipPath id="tinted">`)
	for label, data := range paths {
		if data != nil && !o.isBare(l, label) {
			fmt.Fprintf(w, `<use xlink:href="#%d" clip-rule="evenodd"/>`, label)
		}
	}
	fmt.Fprintf(w, "</clipPath>\n"+`<use id="grey" xlink:href="#picture" filter="url(#desaturate)" clip-path="url(#tinted)" opacity="%.3g"/>`+"\n",
		look.Fading(o.opacity()))
}

func (o Overlay) isBare(l *look.Look, label int) bool {
	return label == l.Background && len(o.Options.Only) == 0
}

func (o Overlay) opacity() float64 {
	if o.Options.Alpha != nil {
		return *o.Options.Alpha
	} else if o.Options.Style == mask.Tint {
		return look.TintOpacity
	}
	return 1
}

// attributes returns those that all segments share, after the manner of mask.Overlay.
func (o Overlay) attributes(l *look.Look) string {
	opacity := o.opacity()
	width := min(max(1.2, math.Sqrt(float64(len(o.Mask.Labels)))/550), max(0.3, l.Width/12))
	line := fmt.Sprintf(`stroke-width="%.1f" stroke-linejoin="round"`, width)
	switch o.Options.Style {
	case mask.Outline:
		return fmt.Sprintf(`fill-opacity="0" stroke="#ffeb3c" stroke-opacity="%g" %s`, opacity, line)
	case mask.Mean:
		return fmt.Sprintf(`fill-opacity="%g"`, opacity)
	}
	return fmt.Sprintf(`fill-opacity="%g" stroke="#ffffff" %s`, opacity, line)
}

// ownAttributes leaves the background bare. Tiny instances are outlined in their tints, which white lines would outshine.
func (o Overlay) ownAttributes(l *look.Look, label int) string {
	switch {
	case o.Options.Style != mask.Tint:
	case o.isBare(l, label):
		return ` fill-opacity="0" stroke="none"`
	case l.IsTiny():
		return fmt.Sprintf(` stroke="%s"`, look.Hex(l.Color(label)))
	}
	return ""
}

// fills returns the function that gives a label's colour.
func (o Overlay) fills(picture image.Image, l *look.Look) (func(label int) string, error) {
	if o.Options.Style == mask.Mean {
		regions, err := mask.Regions(picture, o.Mask)
		means := map[int]string{}
		for _, r := range regions {
			means[r.Label] = fmt.Sprintf("#%02x%02x%02x", int(r.Mean[0]+0.5), int(r.Mean[1]+0.5), int(r.Mean[2]+0.5))
		}
		return func(label int) string { return means[label] }, err
	}
	return func(label int) string { return look.Hex(l.Color(label)) }, nil
}
