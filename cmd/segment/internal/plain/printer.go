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

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/progress"
	"github.com/spectralseg/spectralseg/internal/phrase"
)

// A printer tells the user about each input, and at the end about all of them.
type printer struct {
	job            *batch
	stdout, stderr io.Writer
	asJSON         bool
	bar            *progress.Bar
	start          time.Time

	inputs, done, skipped, failed int
	lost                          error // why standard output is incomplete
}

func newPrinter(cmd *cobra.Command, j *batch, inputs int, asJSON bool) *printer {
	return &printer{
		job: j, stdout: cmd.OutOrStdout(), stderr: cmd.ErrOrStderr(), asJSON: asJSON,
		bar: progress.New(cmd.ErrOrStderr(), inputs, "segmenting"), start: time.Now(), inputs: inputs,
	}
}

func (p *printer) print(o outcome) {
	p.printCuts(o)
	switch {
	case errors.Is(o.err, context.Canceled):
		return
	case o.err != nil:
		p.failed++
		p.warn(p.job.subject(o) + ": " + o.err.Error())
		if p.asJSON {
			p.sayJSON(failedLine{o.input, o.page, o.err.Error()})
		}
	case o.skipped:
		p.skipped++
		if !p.asJSON && p.inputs == 1 && !p.job.AllPages {
			p.say(cli.OneLine(o.input) + ": skipped, since its outputs are there\n")
		}
	default:
		p.done++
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
	if p.job.choosesK() {
		found = "chose " + found
	}
	const mostShown = 8 // There may be hundreds of cutouts.
	written := strings.Join(cut.outputs[:min(len(cut.outputs), mostShown)], ", ")
	if more := len(cut.outputs) - mostShown; more > 0 {
		written += fmt.Sprintf(" and %d more", more)
	}
	return fmt.Sprintf("%s: %s in %s; wrote %s", p.job.subject(o), found, roughly(o.total(cut)), written)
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
