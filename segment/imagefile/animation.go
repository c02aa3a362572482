package imagefile

import (
	"errors"
	"image"
	"image/draw"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

const brokenAnimation = "it breaks off, so its later frames are missing"

// A disposal says what becomes of a frame's place before the next is drawn. The values are APNG's.
type disposal int

const (
	keepFrame disposal = iota
	clearFrame
	restorePrevious
)

// A frame is a picture that covers some of an animation's canvas.
type frame struct {
	bounds   image.Rectangle
	blend    bool // what lies below shows through where it is transparent
	disposal disposal
	decode   func() (image.Image, error)
}

// An animation shows each frame as a viewer would, on top of those before it. A still picture has one frame.
type animation struct {
	header codec.Header // of every frame
	frames []frame
	deep   bool // of 16 bits a sample

	// The canvas lies ready for the frame of index next, so that reading all in order decodes each only once.
	canvas draw.Image
	next   int
}

func (a *animation) document() *codec.Document {
	return &codec.Document{Pages: len(a.frames), Page: func(index int) (*codec.Header, error) {
		header := a.header
		if index > 0 { // The canvas, a copy to return, and a copy to restore.
			header.BytesPerPixel += 3 * 8
		}
		header.Decode = func() (image.Image, error) { return a.show(index) }
		return &header, nil
	}}
}

func (a *animation) bounds() image.Rectangle {
	return image.Rect(0, 0, a.header.Width, a.header.Height)
}

func (a *animation) show(index int) (image.Image, error) {
	if f := a.frames[index]; f.bounds == a.bounds() && (index == 0 || !f.blend) {
		return f.decode()
	}
	if a.canvas == nil || a.next > index {
		a.canvas, a.next = a.newCanvas(), 0
	}
	for {
		shown, err := a.drawNext(a.next == index)
		if err != nil || index == 0 || a.next == len(a.frames) {
			a.canvas = nil
		}
		if err != nil || shown != nil {
			return shown, err
		}
	}
}

// drawNext draws a frame and disposes of it. If asked, it returns what was to be seen in between.
func (a *animation) drawNext(wanted bool) (shown image.Image, err error) {
	f := a.frames[a.next]
	if f.bounds.Empty() || !f.bounds.In(a.bounds()) {
		return nil, errors.New("a frame does not fit the canvas")
	}
	img, err := f.decode()
	if err != nil {
		return nil, err
	}
	var below image.Image = image.Transparent
	if f.disposal == restorePrevious {
		below = a.copyCanvas()
	}
	op := draw.Src
	if f.blend {
		op = draw.Over
	}
	draw.Draw(a.canvas, f.bounds, img, img.Bounds().Min, op)
	if wanted {
		shown = a.copyCanvas()
	}
	if f.disposal != keepFrame {
		draw.Draw(a.canvas, f.bounds, below, f.bounds.Min, draw.Src)
	}
	a.next++
	return shown, nil
}

func (a *animation) newCanvas() draw.Image {
	if a.deep {
		return image.NewNRGBA64(a.bounds())
	}
	return image.NewNRGBA(a.bounds())
}

func (a *animation) copyCanvas() image.Image {
	out := a.newCanvas()
	if deep, ok := out.(*image.NRGBA64); ok {
		copy(deep.Pix, a.canvas.(*image.NRGBA64).Pix)
	} else {
		copy(out.(*image.NRGBA).Pix, a.canvas.(*image.NRGBA).Pix)
	}
	return out
}
