package graph

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/graph/graphinput"
	"github.com/spectralseg/spectralseg/internal/families"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/sparse/graphfile"
)

// A graphTask is what one graph command does.
type graphTask interface {
	// check looks at the flags before the graph is read.
	check(r *graphRun) error
	// do returns the JSON result, which embeds r.graphFacts, and says the same in words with r.sayf.
	do(ctx context.Context, r *graphRun) (result any, err error)
}

// graphFacts open the JSON result of every graph command.
type graphFacts struct {
	Input      string   `json:"input"`
	Vertices   int      `json:"vertices"`
	Edges      int      `json:"edges"`
	Components int      `json:"components"`
	Outputs    []string `json:"outputs,omitempty"`
}

// A graphRun is one graph command at work on one graph.
type graphRun struct {
	*graphFlags
	graphFacts
	cmd   *cobra.Command
	graph *graphfile.Graph
	text  strings.Builder
}

// runner returns the function that carries out a task on the graph in the first argument.
func (f *graphFlags) runner(task graphTask) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		r := &graphRun{graphFlags: f, graphFacts: graphFacts{Input: args[0]}, cmd: cmd}
		result, err := r.carryOut(cmd.Context(), task)
		if err == nil {
			return r.print(result)
		}
		if errors.As(err, new(cli.UsageError)) || cmd.Context().Err() != nil {
			return err
		}
		if r.json {
			_ = r.print(map[string]string{"input": r.Input, "error": advice.Message(err)}) // the first error matters more
		}
		return fmt.Errorf("%s: %w", r.Input, err)
	}
}

func (r *graphRun) carryOut(ctx context.Context, task graphTask) (any, error) {
	if err := r.reading.Check(); err != nil {
		return nil, cli.Usage(err)
	}
	if err := task.check(r); err != nil {
		return nil, err
	}
	if err := r.load(ctx); err != nil {
		return nil, err
	}
	for _, note := range r.graph.Notes {
		r.notef("%s", note)
	}
	_, r.Components = r.graph.Weights.Components()
	if r.largest && r.Components > 1 {
		all := r.graph.Weights.Size()
		r.graph = graphinput.LargestComponent(r.graph)
		r.notef("kept the largest of %d components, with %d of the %d vertices", r.Components, r.graph.Weights.Size(), all)
		r.Components = 1
	}
	r.Vertices, r.Edges = r.graph.Weights.Size(), graphinput.CountEdges(r.graph)
	r.sayf("%s: %s, %s, %s", cli.OneLine(r.Input), countedVertices(r.Vertices), phrase.Count(r.Edges, "edge"), phrase.Count(r.Components, "component"))
	return task.do(ctx, r)
}

// isFamily reports whether the input names a built-in family. A file of the same name comes first.
func (r *graphRun) isFamily() bool {
	info, err := os.Stat(r.Input)
	_, found := families.Find(r.Input)
	return found && (err != nil || info.IsDir())
}

func (r *graphRun) load(ctx context.Context) (err error) {
	if r.isFamily() {
		r.graph = &graphfile.Graph{}
		if r.graph.Weights, err = families.Build(r.Input, r.seed); err != nil {
			return cli.Usage(err)
		}
		return nil
	}
	r.graph, err = graphinput.Read(ctx, r.Input, r.cmd.InOrStdin(), r.reading)
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(r.Input, `/\.`) {
		return errors.New("no such file or family of graphs; segment graph --help lists the families")
	}
	return err
}

// checkMemory refuses a number of eigenpairs whose vectors and Lanczos basis cannot fit.
func (r *graphRun) checkMemory(pairs int) error {
	const vectorsPerPair, spareVectors = 3, 20
	need := 8 * int64(r.Vertices) * (vectorsPerPair*int64(min(pairs, r.Vertices)) + spareVectors)
	if have := memory.Available(); need > have {
		return fmt.Errorf("%s of %d vertices: %w", phrase.Count(pairs, "eigenvector"), r.Vertices, &memory.Shortage{Need: need, Have: have})
	}
	return nil
}

// checkEdgeMemory refuses a graph too large for the commands whose memory grows with the edges.
func (r *graphRun) checkEdgeMemory() error {
	const bytesPerVertex, bytesPerEdge = 300, 300
	need := bytesPerVertex*int64(r.Vertices) + bytesPerEdge*int64(r.Edges)
	if have := memory.Available(); need > have {
		return fmt.Errorf("%s: %w", phrase.Count(r.Edges, "edge"), &memory.Shortage{Need: need, Have: have})
	}
	return nil
}

// vertex finds the vertex that the user named.
func (r *graphRun) vertex(name string) (int, error) {
	v, found := graphinput.Find(r.graph, name)
	switch {
	case found:
		return v, nil
	case r.graph.Names == nil:
		return 0, cli.Usagef("%s has no vertex %q: they are numbered from 1 to %d", r.Input, name, r.Vertices)
	case r.largest:
		return 0, cli.Usagef("the largest component of %s has no vertex %q", r.Input, name)
	}
	return 0, cli.Usagef("%s has no vertex %q: its first is called %q", r.Input, name, r.graph.Name(0))
}

func (r *graphRun) notef(format string, args ...any) {
	fmt.Fprintf(r.cmd.ErrOrStderr(), "segment: %s\n", cli.OneLine(r.Input+": note: "+fmt.Sprintf(format, args...)))
}

// sayf adds a line to what is printed at the end, without --json.
func (r *graphRun) sayf(format string, args ...any) { fmt.Fprintf(&r.text, format+"\n", args...) }

func (r *graphRun) print(result any) (err error) {
	if r.json {
		encoder := json.NewEncoder(r.cmd.OutOrStdout())
		encoder.SetEscapeHTML(false)
		err = encoder.Encode(result)
	} else {
		if len(r.Outputs) > 0 {
			r.sayf("wrote %s", cli.OneLine(strings.Join(r.Outputs, ", ")))
		}
		_, err = fmt.Fprint(r.cmd.OutOrStdout(), r.text.String())
	}
	if err != nil {
		return fmt.Errorf("cannot print the results: %w", err)
	}
	return nil
}

func countedVertices(n int) string {
	if n == 1 {
		return "1 vertex"
	}
	return fmt.Sprintf("%d vertices", n)
}
