// Package advice words what package imagefile reports for a user of the command, who has flags to act on it.
package advice

import (
	"errors"
	"fmt"

	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// Error drops the file's name from an error in reading it, since the command starts each line with that.
// Any other error, and nil, comes back as it is.
func Error(err error) error {
	failure, ok := errors.AsType[*imagefile.Error](err)
	switch {
	case !ok:
		return err
	case errors.Is(err, imagefile.ErrTooLarge):
		return fmt.Errorf("%w; shrink the picture or raise --max-pixels", failure.Err)
	}
	return failure.Err
}

// Notes returns what there is to tell about a picture.
func Notes(p *imagefile.Picture) []string {
	if p.Pages == 1 {
		return p.Notes
	}
	noun := "frames"
	if p.Format == "tiff" {
		noun = "pages"
	}
	return append([]string{fmt.Sprintf("it has %d %s; only the first was used", p.Pages, noun)}, p.Notes...)
}
