// Package bench is the command that compares the methods on a folder.
package bench

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/report"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/flags"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/progress"
	"github.com/spectralseg/spectralseg/internal/phrase"
)

const benchHelp = `Bench runs several methods on every picture in FOLDER, or on the built-in samples, and writes
report.html with their pictures, times and scores. Beside it go results.csv, results.json, summary.md,
summary.tex, the charts as SVG and PDF files, and each mask as METHOD/NAME.mask.png.

Without -k, watershed is asked for as many segments as spectral chose, and Otsu for two. Sauvola gives two at most.`

const benchExamples = `  segment bench                              compare the methods on the built-in samples
  segment bench photos -k 4 --repeat 5       four segments each, timed five times
  segment bench --methods shi-malik,kmeans,spectral   what the learned weights and the merging each add
  segment bench photos --objects             also spectral with the DINOv2 transformer
  segment bench photos --truth labels        score against labels/NAME.png or NAME_1.png, NAME_2.png, ...
  segment bench photos --save sheet          also one picture each with the methods side by side`

var benchExtras = []string{"sheet", "eigenvectors"}

type benchFlags struct {
	tuning  *flags.Method
	model   *flags.Model
	overlay *flags.Overlay
	reading *flags.Reading

	output, truth string
	methods, save []string
	ignore        []int
	repeat        int
	json          bool
}

// NewCommand returns the command.
func NewCommand() *cobra.Command {
	var f benchFlags
	cmd := &cobra.Command{
		Use:     "bench [FOLDER]",
		Short:   "Compare the methods on a folder of pictures and write a report",
		Long:    benchHelp,
		Example: benchExamples,
		Args:    cli.UsageArgs(atMostOneFolder),
		RunE:    f.run,
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVarP(&f.output, "output", "o", "segment-report", "write to the folder `DIR`, made if missing")
	set.StringSliceVar(&f.methods, "methods", []string{"spectral", "otsu", "watershed"}, "a `LIST` of "+cli.OrList(measure.Names))
	set.StringVar(&f.truth, "truth", "", "score against the reference segmentations in `DIR`")
	set.IntSliceVar(&f.ignore, "ignore", nil, "do not score the pixels that have the label `N` in a reference, such as 255")
	set.IntVar(&f.repeat, "repeat", 1, "time each method `N` times a picture, and give the median and spread")
	f.tuning = flags.AddMethod(cmd, "make `N` segments, the background included")
	f.model = flags.AddModel(cmd, "add the row objects, which is spectral with the DINOv2 transformer")
	set.StringSliceVar(&f.save, "save", nil, "a `LIST` of further outputs: "+strings.Join(benchExtras, ","))
	f.overlay = flags.AddOverlay(cmd)
	set.BoolVar(&f.json, "json", false, "print the results as one line of JSON instead of the table")
	f.reading = flags.AddReading(cmd, "use slice, time point or frame `N`, counted from 1")

	_ = cmd.MarkFlagDirname("output")
	_ = cmd.MarkFlagDirname("truth")
	cli.CompleteWith(cmd, "methods", measure.Names)
	cli.CompleteWith(cmd, "save", benchExtras)
	return cmd
}

func atMostOneFolder(_ *cobra.Command, args []string) error {
	if len(args) > 1 {
		return fmt.Errorf("bench takes one folder, not %d names", len(args))
	}
	for _, path := range args {
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return fmt.Errorf("bench takes a folder, but %s is a file", path)
		}
	}
	return nil
}

func (f *benchFlags) run(cmd *cobra.Command, args []string) error {
	config, err := f.config()
	if err != nil {
		return err
	}
	source, err := f.findInputs(&config, args)
	if err != nil {
		return err
	}
	stderr := cmd.ErrOrStderr()
	bar := progress.New(stderr, len(config.Inputs), "benchmarking")
	config.Done = func(in measure.Input, problems []string) {
		for _, problem := range problems {
			bar.Printf(stderr, "segment: %s\n", cli.OneLine(cmp.Or(in.Path, in.File)+": "+problem))
		}
		bar.Step()
	}
	defer bar.Close()
	if slices.Contains(config.Methods, measure.Objects) && (f.model.Path != "" || config.HasWork(cmd.Context())) {
		if config.Settings.Model, err = f.model.Load(cmd.Context(), stderr, bar); err != nil {
			return err
		}
	}
	return measure.All(cmd.Context(), config, func(results *measure.Results) error {
		bar.Close()
		if results.Unfinished == len(config.Inputs) {
			return cmd.Context().Err() // With nothing to show, an earlier report is better left in place.
		}
		results.Source, results.Version, results.Settings = source, cli.Version(), benchSettings(cmd.Flags())
		return f.publish(cmd, results)
	})
}

func (f *benchFlags) publish(cmd *cobra.Command, results *measure.Results) error {
	if err := report.Write(f.output, results); err != nil {
		return err
	}
	if slices.ContainsFunc(results.Images, func(img measure.Image) bool { return slices.Contains(img.Notes, measure.VoidNote) }) {
		fmt.Fprintln(cmd.ErrOrStderr(), "segment: note:", measure.VoidNote)
	}
	if err := f.print(cmd.OutOrStdout(), results); err != nil {
		return fmt.Errorf("cannot print the results: %w", err)
	}
	if results.Failed() > 0 {
		return cli.ErrReported
	}
	return cmd.Context().Err()
}

// config checks the flags, without touching any file.
func (f *benchFlags) config() (c measure.Config, err error) {
	c = measure.Config{Dir: f.output, Repeat: f.repeat, Reading: f.reading.Options(), Ignore: f.ignore, ModelFiles: f.model.Files()}
	if c.Methods, err = chooseFrom("--methods", f.methods, measure.Names); err != nil {
		return c, err
	}
	if f.model.Wanted() && !slices.Contains(c.Methods, measure.Objects) {
		c.Methods = slices.Insert(c.Methods, slices.Index(c.Methods, "spectral")+1, measure.Objects)
	}
	extras, err := chooseFrom("--save", f.save, benchExtras)
	if err != nil {
		return c, err
	}
	c.Sheets, c.Eigenvectors = slices.Contains(extras, "sheet"), slices.Contains(extras, "eigenvectors")
	switch {
	case f.output == "":
		return c, cli.Usagef("-o needs the name of a folder")
	case f.tuning.Counts.IsList:
		return c, cli.Usagef("in bench, -k takes one number, not a list")
	case f.reading.AllPages():
		return c, cli.Usagef("in bench, --page takes one number, not all")
	case f.ignore != nil && f.truth == "":
		return c, cli.Usagef("--ignore needs --truth")
	case slices.ContainsFunc(f.ignore, func(label int) bool { return label < 0 || label > math.MaxUint16 }):
		return c, cli.Usagef("--ignore takes labels from 0 to %d", math.MaxUint16)
	case f.repeat < 1:
		return c, cli.Usagef("--repeat must be at least 1, not %d", f.repeat)
	case len(c.Methods) == 0:
		return c, cli.Usagef("--methods needs at least one of %s", cli.OrList(measure.Names))
	case c.Eigenvectors && !slices.ContainsFunc(c.Methods, measure.IsSpectral):
		return c, cli.Usagef("--save eigenvectors needs spectral, or another method with a graph, among the --methods")
	}
	if c.Settings, err = f.tuning.Settings(); err != nil {
		return c, err
	}
	if c.Settings.Classes {
		return c, cli.Usagef("bench compares methods picture by picture, and has no --mode classes")
	}
	for _, name := range c.Methods {
		if err := c.SettingsFor(name, 0).Check(measure.MethodOf(name)); err != nil {
			return c, cli.Usage(err)
		}
	}
	if slices.Contains(c.Methods, measure.Objects) {
		if err := f.model.Check(measure.MethodOf(measure.Objects), c.Settings); err != nil {
			return c, err
		}
	}
	c.Overlay, err = f.overlay.Options()
	return c, err
}

// chooseFrom checks a flag's list against the choices, and drops repeats.
func chooseFrom(flag string, given, choices []string) ([]string, error) {
	var chosen []string
	for _, name := range given {
		name = strings.TrimSpace(name)
		if !slices.Contains(choices, name) {
			return nil, cli.Usagef("in bench, %s takes %s, not %q", flag, cli.OrList(choices), name)
		}
		if !slices.Contains(chosen, name) {
			chosen = append(chosen, name)
		}
	}
	return chosen, nil
}

// findInputs lists the pictures and their references, and returns what the report calls their source.
func (f *benchFlags) findInputs(c *measure.Config, args []string) (source string, err error) {
	if len(args) == 0 {
		source, c.Inputs = "the built-in samples", measure.Samples()
	} else {
		if f.truth != "" && sameFolder(args[0], f.truth) {
			return "", cli.Usagef("--truth must be another folder than the pictures', or the references would be segmented too")
		}
		if c.Inputs, err = measure.Folder(args[0]); err != nil {
			return "", err
		}
		source = shortPath(args[0])
	}
	if f.truth != "" {
		if c.Truth, err = measure.FindTruth(f.truth, c.Inputs); err != nil {
			return "", fmt.Errorf("--truth %w", err)
		}
	}
	if err := c.CheckOutput(report.Files()); err != nil {
		return "", cli.Usage(err)
	}
	return source, nil
}

func sameFolder(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// shortPath names a folder by its last two parts at most: a report gets passed around, a home folder's path should not.
func shortPath(dir string) string {
	if base := filepath.Base(dir); base == "." || base == ".." {
		absolute, _ := filepath.Abs(dir)
		return filepath.Base(absolute)
	}
	parts := strings.FieldsFunc(filepath.ToSlash(filepath.Clean(dir)), func(r rune) bool { return r == '/' })
	return strings.Join(parts[max(0, len(parts)-2):], "/")
}

var listedOnlyIfGiven = []string{"objects", "model", "page", "channels", "ignore"}

// benchSettings gives the value of every flag that bears on the results.
func benchSettings(set *pflag.FlagSet) map[string]string {
	settings := map[string]string{}
	set.VisitAll(func(flag *pflag.Flag) {
		name, value := flag.Name, flag.Value.String()
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			value = strings.Join(list.GetSlice(), ",")
		}
		switch {
		case name == "help" || name == "output" || name == "json" || !flag.Changed && slices.Contains(listedOnlyIfGiven, name):
			return
		case value == "" && name == "only":
			value = "all"
		case value == "":
			value = "none"
		case name == "truth" || name == "model":
			value = shortPath(value)
		case !flag.Changed && (name == "alpha" || name == "detail"):
			value = "default"
		case value == "0" && !flag.Changed && name != "seed":
			value = "automatic"
		}
		if name == "segments" {
			name = flag.Shorthand
		}
		settings[name] = value
	})
	return settings
}

func (f *benchFlags) print(w io.Writer, results *measure.Results) error {
	if f.json {
		return json.NewEncoder(w).Encode(results)
	}
	if err := report.WriteSummary(w, results); err != nil {
		return err
	}
	if failed := results.Failed(); failed > 0 {
		fmt.Fprintf(w, "\n%s failed; the report says why.", phrase.Count(failed, "file"))
	}
	_, err := fmt.Fprintf(w, "\nReport: %s\n", cli.OneLine(filepath.Join(f.output, report.Page)))
	return err
}
