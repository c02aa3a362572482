package editor

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
)

type saveRequest struct {
	Overlay edits.Overlay `json:"overlay"`
	Extras  []string      `json:"extras"`
}

// save writes the edits first, since the outputs can be made again from them. After a failure the document is as it was.
func (d *document) save(_ context.Context, r saveRequest) (view, error) {
	if _, err := r.Overlay.Options(); err != nil {
		return view{}, refusal{err, http.StatusBadRequest}
	}
	for _, name := range r.Extras {
		if !slices.ContainsFunc(d.shelf.Extras, func(e Extra) bool { return e.Name == name }) {
			return view{}, refuse(http.StatusBadRequest, "there is no output %q", name)
		}
	}
	e, err := d.presentEngine()
	if err != nil {
		return view{}, err
	}
	if err := os.MkdirAll(filepath.Dir(d.input.EditsPath), 0o777); err != nil {
		return view{}, err
	}
	notes, err := d.setAsideStrangeFile()
	if err != nil {
		return view{}, err
	}
	file := edits.NewFile(d.Identity, r.Overlay, d.history.now().ByArea())
	if err := safefile.Write(d.input.EditsPath, file.Write); err != nil {
		return view{}, err
	}
	// Closing the tab must not stop it halfway.
	paths, err := d.WriteOutputs(d.shelf.ctx, file, e.evidence, r.Extras)
	if err != nil {
		return view{}, err
	}
	d.history.steps[d.history.at].State, d.baseline, d.overlay = file.State, file.State, r.Overlay
	d.stored, d.warning = true, ""
	d.changed()
	v := d.view()
	v.Notes, v.Written = notes, append(paths, d.input.EditsPath)
	return v, nil
}

// setAsideStrangeFile renames a file of edits that could not be resumed, since it may be another picture's only copy.
func (d *document) setAsideStrangeFile() (notes []string, err error) {
	path := d.input.EditsPath
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, nil
	}
	if _, err := d.readStored(); err == nil {
		return nil, nil
	}
	for n := 1; ; n++ {
		aside := fmt.Sprintf("%s.old-%d%s", strings.TrimSuffix(path, edits.Suffix), n, edits.Suffix)
		if _, err := os.Lstat(aside); err != nil {
			return []string{"the earlier file of edits is now " + aside}, os.Rename(path, aside)
		}
	}
}

// load makes a file of edits the next step.
func (d *document) load(_ context.Context, content json.RawMessage) (view, error) {
	file, err := edits.Parse(content)
	if err == nil {
		err = file.Picture.Match(d.Identity)
	}
	if err != nil {
		return view{}, refusal{err, http.StatusBadRequest}
	}
	d.history.add(step{State: file.State, name: "load"})
	d.changed()
	return d.view(), nil
}

// discard forgets all that was done since the picture was opened or saved.
func (d *document) discard(context.Context, struct{}) (view, error) {
	d.history = history{steps: []step{{State: d.baseline}}}
	d.changed()
	return d.view(), nil
}
