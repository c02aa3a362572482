package editor

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/phrase"
)

type saveRequest struct {
	Overlay edits.Overlay `json:"overlay"`
	Extras  []string      `json:"extras"`
}

func (r saveRequest) check(offered []Extra) error {
	if _, err := r.Overlay.Options(); err != nil {
		return refusal{err, http.StatusBadRequest}
	}
	for _, name := range r.Extras {
		if !slices.ContainsFunc(offered, func(e Extra) bool { return e.Name == name }) {
			return refuse(http.StatusBadRequest, "there is no output %q", name)
		}
	}
	return nil
}

// save replaces no file until all are written. After a failure they and the document are as they were.
func (d *document) save(_ context.Context, r saveRequest) (view, error) {
	if err := r.check(d.shelf.Extras); err != nil {
		return view{}, err
	}
	if err := d.refresh(); err != nil {
		return view{}, err
	} else if len(d.shown.Segments) == 0 {
		return view{}, refuse(http.StatusBadRequest, "nothing is painted yet")
	}
	e, err := d.presentEngine()
	if err != nil {
		return view{}, err
	}
	path, file := d.input.EditsPath, edits.NewFile(d.Identity, r.Overlay, d.shown.ByArea())
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return view{}, err
	}
	var group safefile.Group
	defer group.Discard()
	aside, err := d.shelf.ledger.keepUnseen(&group, d.input)
	if err != nil {
		return view{}, err
	}
	if err := group.Write(path, file.Write); err != nil {
		return view{}, err
	}
	// Closing the tab must not stop it halfway.
	paths, notes, err := d.WriteOutputs(d.shelf.ctx, &group, file, e.evidence, r.Extras)
	if err != nil {
		return view{}, err
	}
	if err := group.Commit(); err != nil {
		return view{}, err
	}
	d.shelf.ledger.note(path)
	d.forgetRescue()
	d.history.steps[d.history.at].State = d.history.now().ByArea()
	d.baseline, d.overlay, d.stored, d.warning = d.history.now(), r.Overlay, true, ""
	v, err := d.changed()
	if d.shelf.Tell(fmt.Sprintf("%s: saved %s as %s, with %s", d.input.Name, phrase.Count(len(file.Segments), "segment"), path, phrase.Count(len(paths), "output"))); aside != "" {
		v.Warning = fmt.Sprintf("%s held other work, perhaps from another editor. That is kept as %s, which Load edits can open.", path, aside)
	}
	v.Notes, v.Written = notes, append(paths, path)
	return v, err
}

type cutoutRequest struct {
	Label uint16 `json:"label"` // 0 for all that are not hidden
}

// saveCutout writes what the Cut-out view shows, with soft edges.
func (d *document) saveCutout(_ context.Context, r cutoutRequest) (view, error) {
	outline := d.shown.Foreground()
	if r.Label != 0 {
		if err := checkLabels(d.shown, r.Label); err != nil {
			return view{}, err
		}
		outline = d.shown.Only(r.Label).Mask().Image()
	}
	path, err := d.WriteCutout(d.shelf.ctx, outline)
	v := d.view()
	v.Written = []string{path}
	return v, err
}

// load makes a file of edits the next step.
func (d *document) load(_ context.Context, content fileContent) (view, error) {
	file, err := edits.Parse(content)
	if err == nil {
		err = file.Picture.Match(d.Identity)
	}
	if err != nil {
		return view{}, refusal{err, http.StatusBadRequest}
	}
	if err := d.addFile(file); err != nil {
		return view{}, err
	}
	v, err := d.changed()
	v.Edits.Overlay = file.Overlay
	return v, err
}

// discard forgets all that was done since the picture was opened or saved, unless that is another tab's work.
func (d *document) discard(ctx context.Context, _ struct{}) (view, error) {
	if d.author != "" && d.author != tabOf(ctx) {
		v := d.view()
		v.Notes = []string{"the changes to " + d.Identity.Name + " were made in another tab, so they are kept"}
		return v, nil
	}
	d.history = history{steps: []step{{State: d.baseline}}}
	d.forgetRescue()
	return d.changed()
}

func (d *document) forgetRescue() {
	if d.rescued {
		os.Remove(d.input.rescuePath())
	}
	d.rescued = false
}
