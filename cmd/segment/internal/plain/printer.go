package plain

import (
	"fmt"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// print tells of each k that is done, even if a later one failed.
func (j *run) print(page *batch.Page, o *outcome) {
	for i, cut := range o.cuts {
		if j.gathering.add(cut.share); page.Skipped {
			sentence := ""
			if cut.share.measured != nil {
				sentence = fmt.Sprintf("%s: measured %s in its stored mask", page.Title, describeStored(cut))
			}
			j.batch.Tell(sentence, batch.SkippedLine{Input: page.Input, Page: page.Number, K: j.listedK(cut), Skipped: true, Outputs: o.existing[i]})
			continue
		}
		if i == 0 {
			j.batch.Note(page, page.Notes)
			j.modes[cut.mode]++
		}
		j.batch.Note(page, cut.notes)
		j.batch.Tell(j.sentence(page, o, cut), j.jsonLine(page, o, cut))
	}
	if o.linked != nil {
		j.batch.Tell(o.linked.sentence(page.Input), nil)
	}
}

// describeStored words the segments of a mask that the method did not make just now.
func describeStored(cut cutOutcome) string {
	if len(cut.background) > 0 {
		return phrase.Count(cut.segments-len(cut.background), "instance")
	}
	return phrase.Count(cut.segments, "segment")
}

func (j *run) sentence(page *batch.Page, o *outcome, cut cutOutcome) string {
	found := phrase.Count(cut.segments, "segment")
	switch instances := phrase.Count(cut.instances, "instance"); {
	case o.edits != "":
		found = describeStored(cut)
	case cut.classes != nil:
		found = describeShares(cut.classes)
	case j.counted(o, cut) && cut.instances+len(cut.background) == cut.segments:
		found = "counted " + instances
	case j.counted(o, cut):
		found = "grouped " + instances + " into " + found
	case j.choosesK(o):
		found = "chose " + found
	}
	took := batch.Roughly(o.total(cut))
	if j.counted(o, cut) && cut.diameter > 0 {
		took += fmt.Sprintf(", typically %.0f pixels wide", cut.diameter)
	} else if cut.mode != pixelgraph.Auto && !j.counted(o, cut) && o.edits == "" {
		took += ", as " + cut.mode.String()
	}
	const mostShown = 8 // There may be hundreds of cutouts.
	written := strings.Join(cut.outputs[:min(len(cut.outputs), mostShown)], ", ")
	if more := len(cut.outputs) - mostShown; more > 0 {
		written += fmt.Sprintf(" and %d more", more)
	}
	return fmt.Sprintf("%s: %s in %s; wrote %s", page.Title, found, took, written)
}
