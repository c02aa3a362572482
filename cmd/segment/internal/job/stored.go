package job

import (
	"bytes"
	"encoding/json"
	"errors"
	"image/png"
	"os"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// commentStart begins the comment in a mask's PNG file.
const commentStart = "spectralseg "

// A maskComment is what a later run must know of a mask, and cannot see in its labels.
type maskComment struct {
	Background []int `json:"background,omitempty"`
	Linked     bool  `json:"linked,omitempty"`
}

func (c maskComment) String() string {
	if len(c.Background) == 0 && !c.Linked {
		return ""
	}
	text, _ := json.Marshal(c)
	return commentStart + string(text)
}

// StoredMasks returns, for each k, the mask that an earlier run wrote. It fails if that linked otherwise than this one.
func (j *Job) StoredMasks(base string) (stored []method.Outcome, err error) {
	for _, k := range j.Counts.Ks {
		data, err := os.ReadFile(base + j.Counts.Infix(k) + inputs.MaskSuffix)
		if err != nil {
			return nil, err
		}
		var comment maskComment
		if _, text, found := bytes.Cut(data, []byte("tEXtComment\x00"+commentStart)); found {
			err = json.NewDecoder(bytes.NewReader(text)).Decode(&comment)
		}
		if err != nil || comment.Linked != j.Link {
			return nil, errors.New("the mask is of another kind of run")
		}
		img, err := png.Decode(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		m, err := mask.FromImage(img)
		if err != nil {
			return nil, err
		}
		stored = append(stored, method.Outcome{Result: &segment.Result{Mask: m, Background: comment.Background}})
	}
	return stored, nil
}
