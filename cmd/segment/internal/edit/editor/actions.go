package editor

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// An action is one thing that the user did. Its type says which other fields count.
type action struct {
	Type    string `json:"type"`
	Gesture int    `json:"gesture"` // shared by the actions of one drag

	K int `json:"k"` // cut
	edits.Recipe

	edits.Stroke        // stroke, brush, erase
	Target       uint16 `json:"target"`  // stroke, brush; 0 makes a new segment
	Implied      bool   `json:"implied"` // The target is only where the stroke starts.

	Labels []uint16 `json:"labels"` // merge, delete, name, lock, hide
	Name   string   `json:"name"`   // for a merge, empty takes the first that any has
	On     bool     `json:"on"`
}

// An outcome is what an action leads to.
type outcome struct {
	edits.State
	notes   []string
	created uint16 // the label of a new segment
}

func (d *document) act(ctx context.Context, a action) (view, error) {
	if e := d.engines[a.Recipe]; a.Type != "cut" || e == nil || e.preparing.Load() != int64(a.K) {
		d.stopLooking()
	}
	var (
		o      outcome
		undone step
		err    error
	)
	before := d.history.now().Recipe
	switch a.Type {
	case "undo":
		undone = d.history.move(-1)
	case "redo":
		o.created = d.history.move(1).created
	default:
		if o, err = d.apply(ctx, d.history.now(), a); err != nil {
			return view{}, err
		}
		if len(o.Segments) == 0 && o.Mode != edits.ClassesMode {
			return view{}, refuse(http.StatusBadRequest, "that would leave no segment at all")
		}
		d.history.add(step{o.State, a.Type, a.Gesture, o.created})
	}
	if r := d.history.now().Recipe; (r != before || a.Type == "cut") && (d.hasClasses() || before.Mode == edits.ClassesMode) {
		d.shelf.lesson.follow(r)
		d.shelf.closeOthers(d.index)
	}
	v, err := d.changed()
	v.Notes, v.Created, v.Uncreated = o.notes, o.created, undone.created != 0
	return v, err
}

func (d *document) apply(ctx context.Context, s edits.State, a action) (o outcome, err error) {
	if a.Type == "cut" {
		return d.recut(ctx, s, a)
	} else if d.hasClasses() {
		return d.applyToClasses(s, a)
	}
	switch a.Type {
	case "delete":
		return d.delete(s, a.Labels)
	case "reset":
		o.State, o.notes, err = d.automatic(ctx, s.Objects && d.shelf.model.status().Ready)
		return o, err
	case "stroke", "brush", "erase":
		return d.paint(ctx, s, a)
	case "merge", "name", "lock", "hide":
		o.State, err = changeSegments(s, a)
		return o, err
	}
	return o, refuse(http.StatusBadRequest, "there is no action %q", a.Type)
}

func (d *document) recut(ctx context.Context, s edits.State, a action) (outcome, error) {
	if a.K < 0 || a.K > mostSegments {
		return outcome{}, refuse(http.StatusBadRequest, "the number of segments must be from 1 to %d", mostSegments)
	}
	if _, known := modes[a.Mode]; a.Mode != "" && (!known && a.Mode != edits.ClassesMode || !d.shelf.hasModes()) {
		return outcome{}, refuse(http.StatusBadRequest, "this method has no mode %q", a.Mode)
	}
	if a.Mode == edits.ClassesMode {
		return d.startClasses(ctx, a.Objects)
	} else if d.hasClasses() {
		s = edits.New(d.kept)
	}
	e, err := d.engine(ctx, a.Recipe)
	if err != nil {
		return outcome{}, err
	}
	s.Recipe = a.Recipe
	return e.recut(s, a.K)
}

// startClasses keeps what is painted or named as strokes.
func (d *document) startClasses(ctx context.Context, objects bool) (o outcome, err error) {
	if objects {
		if _, err := d.shelf.model.get(ctx); err != nil {
			return o, err
		}
	}
	o.State, err = d.strokesOf(d.shown, objects)
	return o, err
}

// delete gives segments to the background. Instances that have none are erased.
func (d *document) delete(s edits.State, labels []uint16) (outcome, error) {
	background := s.Background()
	e, err := d.presentEngine()
	if err = cmp.Or(err, checkLabels(s, labels...)); err != nil {
		return outcome{}, err
	}
	isConfluent := e.evidence.Graph.Mode() == pixelgraph.Instances && s.Uncounted() == nil
	for _, label := range labels {
		if isConfluent {
			s = s.Erase(s.Only(label))
		} else if label == background {
			return outcome{}, refuse(http.StatusBadRequest, "this is the background, to which deleted segments go; the eraser leaves pixels out")
		} else {
			s = s.Give(s.Only(label), background)
		}
	}
	return outcome{State: s}, nil
}

// covered returns label 1 at the pixels of a stroke that a segment may have.
func (d *document) covered(stroke edits.Stroke) (edits.Map, error) {
	if err := stroke.Check(d.Identity.Width, d.Identity.Height); err != nil {
		return nil, refusal{err, http.StatusBadRequest}
	}
	return d.withinKept(stroke.Area(d.Identity.Width, d.Identity.Height)), nil
}

func (d *document) withinKept(area edits.Map) edits.Map {
	return area.Combine(d.kept, func(inside, kept uint16) uint16 { return min(inside, kept) })
}

func (d *document) paint(ctx context.Context, s edits.State, a action) (o outcome, err error) {
	covered, err := d.covered(a.Stroke)
	switch {
	case err != nil:
		return o, err
	case a.Type == "erase":
		return outcome{State: s.Erase(covered)}, nil
	case a.Implied: // Paint on the target's own pixels could not be seen, yet would stop later strokes.
		covered = covered.Combine(s.Only(a.Target), func(inside, own uint16) uint16 { return inside &^ own })
	}
	if covered.IsBlank() {
		if o.State = s; a.Implied {
			o.notes = []string{"start inside a segment and paint beyond it, or press New to make one"}
		}
		return o, nil
	}
	if a.Target == 0 {
		o.created, err = s.FreeLabel()
	} else {
		err = checkLabels(s, a.Target)
	}
	if err != nil {
		return o, err
	}
	target := cmp.Or(a.Target, o.created)
	if a.Type == "stroke" {
		e, err := d.presentEngine()
		if err != nil {
			return o, err
		}
		claimed, err := e.claim(ctx, s, a.Stroke, target)
		if err != nil {
			return o, err
		}
		s = s.Give(d.withinKept(claimed), target)
	}
	o.State = s.Paint(covered, target)
	return o, nil
}

func changeSegments(s edits.State, a action) (edits.State, error) {
	name := strings.TrimSpace(a.Name)
	if err := cmp.Or(checkLabels(s, a.Labels...), edits.CheckName(name)); err != nil {
		return s, refusal{err, http.StatusBadRequest}
	}
	if a.Type == "merge" {
		return s.Merge(a.Labels).With(a.Labels, func(segment *edits.Segment) { segment.Name = cmp.Or(name, segment.Name) }), nil
	}
	return s.With(a.Labels, func(segment *edits.Segment) {
		switch a.Type {
		case "name":
			segment.Name, segment.Locked = name, segment.Locked || name != ""
		case "lock":
			segment.Locked = a.On
		case "hide":
			segment.Hidden = a.On
		}
	}), nil
}

func checkLabels(s edits.State, labels ...uint16) error {
	absent := func(label uint16) bool {
		_, present := s.Segment(label)
		return !present
	}
	if len(labels) == 0 || slices.ContainsFunc(labels, absent) {
		return refuse(http.StatusBadRequest, "the mask has no such segment")
	}
	return nil
}
