package editor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// A document is one picture under correction.
type document struct {
	*Picture
	shelf *shelf
	input Input
	kept  edits.Map // 0 at the pixels that no segment may have

	mu          sync.Mutex
	engines     map[edits.Recipe]*engine
	history     history
	revision    int64
	overlay     edits.Overlay
	baseline    edits.State // as last opened or saved
	stored      bool        // The baseline is in the file at input.EditsPath.
	unsaved     *atomic.Bool
	notes       []string // from opening it
	warning     string
	stopLooking context.CancelFunc
}

func openDocument(s *shelf, input Input, unsaved *atomic.Bool) (*document, error) {
	picture, err := input.Open(s.ctx)
	if err != nil {
		return nil, err
	}
	d := &document{
		Picture: picture, shelf: s, input: input, engines: map[edits.Recipe]*engine{}, overlay: s.Overlay, unsaved: unsaved,
		notes: slices.Clone(picture.Notes), stopLooking: func() {},
	}
	file := s.Start
	if file == nil {
		file, err = d.readStored()
		if d.stored = file != nil; err != nil {
			d.warning = fmt.Sprintf("%s was not resumed: %v. Saving will keep it under another name.", input.EditsPath, err)
		}
	}
	objects := s.Objects
	if objects {
		if _, err := s.model.get(s.ctx); err != nil {
			objects, d.warning = false, fmt.Sprintf("%s Objects are off: %v", d.warning, err)
		}
	}
	e, err := d.engine(s.ctx, edits.Recipe{Objects: objects})
	if err != nil {
		return nil, err
	}
	whole, _ := e.cut(1)
	d.kept = whole.labels
	if file == nil {
		var notes []string
		if d.baseline, notes, err = d.automatic(s.ctx, objects); err != nil {
			return nil, err
		}
		d.notes = append(d.notes, notes...)
	} else {
		d.baseline, d.notes = file.State, append(d.notes, "resumed from the saved edits")
		if !s.KeepOverlay {
			d.overlay = file.Overlay
		}
	}
	d.history.steps = []step{{State: d.baseline}}
	d.changed()
	d.lookAhead()
	return d, nil
}

// readStored returns the edits that were saved for the picture, or nil if there is no such file.
func (d *document) readStored() (*edits.File, error) {
	file, err := edits.Read(d.input.EditsPath)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil, nil
	}
	if err == nil {
		err = file.Picture.Match(d.Identity)
	}
	if err != nil {
		return nil, err
	}
	return file, nil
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
	s := edits.New(c.labels)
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
	r.Objects = r.Objects && d.shelf.model.status().Ready
	return d.engine(d.shelf.ctx, r)
}

func (d *document) changed() {
	d.revision = d.shelf.revisions.Add(1)
	d.unsaved.Store(!d.history.now().Equal(d.baseline))
}

// count returns where the slider stands: at the k asked for, or else at the one that the method chose.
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
