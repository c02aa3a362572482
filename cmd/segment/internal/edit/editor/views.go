package editor

import (
	"bytes"
	"cmp"
	"io"
	"math"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/internal/pngfile"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// What the page is told. Its types.d.ts has the same shapes.
type (
	sessionView struct {
		Pictures     []string `json:"pictures"`
		Tints        []string `json:"tints"`
		TintOpacity  float64  `json:"tintOpacity"`
		Extras       []Extra  `json:"extras"`
		MostSegments int      `json:"mostSegments"` // 0 if the method takes no k
		ModelBytes   int64    `json:"modelBytes"`   // 0 if it cannot use the model
	}
	view struct {
		Revision  int64        `json:"revision"`
		Edits     *edits.File  `json:"edits"`
		EditsPath string       `json:"editsPath"`
		Look      lookView     `json:"look"`
		Extras    []string     `json:"extras"` // the further outputs that are there
		Classes   *classesView `json:"classes,omitempty"`
		Mode      string       `json:"mode"` // of the automatic result; empty if the method has only one
		Undo      string       `json:"undo"`
		Redo      string       `json:"redo"`
		Unsaved   bool         `json:"unsaved"`
		Stored    bool         `json:"stored"`
		// The rest tells of the request that this answers.
		Notes   []string `json:"notes,omitempty"`
		Warning string   `json:"warning,omitempty"`
		Created uint16   `json:"created,omitempty"`
		// Uncreated says that the making of a segment was undone.
		Uncreated bool     `json:"uncreated,omitempty"`
		Written   []string `json:"written,omitempty"`
	}
	classesView struct {
		Legend  []edits.Segment `json:"legend"`
		Strokes edits.Map       `json:"strokes,omitempty"`
		Report  string          `json:"report"` // empty until two classes have strokes
	}
	statusView struct {
		modelStatus
		Classifying int64 `json:"classifying"`
	}
	lookView struct {
		Ground    int            `json:"ground"`
		Width     float64        `json:"width,omitempty"` // 0 for a few large segments
		Recolored map[int]string `json:"recolored"`
	}
	eigenvectorView struct {
		Caption string `json:"caption"`
		PNG     []byte `json:"png"`
		Box     [4]int `json:"box"` // the part of the picture that it covers: x, y, width, height
	}
)

func newSessionView(c Config) sessionView {
	v := sessionView{TintOpacity: look.TintOpacity, Extras: append([]Extra{}, c.Extras...)}
	for _, input := range c.Inputs {
		v.Pictures = append(v.Pictures, input.Name)
	}
	for i := range look.Tints {
		v.Tints = append(v.Tints, look.Hex(look.Tint(i+1)))
	}
	if withCount(c.Settings, 3).Check(c.Method) == nil {
		v.MostSegments = mostSegments
	}
	if c.LoadModel != nil {
		v.ModelBytes = download.DINOv2.Size
	}
	return v
}

func newLookView(l *look.Look) lookView {
	v := lookView{Ground: l.Background, Recolored: map[int]string{}}
	if !math.IsInf(l.Width, 0) {
		v.Width = l.Width
	}
	for label, c := range l.Recolored {
		v.Recolored[label] = look.Hex(c)
	}
	return v
}

func (d *document) view() view {
	v := view{
		Revision: d.revision, Edits: edits.NewFile(d.Identity, d.overlay, d.shown), EditsPath: d.input.EditsPath,
		Unsaved: d.unsaved.Load() != nil, Stored: d.stored, Look: newLookView(d.shown.Mask.Look().ForClasses(d.hasClasses())),
		Extras: append([]string{}, d.WrittenExtras()...),
	}
	if d.hasClasses() {
		v.Mode, v.Classes = edits.ClassesMode, d.classesView()
	} else if e := d.engines[d.shown.Recipe]; d.shelf.hasModes() {
		if v.Mode = cmp.Or(d.shown.Mode, "regions"); e != nil {
			v.Mode = e.evidence.Graph.Mode().String()
		}
	}
	v.Undo, v.Redo = d.history.names()
	return v
}

func (d *document) classesView() *classesView {
	v := &classesView{Legend: []edits.Segment{}}
	for _, c := range d.legend {
		v.Legend = append(v.Legend, edits.Segment{Label: c.Label, Name: d.legend.Name(c.Label)})
	}
	if p := d.predicted; p != nil {
		if v.Strokes = p.strokes; p.taught != nil {
			v.Report = p.taught.Report(d.legend)
		}
	}
	return v
}

// firstView adds what came up in opening the picture.
func (d *document) firstView() (view, error) {
	err := d.refresh()
	v := d.view()
	v.Notes, v.Warning = d.notes, strings.TrimSpace(d.warning)
	return v, err
}

func (d *document) eigenvectors() ([]eigenvectorView, error) {
	e, err := d.presentEngine()
	if err != nil {
		return nil, err
	}
	views, box := []eigenvectorView{}, e.evidence.Graph.Bounds
	for _, panel := range figure.EigenvectorPanels(&e.evidence) {
		var file bytes.Buffer
		if err := pngfile.Encode(&file, panel.Image); err != nil {
			return nil, err
		}
		views = append(views, eigenvectorView{panel.Caption, file.Bytes(), [4]int{box.Min.X, box.Min.Y, box.Dx(), box.Dy()}})
	}
	return views, nil
}

// writePicture writes the picture as it is segmented, shrunk only if a browser could not show it. The mask never is.
func (d *document) writePicture(w io.Writer) error {
	const mostPixels, longestSide = 50e6, 16384
	picture, err := raster.New(d.Image, nil)
	if err != nil {
		return err
	}
	w = d.Tags.ForFigure().PNG(w)
	size := picture.Bounds().Size()
	side := min(longestSide, float64(max(size.X, size.Y))*math.Sqrt(mostPixels/float64(size.X)/float64(size.Y)))
	if shown := figure.Within(size, int(side)); shown != size {
		return pngfile.Encode(w, figure.Resize(d.Image, shown))
	}
	return pngfile.Encode(w, picture)
}
