package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/tools/internal/peers"
)

// A row is a way to segment a set, which writes NAME.mask.png into the folder masks.
type row struct {
	name      string
	segment   func(folder peers.Folder, s *set, masks string) error
	mayGiveUp bool // on some pictures, which then have no mask
}

// ours makes a row of each line, which is a method's name and flags. One process does the whole set, unless the
// line ends in --markers, since each picture has strokes of its own.
func ours(lines ...string) (rows []row) {
	for _, line := range lines {
		rows = append(rows, row{name: "`" + line + "`", segment: func(folder peers.Folder, s *set, masks string) error {
			command := append([]string{folder.Path("segment"), "-o", masks, "--method"}, strings.Fields(line)...)
			if !strings.HasSuffix(line, "--markers") {
				_, err := peers.Run(slices.Concat(command, s.pictures)...)
				return err
			}
			for _, picture := range s.pictures {
				if _, err := peers.Run(append(command, s.strokesPath(picture), picture)...); err != nil {
					return err
				}
			}
			return nil
		}})
	}
	return rows
}

func peer(title, name string) row {
	return row{name: title, mayGiveUp: true, segment: func(folder peers.Folder, s *set, masks string) error {
		const batch = 10
		errs := make([]error, len(s.pictures))
		parallel.Ranges(len(s.pictures), batch, func(lo, hi int) { _, errs[lo] = folder.Python(name, masks, s.pictures[lo:hi]...) })
		return cmp.Or(errs...)
	}}
}
