package tiff

import (
	"cmp"
	"fmt"
	"io"
	"strings"
)

// Absent is the error for a channel that lies in another file, which cannot be read.
type Absent struct {
	Channel int
	File    string
}

func (a Absent) Error() string {
	return fmt.Sprintf("channel %d of this page lies in %s, which is missing or unreadable; put that beside it, or pick other channels", a.Channel, a.File)
}

// ownRuns returns a test for the runs that lie in the file of this UUID and name. Micro-Manager gives a file no UUID.
func (o *omeXML) ownRuns(uuid, name string) func(omeRun) bool {
	uuids, names := map[string]bool{}, map[string]bool{}
	for _, series := range o.Series {
		for _, run := range series.TiffData {
			uuids[strings.TrimSpace(run.UUID.Value)], names[run.UUID.FileName] = true, true
		}
	}
	return func(run omeRun) bool {
		switch value := strings.TrimSpace(run.UUID.Value); {
		case value == "" && run.UUID.FileName == "":
			return true
		case uuid != "" && uuids[uuid]:
			return value == uuid
		}
		return name != "" && run.UUID.FileName == name || len(uuids) == 1 && len(names) == 1 // the only file, under a new name
	}
}

// companion returns the description that a file beside this one holds, as XML or as an OME-TIFF, or nil.
func (s *stack) companion(name string) *omeXML {
	r, err := s.beside.Open(name)
	if err != nil {
		return nil
	}
	if f, err := openFile(r); err == nil {
		d, _ := f.directory(f.first)
		return parseOME(d.text(tagDescription, maxDescription))
	}
	if r.Size() > maxDescription {
		return nil
	}
	text, _ := io.ReadAll(r)
	return parseOME(string(text))
}

func (s *stack) pageElsewhere(at plane) (*page, error) {
	r, err := s.beside.Open(at.elsewhere)
	if err != nil {
		return nil, err
	}
	f, err := openFile(r)
	if err != nil {
		return nil, err
	}
	all, _, err := (&stack{file: f}).walk()
	if err != nil || at.directory >= uint64(len(all)) {
		return nil, cmp.Or(err, io.ErrUnexpectedEOF)
	}
	return f.page(all[at.directory])
}
