package job

import (
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
)

// An output is a kind of file made from each picture.
type output struct {
	name   string
	suffix string // of the file, or if there are several, of the one that is written last
	write  func(w *writer, path string) error
	shared bool // by all k of a list, and so written once
}

var (
	usualOutputs = []output{
		{name: "mask", suffix: inputs.MaskSuffix, write: (*writer).writeMask},
		{name: "overlay", suffix: inputs.OverlaySuffix, write: (*writer).writeOverlay},
	}
	extraOutputs = []output{
		{name: "graph", suffix: ".graph.mtx", write: (*writer).writeGraph, shared: true},
		{name: "eigenvectors", suffix: inputs.EigenvectorsSuffix, write: (*writer).writeEigenvectors, shared: true},
		{name: "steps", suffix: inputs.StepsSuffix, write: (*writer).writeSteps},
		{name: "sheet", suffix: inputs.SheetSuffix, write: (*writer).writeSheet, shared: true},
		{name: "regions", suffix: ".regions.csv", write: (*writer).writeRegions},
		{name: "coco", suffix: ".coco.json", write: (*writer).writeCOCO},
		{name: "cutouts", suffix: inputs.CutoutSuffix(1), write: (*writer).writeCutouts},
		{name: "tiff", suffix: inputs.TIFFSuffix, write: (*writer).writeTIFF},
		{name: "svg", suffix: ".overlay.svg", write: (*writer).writeSVG},
	}
)

func ExtraNames() (names []string) {
	for _, extra := range extraOutputs {
		names = append(names, extra.name)
	}
	return names
}

// chooseOutputs returns the usual outputs and those that --save lists.
func chooseOutputs(save []string, methodName string) ([]output, error) {
	for _, name := range save {
		switch {
		case !slices.Contains(ExtraNames(), name) && name != "mask" && name != "overlay":
			return nil, cli.Usagef("--save takes %s, not %q", cli.OrList(ExtraNames()), name)
		case needsGraph(name) && !method.HasGraph(methodName):
			return nil, cli.Usagef("--save %s needs the spectral, kmeans or recursive method; %s makes no graph", name, methodName)
		}
	}
	unwanted := func(extra output) bool { return !slices.Contains(save, extra.name) }
	return slices.Concat(usualOutputs, slices.DeleteFunc(slices.Clone(extraOutputs), unwanted)), nil
}

// A target is an output with the path that it has for one picture and k.
type target struct {
	output
	path string
}

// targets lists what is written for the i-th k of a picture. What all k share goes with the last.
func (j *Job) targets(base string, i int) (all []target) {
	for _, out := range j.outputs {
		if !out.shared {
			all = append(all, target{out, base + j.Counts.Infix(j.Counts.Ks[i]) + out.suffix})
		} else if i == len(j.Counts.Ks)-1 {
			all = append(all, target{out, base + out.suffix})
		}
	}
	return all
}

// CheckOutputs refuses a picture, before any work on it, if one of its outputs would replace an input.
func (j *Job) CheckOutputs(base string) error {
	for i := range j.Counts.Ks {
		for _, t := range j.targets(base, i) {
			if err := j.Protected.MayWrite(t.path); err != nil {
				return err
			}
		}
	}
	return nil
}

// ExistingOutputs returns, for each k, the outputs that start with base, if all are there.
func (j *Job) ExistingOutputs(base string) (paths [][]string, all bool) {
	paths = make([][]string, len(j.Counts.Ks))
	for i := range paths {
		for _, t := range j.targets(base, i) {
			if !inputs.IsWritten(t.path) {
				return nil, false
			}
			paths[i] = append(paths[i], t.path)
		}
	}
	return paths, true
}

func (j *Job) Saves(name string) bool {
	return slices.ContainsFunc(j.outputs, func(out output) bool { return out.name == name })
}

// CanSave reports whether the method has what it takes for the named output.
func (j *Job) CanSave(name string) bool {
	_, err := chooseOutputs([]string{name}, j.Method)
	return err == nil
}

// UseLink makes the job that of --link.
func (j *Job) UseLink() {
	j.Link, j.SavesStack = true, j.Saves("tiff")
	j.outputs = slices.DeleteFunc(j.outputs, func(out output) bool { return out.name == "tiff" })
}

// WrittenExtras names the further outputs that are there for a picture.
func WrittenExtras(base string) (names []string) {
	for _, extra := range extraOutputs {
		if inputs.IsWritten(base + extra.suffix) {
			names = append(names, extra.name)
		}
	}
	return names
}

// RemoveOutdated removes the further outputs that show an earlier mask and will not be written again, and returns them.
func (c *Cut) RemoveOutdated() (paths []string) {
	w := writer{Cut: c}
	for _, extra := range extraOutputs {
		if path := c.Base + extra.suffix; !needsGraph(extra.name) && !c.Job.Saves(extra.name) && w.remove(path) {
			paths = append(paths, path)
			for label := 2; extra.name == "cutouts" && w.remove(c.Base+inputs.CutoutSuffix(label)); {
				label++
			}
		}
	}
	return paths
}

// needsGraph reports whether the named output shows the method's work, and not just a mask.
func needsGraph(name string) bool {
	return name == "graph" || name == "eigenvectors" || name == "steps"
}
