package editor

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
)

// An action is one thing that the user did. Its type says which other fields count.
type action struct {
	Type    string `json:"type"`
	Gesture int    `json:"gesture"` // shared by the actions of one drag

	K int `json:"k"` // cut
	edits.Recipe

	edits.Stroke        // stroke, brush, erase
	Target       uint16 `json:"target"` // stroke, brush; 0 makes a new segment

	Labels []uint16 `json:"labels"` // merge, name, lock, hide
	Name   string   `json:"name"`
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
		o   outcome
		err error
	)
	switch a.Type {
	case "undo":
		d.history.move(-1)
	case "redo":
		d.history.move(1)
	default:
		if o, err = d.apply(ctx, d.history.now(), a); err != nil {
			return view{}, err
		}
		if len(o.Segments) == 0 {
			return view{}, refuse(http.StatusBadRequest, "that would leave no segment at all")
		}
		d.history.add(step{o.State, a.Type, a.Gesture})
	}
	d.changed()
	d.lookAhead()
	v := d.view()
	v.Notes, v.Created = o.notes, o.created
	return v, nil
}

func (d *document) apply(ctx context.Context, s edits.State, a action) (o outcome, err error) {
	switch a.Type {
	case "cut":
		return d.recut(ctx, s, a)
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
	if _, known := modes[a.Mode]; a.Mode != "" && (!known || !d.shelf.hasModes()) {
		return outcome{}, refuse(http.StatusBadRequest, "this method has no mode %q", a.Mode)
	}
	e, err := d.engine(ctx, a.Recipe)
	if err != nil {
		return outcome{}, err
	}
	c, err := e.cut(a.K)
	if err != nil {
		return outcome{}, err
	}
	s.K, s.Recipe = a.K, a.Recipe
	return outcome{State: s.Recut(c.labels), notes: c.notes}, nil
}

func (d *document) paint(ctx context.Context, s edits.State, a action) (o outcome, err error) {
	width, height := d.Identity.Width, d.Identity.Height
	if err := a.Check(width, height); err != nil {
		return o, refusal{err, http.StatusBadRequest}
	}
	withinKept := func(area edits.Map) edits.Map {
		return area.Combine(d.kept, func(inside, kept uint16) uint16 { return min(inside, kept) })
	}
	covered := withinKept(a.Area(width, height))
	if a.Type == "erase" {
		return outcome{State: s.Erase(covered)}, nil
	}
	if missed := len(covered.Areas()) == 1; missed {
		return outcome{State: s}, nil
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
		s = s.Give(withinKept(claimed), target)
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
		return s.Merge(a.Labels), nil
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
