package editor

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// A document is one picture under correction.
type document struct {
	*Picture
	shelf *shelf
	index int
	input Input
	kept  edits.Map // 0 at the pixels that no segment may have

	mu          sync.Mutex
	engines     map[edits.Recipe]*engine
	history     history
	shown       edits.State // the present step, or with classes what is predicted from it
	revision    int64
	author      string // the tab that made the last change
	overlay     edits.Overlay
	baseline    edits.State // as last opened or saved
	stored      bool        // The baseline is in a file.
	rescued     bool        // The work in the input's rescuePath has been taken up.
	unsaved     *atomic.Pointer[edits.File]
	notes       []string // from opening it
	warning     string
	stopLooking context.CancelFunc

	predicted *prediction
	legend    examples.Legend
}

func openDocument(s *shelf, index int, unsaved *atomic.Pointer[edits.File]) (*document, error) {
	input := s.Inputs[index]
	picture, err := input.Open(s.ctx)
	if err != nil {
		return nil, err
	}
	d := &document{
		Picture: picture, shelf: s, index: index, input: input, engines: map[edits.Recipe]*engine{}, overlay: s.Overlay, unsaved: unsaved,
		notes: slices.Clone(picture.Notes), stopLooking: func() {},
	}
	objects := s.Objects
	if objects {
		if _, err := s.model.get(s.ctx); err != nil {
			objects, d.warning = false, fmt.Sprint("Objects are off: ", err, ".")
			s.lesson.follow(edits.Recipe{Mode: s.lesson.present().Mode})
		}
	}
	e, err := d.engine(s.ctx, edits.Recipe{Objects: objects && s.lesson.present().Mode == ""})
	if err != nil {
		return nil, err
	}
	whole, _ := e.cut(1)
	d.kept = whole.labels
	if err := d.start(objects); err != nil {
		return nil, err
	}
	_, err = d.changed()
	return d, err
}

// start begins the history with the saved work, or else the automatic result, and then any work that is not saved.
func (d *document) start(objects bool) error {
	path := d.input.FindEdits()
	file, err := d.read(path)
	if err != nil {
		d.warning += fmt.Sprintf(" %s was not resumed: %v. Saving will keep it under another name.", path, err)
	}
	var notes []string
	if r := d.shelf.lesson.present(); file != nil {
		d.shelf.ledger.note(path)
		d.baseline, err = d.stateOf(file)
		d.stored, notes = true, []string{"resumed from the saved edits"}
		d.useOverlay(file)
	} else if r.Mode == edits.ClassesMode {
		d.baseline, err = d.strokesOf(edits.New(d.kept), r.Objects)
	} else {
		d.baseline, notes, err = d.automatic(d.shelf.ctx, objects)
	}
	if d.history.steps = []step{{State: d.baseline}}; err != nil {
		return err
	}
	if file = d.shelf.Start; file != nil {
		notes = nil
	} else if file, _ = d.read(d.input.rescuePath()); file != nil {
		d.rescued, notes = true, []string{"this is the work that was not saved when the editor last stopped"}
	}
	if d.notes = append(d.notes, notes...); file == nil {
		return nil
	}
	d.useOverlay(file)
	return d.addFile(file)
}

func (d *document) useOverlay(file *edits.File) {
	if !d.shelf.KeepOverlay {
		d.overlay = file.Overlay
	}
}

// stateOf returns a file's state as the history holds it. Saved classes start the lesson, unless that takes a download.
func (d *document) stateOf(file *edits.File) (edits.State, error) {
	if file.Mode != edits.ClassesMode {
		return file.State, nil
	}
	if d.shelf.lesson.present().Mode == "" {
		usable := d.shelf.LoadModel != nil && !d.shelf.model.status().Absent
		d.shelf.lesson.follow(edits.Recipe{Mode: file.Mode, Objects: file.Objects && usable})
	}
	return d.strokesOf(file.State, d.shelf.lesson.present().Objects)
}

func (d *document) addFile(file *edits.File) error {
	s, err := d.stateOf(file)
	if err == nil {
		d.history.add(step{State: s, name: "load"})
	}
	return err
}

// automatic returns the result that the flags ask for.
func (d *document) automatic(ctx context.Context, objects bool) (edits.State, []string, error) {
	e, err := d.engine(ctx, edits.Recipe{Objects: objects})
	if err != nil {
		return edits.State{}, nil, err
	}
	k := d.shelf.Settings.K
	if d.shelf.Settings.Markers != nil {
		k = 0
	}
	c, err := e.cut(k)
	if err != nil {
		return edits.State{}, nil, err
	}
	s := edits.New(c.labels).MarkBackground(c.labels, c.background)
	s.K, s.Objects = k, objects
	for i, segment := range s.Segments {
		s.Segments[i].Hidden = len(d.shelf.Only) > 0 && !slices.Contains(d.shelf.Only, int(segment.Label))
	}
	return s, c.notes, nil
}

var modes = map[string]pixelgraph.Mode{"regions": pixelgraph.Regions, "instances": pixelgraph.Instances}

// engine returns the engine for a recipe. ctx bounds only the wait for the model.
func (d *document) engine(ctx context.Context, r edits.Recipe) (e *engine, err error) {
	if e = d.engines[r]; e != nil {
		return e, nil
	}
	settings := d.shelf.Settings
	settings.Unstretched, settings.Mode = d.Unstretched, cmp.Or(modes[r.Mode], d.Mode)
	if settings.Mode == pixelgraph.Regions {
		settings.Diameter = 0
	}
	if r.Objects {
		if settings.Model, err = d.shelf.model.get(ctx); err != nil {
			return nil, err
		}
	}
	if e, err = newEngine(d.shelf.ctx, d.shelf.Method, d.Image, settings); err == nil {
		d.engines[r] = e
	}
	return e, err
}

// presentEngine returns the engine of the present state, or the plain one if that would take a download.
func (d *document) presentEngine() (*engine, error) {
	r := d.history.now().Recipe
	if r.Objects = r.Objects && d.shelf.model.status().Ready; d.hasClasses() {
		r = edits.Recipe{}
	}
	return d.engine(d.shelf.ctx, r)
}

// refresh brings what is shown up to date. Classes also change with the strokes on other pictures.
func (d *document) refresh() (err error) {
	s := d.history.now()
	if !d.hasClasses() {
		d.shelf.lesson.unpaint(d.index)
	} else if s, err = d.classify(s); err != nil {
		return err
	}
	if !s.Equal(d.shown) {
		d.shown, d.revision = s, d.shelf.revisions.Add(1)
	}
	return nil
}

// changed is for after every change, and returns the new view.
func (d *document) changed() (view, error) {
	err := d.refresh()
	if err != nil { // The strokes are not lost with the prediction.
		d.shown = d.history.now()
	}
	d.revision = d.shelf.revisions.Add(1)
	if d.unsaved.Store(nil); d.isUnsaved() {
		d.unsaved.Store(edits.NewFile(d.Identity, d.overlay, d.shown))
	}
	d.lookAhead()
	return d.view(), err
}

// isUnsaved does not count classes without strokes as work.
func (d *document) isUnsaved() bool {
	now := d.history.now()
	if d.hasClasses() && (d.baseline.Mode == now.Mode || !d.stored) {
		return !now.Painted.Equal(d.baseline.Painted) || d.baseline.Mode == now.Mode && !now.Mask.Equal(d.baseline.Mask)
	}
	return !now.Equal(d.baseline)
}

// count returns the k that was asked for, or else the one that the method chose.
func (d *document) count() int {
	s := d.history.now()
	if s.K > 0 {
		return s.K
	}
	if e := d.engines[s.Recipe]; e != nil {
		if c, err := e.cut(0); err == nil {
			return c.segments
		}
	}
	return len(s.Segments)
}

// lookAhead uses the time until the next action to prepare the slider's next steps.
func (d *document) lookAhead() {
	d.stopLooking()
	if e := d.engines[d.history.now().Recipe]; e != nil {
		var ctx context.Context
		ctx, d.stopLooking = context.WithCancel(d.shelf.ctx)
		go e.lookAhead(ctx, d.count())
	}
}
