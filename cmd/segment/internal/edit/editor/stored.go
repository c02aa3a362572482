package editor

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
)

// sibling returns the path of another file of edits for the input.
func (in Input) sibling(infix string) string {
	return strings.TrimSuffix(in.EditsPath, edits.Suffix) + infix + edits.Suffix
}

// rescuePath is where work goes that is unsaved when the server stops.
func (in Input) rescuePath() string { return in.sibling(".unsaved") }

// read returns the picture's edits in a file, or nil if there is no such file.
func (d *document) read(path string) (*edits.File, error) {
	file, err := edits.Read(path)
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

// A ledger holds the digests of the files of edits as this editor has shown or written them. Any other content is work
// that its user has not seen.
type ledger struct{ digests sync.Map }

func (l *ledger) note(path string) { l.digests.Store(path, edits.FileSHA256(path)) }

func (l *ledger) knows(path string) bool {
	known, _ := l.digests.Load(path)
	return known == edits.FileSHA256(path)
}

// keepUnseen has the group copy the input's file of edits, if the user has not seen it, and returns the copy's path.
func (l *ledger) keepUnseen(group *safefile.Group, in Input) (aside string, err error) {
	if info, err := os.Stat(in.EditsPath); err != nil || !info.Mode().IsRegular() || l.knows(in.EditsPath) {
		return "", nil
	}
	for n := 1; err == nil; n++ {
		aside = in.sibling(fmt.Sprint(".old-", n))
		_, err = os.Lstat(aside)
	}
	return aside, group.Write(aside, safefile.CopyOf(in.EditsPath))
}

// rescue writes all unsaved work beside where it would have been saved, and says so. It waits for no request.
func (s *shelf) rescue() (messages []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, slot := range s.slots {
		file, in := slot.unsaved.Load(), s.Inputs[slot.index]
		if file == nil || len(file.Segments) == 0 {
			continue
		}
		message := fmt.Sprintf("%s: its unsaved work is kept in %s, and comes back when it is edited again", in.Name, in.rescuePath())
		_ = os.MkdirAll(filepath.Dir(in.EditsPath), 0o777) // Writing tells of a failure.
		if err := safefile.Write(in.rescuePath(), file.Write); err != nil {
			message = fmt.Sprintf("%s: its unsaved work is lost, unless the page still shows it: %v", in.Name, err)
		}
		messages = append(messages, message)
	}
	return messages
}
