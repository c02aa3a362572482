package graphfile

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
)

func decodeText(name, text string) (*Graph, error) {
	return decode(context.Background(), strings.NewReader(text), name, Options{})
}

// describe lists the edges as "a-b:weight", then the isolated vertices, whatever the order of the file.
func describe(g *Graph) string {
	var edges, isolated []string
	for v := range g.Weights.Size() {
		cols, weights := g.Weights.Row(v)
		if len(cols) == 0 {
			isolated = append(isolated, g.Name(v))
		}
		for k, u := range cols {
			if a, b := g.Name(v), g.Name(int(u)); a < b {
				edges = append(edges, fmt.Sprintf("%s-%s:%g", a, b, weights[k]))
			}
		}
	}
	slices.Sort(edges)
	return strings.Join(append(edges, isolated...), " ")
}

// expect checks the graph in a file, and that its notes hold the given text or, if that is empty, that it has none.
func expect(t *testing.T, name, text, want, note string) {
	t.Helper()
	g, err := decodeText(name, text)
	if err != nil {
		t.Errorf("%q: %v", text, err)
		return
	}
	if got := describe(g); got != want {
		t.Errorf("%q: read %s, want %s", text, got, want)
	}
	if notes := strings.Join(g.Notes, "\n"); !strings.Contains(notes, note) || note == "" && notes != "" {
		t.Errorf("%q: notes %q, want %q", text, notes, note)
	}
}

func expectErrors(t *testing.T, name string, wants map[string]string) {
	t.Helper()
	for text, want := range wants {
		if _, err := decodeText(name, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want one with %q", text, err, want)
		}
	}
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, text)
	w.Close()
	return packed.String()
}

const banner = "%%MatrixMarket matrix coordinate "

func TestMatrixMarket(t *testing.T) {
	expect(t, "g.mtx", banner+"real symmetric\n% remark\n\n4 4 2\n2 1 0.5\n3 2 1e-300\n", "1-2:0.5 2-3:1e-300 4", "")
	expect(t, "g.txt", banner+"pattern symmetric\r\n3 3 2\r\n2 1\r\n3 3\r\n", "1-2:1 3", "1 loop (line 4)")
	expect(t, "g.mtx", banner+"INTEGER General\n2 2 2\n1 2 3\n2 1 7", "1-2:7", "larger weight")
	expect(t, "g.mtx.gz", gzipped(banner+"real general\n2 2 1\n1 2 0\n"), "1 2", "weight 0")
	expectErrors(t, "g.mtx", map[string]string{
		"":                             "empty",
		"2 2 1\n1 2 1\n":               "line 1: expected a banner",
		banner + "complex general\n":   `not "complex"`,
		banner + "real skew-symmetric": `not "skew-symmetric"`,
		"%%MatrixMarket matrix array real general\n":       "coordinate",
		banner + "real general\n2 3 1\n":                   "line 2: the matrix is 2 x 3",
		banner + "real general\n99999999999999999999 2 1":  "limit of 20000000",
		banner + "real general\n2 2 4000000000\n":          "limit",
		banner + "real general\n2 2 2\n1 2 1\n":            "after 1 of its 2 entries",
		banner + "real general\n2 2 1\n1 2 1\n2 1 1\n":     "line 4: more entries",
		banner + "real general\n2 2 1\n0 1 1\n":            `line 3: "0" is not a vertex`,
		banner + "real general\n2 2 1\n1 2\n":              "line 3: expected a row",
		banner + "real general\n2 2 1\n1 2 -1\n":           `line 3: the weight "-1" is negative`,
		banner + "real general\n3 3 2\n1 2 1e308\n1 3 1\n": "too large",
	})
}

func TestMETIS(t *testing.T) {
	expect(t, "g.graph", "% remark\n4 2\n3\n\n% remark\n1 4\n3\n\n", "1-3:1 3-4:1 2", "")
	expect(t, "g.GRAPH", "3 2 1\n2 5\n1 5 3 7\n2 7\n", "1-2:5 2-3:7", "")
	expect(t, "g.metis", "2 1 10\n9 2\n8 1\n", "1-2:1", "")
	expect(t, "g.graph.gz", gzipped("2 1 111 2\n4 9 9 2 6\n4 8 8 1 6\n"), "1-2:6", "")
	expect(t, "unnamed.txt", "3 2\n2\n1 3\n2\n", "1-2:1 2-3:1", "")
	expect(t, "g.graph", "3 1\n2\n1", "1-2:1 3", "no lines for the vertices after 2")
	expect(t, "g.graph", "2 1 1\n2 3\n1 4\n", "1-2:4", "keeps its largest")
	expectErrors(t, "g.graph", map[string]string{
		"3000000000 1\n":     "limit",
		"3 2\n2\n1 3\n":      "after 2 of its 3 vertices",
		"2 5\n2\n1\n":        "line 1: 5 edges are declared, but 1",
		"2 1\n2\n1\n1\n":     "line 4: more vertices",
		"2 1\n3\n1\n":        `line 2: "3" is not a vertex`,
		"2 1 1\n2\n1 1\n":    "line 2: the neighbour \"2\" has no weight",
		"2 1 1\n2 1\n1 -1\n": "line 3: the weight",
		"2 1 7\n":            "format code",
		"a b\n":              "set the format to edges",
	})
}

func TestOtherFilesAreRefused(t *testing.T) {
	packed := gzipped(strings.Repeat("1 2\n", 1000))
	expectErrors(t, "g", map[string]string{
		packed[:len(packed)-6]: "cut short",
		"PK\x03\x04":           "workbook",
		"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01": "not a text file",
		"graph [\n node [\n id 1\n":                       "export the graph",
		"*Vertices 2\n1 a\n2 b\n":                         "export the graph",
		"digraph G {\na b\n}":                             "export the graph",
	})
}

func TestReadingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Decode(ctx, strings.NewReader("a b\n"), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want cancellation", err)
	}
}

func TestWrittenMatrixReadsBackToTheBit(t *testing.T) {
	const n = rowsPerPiece*piecesPerBatch + 100
	rng := rand.New(rand.NewPCG(1, 2))
	var entries []sparse.Entry
	for v := 1; v < n-1; v++ {
		entries = append(entries, sparse.Entry{Row: v, Col: rng.IntN(v), Value: math.Exp(-700 * rng.Float64())})
	}
	want, err := sparse.NewSymmetric(n, entries)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := WriteMatrixMarket(&text, want); err != nil {
		t.Fatal(err)
	}
	if start := fmt.Sprintf("%sreal symmetric\n%d %d %d\n2 1 ", banner, n, n, n-2); !strings.HasPrefix(text.String(), start) {
		t.Errorf("the file starts %.80q, want %q", text.String(), start)
	}
	got, err := decodeText("g.mtx", text.String())
	if err != nil {
		t.Fatal(err)
	}
	for v := range n {
		gotCols, gotValues := got.Weights.Row(v)
		if cols, values := want.Row(v); !slices.Equal(gotCols, cols) || !slices.Equal(gotValues, values) {
			t.Fatalf("row %d is %v %v, want %v %v", v, gotCols, gotValues, cols, values)
		}
	}
}

func TestErrorsNameTheFileOnceAndNoFlag(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"bad.txt": "1 2\n2 3 4 5\n", "bad.graph": "a b\n"} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Mkdir("folder", 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"bad.txt", "bad.graph", "folder", "absent.csv"} {
		_, err := Read(t.Context(), name, Options{})
		if pathErr, ok := errors.AsType[*fs.PathError](err); !ok || pathErr.Path != name ||
			strings.Count(err.Error(), name) != 1 || strings.Contains(err.Error(), "--") {
			t.Errorf("%s: error %v", name, err)
		}
		if errors.Is(err, fs.ErrNotExist) != (name == "absent.csv") {
			t.Errorf("%s: error %v", name, err)
		}
	}
}
