package plain

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/progress"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// A printer tells the user about each input, and at the end about all of them.
type printer struct {
	job            *batch
	stdout, stderr io.Writer
	asJSON         bool
	bar            *progress.Bar
	start          time.Time

	inputs, done, skipped, failed int
	modes                         map[pixelgraph.Mode]int // counts those that are done
	lost                          error                   // why standard output is incomplete
}

func newPrinter(cmd *cobra.Command, j *batch, inputs int, asJSON bool) *printer {
	return &printer{
		job: j, stdout: cmd.OutOrStdout(), stderr: cmd.ErrOrStderr(), asJSON: asJSON,
		bar: progress.New(cmd.ErrOrStderr(), inputs, "segmenting"), start: time.Now(), inputs: inputs, modes: map[pixelgraph.Mode]int{},
	}
}

func (p *printer) print(o outcome) {
	p.printCuts(o)
	switch {
	case errors.Is(o.err, context.Canceled):
		return
	case o.err != nil:
		p.failed++
		p.warn(p.job.subject(o) + ": " + advice.Message(o.err))
		if p.asJSON {
			p.sayJSON(failedLine{o.input, o.page, advice.Message(o.err)})
		}
	case o.skipped:
		p.skipped++
		if !p.asJSON && p.inputs == 1 && !p.job.AllPages {
			p.say(cli.OneLine(o.input) + ": skipped, since its outputs are there\n")
		}
	default:
		p.done++
		p.modes[o.cuts[0].mode]++
	}
	if !o.morePages {
		p.bar.Step()
	}
}

// printCuts tells of each k that is done, even if a later one failed.
func (p *printer) printCuts(o outcome) {
	for i, cut := range o.cuts {
		notes := cut.notes
		if i == 0 && !o.skipped {
			notes = slices.Concat(o.notes, notes)
		}
		for _, note := range notes {
			p.warn(p.job.subject(o) + ": note: " + note)
		}
		if p.asJSON {
			p.sayJSON(p.job.jsonLine(o, cut))
		} else if !o.skipped {
			p.say(cli.OneLine(p.sentence(o, cut)) + "\n")
		}
	}
}

func (p *printer) warn(message string) { p.bar.Printf(p.stderr, "segment: %s\n", cli.OneLine(message)) }

func (p *printer) say(line string) {
	if _, err := p.bar.Printf(p.stdout, "%s", line); err != nil {
		p.lost = err
	}
}

func (p *printer) sayJSON(value any) {
	var line strings.Builder
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		p.lost = err
	}
	p.say(line.String())
}

func (p *printer) sentence(o outcome, cut cutOutcome) string {
	found := phrase.Count(cut.segments, "segment")
	switch instances := phrase.Count(cut.instances, "instance"); {
	case cut.classes != nil:
		found = describeShares(cut.classes)
	case p.job.counted(cut) && cut.instances+len(cut.background) == cut.segments:
		found = "counted " + instances
	case p.job.counted(cut):
		found = "grouped " + instances + " into " + found
	case p.job.choosesK():
		found = "chose " + found
	}
	took := roughly(o.total(cut))
	if cut.mode != pixelgraph.Auto && !p.job.counted(cut) && p.job.Edits == nil {
		took += ", as " + cut.mode.String()
	}
	const mostShown = 8 // There may be hundreds of cutouts.
	written := strings.Join(cut.outputs[:min(len(cut.outputs), mostShown)], ", ")
	if more := len(cut.outputs) - mostShown; more > 0 {
		written += fmt.Sprintf(" and %d more", more)
	}
	return fmt.Sprintf("%s: %s in %s; wrote %s", p.job.subject(o), found, took, written)
}

// finish prints the closing count of a run with several inputs or pages, and returns the run's error.
func (p *printer) finish(ctx context.Context) error {
	p.bar.Close()
	noun := "picture"
	if p.job.AllPages {
		noun = "page"
	}
	if told := p.done + p.skipped + p.failed; (p.inputs > 1 || p.job.AllPages) && told > 0 {
		fmt.Fprintf(p.stderr, "%s in %s: %d segmented, %d skipped, %d failed\n",
			phrase.Count(told, noun), roughly(time.Since(p.start)), p.done, p.skipped, p.failed)
	}
	if counted, split := p.modes[pixelgraph.Instances], p.modes[pixelgraph.Regions]; counted > 0 && split > 0 {
		p.warn(fmt.Sprintf("note: it counted instances in %s and split %d into regions; --mode instances or --mode regions treats all alike",
			phrase.Count(counted, noun), split))
	}
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case p.lost != nil:
		return fmt.Errorf("cannot print the results: %w", p.lost)
	case p.failed > 0:
		return cli.ErrReported
	}
	return nil
}

func roughly(d time.Duration) string {
	switch {
	case d < time.Second:
		return fmt.Sprintf("%d ms", max(1, d.Round(time.Millisecond).Milliseconds()))
	case d < time.Minute:
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
	return d.Round(time.Second).String()
}
