package measure

import (
	"context"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"regexp"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
)

var (
	// referenceFile matches the formats that keep labels exactly, and captures the stem. A mask that this program
	// wrote can serve as it is named.
	referenceFile = regexp.MustCompile(`(?is)^([^.].*?)(?:\.mask)?\.(?:png|tiff?|bmp|gif|p[bgpn]m)$`)
	numberedStem  = regexp.MustCompile(`(?s)^(.+)_[0-9]+$`)
)

// Truth knows which reference segmentations belong to which picture.
type Truth struct {
	files map[string][]string // paths, by Input.Name
}

// FindTruth looks in dir for each picture's references: NAME.png, or NAME_1.png, NAME_2.png and so on.
func FindTruth(dir string, pictures []Input) (*Truth, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, folderError(dir, err)
	}
	var files []string
	for _, entry := range entries {
		if !entry.IsDir() {
			files = append(files, entry.Name())
		}
	}
	t := &Truth{files: assign(files, pictures)}
	for _, names := range t.files {
		for i, name := range names {
			names[i] = filepath.Join(dir, name)
		}
	}
	return t, nil
}

// assign shares reference files out among pictures. Beside pictures a and a_1, the file a_1.png could be either's:
// it goes to a_1, unless that has numbered references of its own.
func assign(files []string, pictures []Input) map[string][]string {
	whole, numbered := map[string][]string{}, map[string][]string{}
	for _, file := range files {
		if match := referenceFile.FindStringSubmatch(file); match != nil {
			whole[match[1]] = append(whole[match[1]], file)
			if parts := numberedStem.FindStringSubmatch(match[1]); parts != nil {
				numbered[parts[1]] = append(numbered[parts[1]], file)
			}
		}
	}
	isPicture := map[string]bool{}
	for _, in := range pictures {
		isPicture[in.Name], isPicture[stem(in.File)] = true, true
	}
	filesOf := func(name string) (own []string) {
		parent := numberedStem.FindStringSubmatch(name)
		if parent == nil || !isPicture[parent[1]] || numbered[name] == nil {
			own = append(own, whole[name]...)
		}
		for _, file := range numbered[name] {
			if other := referenceFile.FindStringSubmatch(file)[1]; !isPicture[other] || numbered[other] != nil {
				own = append(own, file)
			}
		}
		return own
	}
	assigned := map[string][]string{}
	for _, in := range pictures {
		// a.jpg beside a.png goes by its whole name, but can still use the references of a.
		if assigned[in.Name] = filesOf(in.Name); assigned[in.Name] == nil {
			assigned[in.Name] = filesOf(stem(in.File))
		}
	}
	return assigned
}

// read returns a picture's usable references, and says what is wrong with the others.
func (t *Truth) read(ctx context.Context, in Input, size image.Point, c *Config) (references []*reference, problems []string) {
	if len(t.files[in.Name]) == 0 {
		return nil, []string{fmt.Sprintf("not scored: found no reference %s.png or %[1]s_1.png", in.Name)}
	}
	for _, path := range t.files[in.Name] {
		reference, err := readReference(ctx, path, size, c.Reading, c.Ignore)
		if err != nil {
			cause := advice.Message(err)
			problems = append(problems, fmt.Sprintf("reference %s not used: %s", filepath.Base(path), cause))
			continue
		}
		references = append(references, reference)
	}
	return references, problems
}
