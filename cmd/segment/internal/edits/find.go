package edits

import (
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
)

// Find returns the path of the edits that were saved last for a page of a file, whose outputs start with base, or "".
// Outputs change their name when a picture with the same stem comes or goes, so it also looks under the other name.
func Find(base, input string, page int) (found string) {
	name, infix := filepath.Base(input), ""
	if strings.HasSuffix(base, inputs.PageInfix(page)) {
		infix = inputs.PageInfix(page)
	}
	belongs := func(path string) bool {
		file, err := Read(path)
		return err == nil && file.Picture.Name == name && file.Picture.FileSHA256 == FileSHA256(input)
	}
	var latest time.Time
	for i, stem := range []string{filepath.Base(base), name + infix, strings.TrimSuffix(name, filepath.Ext(name)) + infix} {
		path := filepath.Join(filepath.Dir(base), stem+Suffix)
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && (i == 0 || info.ModTime().After(latest) && belongs(path)) {
			found, latest = path, info.ModTime()
		}
	}
	return found
}
