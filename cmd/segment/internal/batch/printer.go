package batch

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/progress"
	"github.com/spectralseg/spectralseg/internal/phrase"
)

// A Printer tells the user about each input, and at the end about all of them.
type Printer struct {
	stdout, stderr io.Writer
	asJSON         bool
	bar            *progress.Bar
	start          time.Time

	// Noun is "picture", or with --page all "page".
	Noun                  string
	alone                 bool // There is one picture, and so no closing count.
	done, skipped, failed int
	lost                  error // why standard output is incomplete
}

func newPrinter(cmd *cobra.Command, f Flags, inputs int) *Printer {
	p := &Printer{
		stdout: cmd.OutOrStdout(), stderr: cmd.ErrOrStderr(), asJSON: f.JSON, Noun: "picture", alone: inputs <= 1,
		bar: progress.New(cmd.ErrOrStderr(), inputs, "segmenting"), start: time.Now(),
	}
	if f.Reading.AllPages() {
		p.Noun, p.alone = "page", false
	}
	return p
}

// A SkippedLine is what --json says of a page that --skip-existing passed over.
type SkippedLine struct {
	Input   string   `json:"input"`
	Page    int      `json:"page,omitempty"`
	K       int      `json:"k,omitempty"`
	Skipped bool     `json:"skipped"`
	Outputs []string `json:"outputs"`
}

type failedLine struct {
	Input string `json:"input"`
	Page  int    `json:"page,omitempty"`
	Error string `json:"error"`
}

func (p *Printer) count(page *Page, err error) {
	switch {
	case errors.Is(err, context.Canceled):
		return
	case err != nil:
		p.failed++
		p.Warn(page.Title + ": " + advice.Message(err))
		p.Tell("", failedLine{page.Input, page.Number, advice.Message(err)})
	case page.Skipped:
		if p.skipped++; p.alone {
			p.Tell(page.Input+": skipped, since its outputs are there", nil)
		}
	default:
		p.done++
	}
	if page.Last {
		p.bar.Step()
	}
}

// Warn writes a line to standard error.
func (p *Printer) Warn(message string) { p.bar.Printf(p.stderr, "segment: %s\n", cli.OneLine(message)) }

// Note warns of each of a page's notes.
func (p *Printer) Note(page *Page, notes []string) {
	for _, note := range notes {
		p.Warn(page.Title + ": note: " + note)
	}
}

// Tell writes a sentence to standard output, or with --json the value. Either may be empty.
func (p *Printer) Tell(sentence string, value any) {
	var line strings.Builder
	if encoder := json.NewEncoder(&line); p.asJSON && value != nil {
		encoder.SetEscapeHTML(false)
		p.lost = cmp.Or(p.lost, encoder.Encode(value))
	} else if !p.asJSON && sentence != "" {
		line.WriteString(cli.OneLine(sentence) + "\n")
	} else {
		return
	}
	_, err := p.bar.Printf(p.stdout, "%s", line.String())
	p.lost = cmp.Or(p.lost, err)
}

// Finish prints the closing count of a run with several inputs or pages, and returns the run's error.
// verb says what was done to them.
func (p *Printer) Finish(ctx context.Context, verb string) error {
	p.bar.Close()
	if told := p.done + p.skipped + p.failed; !p.alone && told > 0 {
		fmt.Fprintf(p.stderr, "%s in %s: %d %s, %d skipped, %d failed\n",
			phrase.Count(told, p.Noun), Roughly(time.Since(p.start)), p.done, verb, p.skipped, p.failed)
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

// Roughly words a duration.
func Roughly(d time.Duration) string {
	switch {
	case d < time.Second:
		return fmt.Sprintf("%d ms", max(1, d.Round(time.Millisecond).Milliseconds()))
	case d < time.Minute:
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
	return d.Round(time.Second).String()
}
