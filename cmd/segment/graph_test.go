package main

import (
	"encoding/csv"
	"encoding/json"
	"image/png"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/samples"
)

// graphReport has the JSON fields of all graph commands, and those that a segmentation shares with them.
type graphReport struct {
	Vertices, Edges, Components, Nodes int
	Eigenvalues, Residuals             []float64
	Conductance, Lambda2, Energy       float64
	Sizes                              []int
	Resistance                         *float64
	Kept, Colors                       int
	Bounds                             []float64
	Stretch                            float64
	LowerBound                         float64 `json:"lower_bound"`
	Exact                              bool
	Outputs                            []string
}

func reportOf(t *testing.T, commandLine string) (report graphReport) {
	t.Helper()
	var stdout, stderr strings.Builder
	if code := run(t.Context(), strings.Fields(commandLine+" --json"), &stdout, &stderr); code != exitDone {
		t.Fatalf("%s: exit code %d: %s", commandLine, code, &stderr)
	}
	if err := json.Unmarshal([]byte(stdout.String()), &report); err != nil {
		t.Fatalf("%s: %v in %s", commandLine, err, &stdout)
	}
	return report
}

// amongGraphFiles moves the test to a new folder with the given files.
func amongGraphFiles(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// vertexTable returns the columns of a CSV file by their headers.
func vertexTable(t *testing.T, path string) map[string][]string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	columns := map[string][]string{}
	for _, record := range records[1:] {
		for c, header := range records[0] {
			columns[header] = append(columns[header], record[c])
		}
	}
	return columns
}

func realsIn(t *testing.T, cells []string) (values []float64) {
	t.Helper()
	for _, cell := range cells {
		value, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, value)
	}
	return values
}

func TestGraphSpectrumOfATorusHasEveryCopy(t *testing.T) {
	var want []float64
	for v := range 3600 {
		want = append(want, 1-(math.Cos(math.Pi*float64(v/60)/30)+math.Cos(math.Pi*float64(v%60)/30))/2)
	}
	slices.Sort(want)
	got := reportOf(t, "graph spectrum torus:60x60 -n 21")
	if got.Vertices != 3600 || got.Edges != 7200 || got.Components != 1 || len(got.Residuals) != 21 ||
		!floats.EqualApprox(got.Eigenvalues, want[:21], 1e-10) {
		t.Errorf("got %+v, want the eigenvalues %v", got, want[:21])
	}
}

func TestGraphSpectrumOfComponents(t *testing.T) {
	amongGraphFiles(t, map[string]string{"g.txt": "x y 4\na b\nb c\n"})
	if got := reportOf(t, "graph spectrum g.txt --laplacian combinatorial"); got.Components != 2 ||
		!floats.EqualApprox(got.Eigenvalues, []float64{0, 0, 1, 3, 8}, 1e-9) {
		t.Errorf("the whole graph gives %+v", got)
	}
	got := reportOf(t, "graph spectrum g.txt --largest-component -n 2 --csv out/v.csv")
	table := vertexTable(t, "out/v.csv")
	if got.Vertices != 3 || got.Components != 1 || !slices.Equal(table["vertex"], []string{"a", "b", "c"}) ||
		!floats.EqualApprox(realsIn(t, table["v1"]), []float64{0.5, math.Sqrt(0.5), 0.5}, 1e-12) {
		t.Errorf("the largest component gives %+v and %v", got, table)
	}
}

func TestGraphSavedByASegmentationHasItsEigenvalues(t *testing.T) {
	sample := samples.All()[0]
	amongGraphFiles(t, map[string]string{sample.Name: string(sample.Data)})
	segmented := reportOf(t, sample.Name+" -k 3 --size 40 --save graph")
	saved := segmented.Outputs[slices.IndexFunc(segmented.Outputs, func(path string) bool { return strings.HasSuffix(path, ".mtx") })]
	solved := reportOf(t, "graph spectrum "+saved+" -n "+strconv.Itoa(len(segmented.Eigenvalues)))
	agree := func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*a }
	if solved.Vertices != segmented.Nodes || !slices.EqualFunc(solved.Eigenvalues, segmented.Eigenvalues, agree) {
		t.Errorf("the segmentation reported %+v, and its graph gives %+v", segmented, solved)
	}
}

func TestGraphCutWritesNamesAsText(t *testing.T) {
	amongGraphFiles(t, map[string]string{"g.csv": "=1+1,\"b,c\"\n=1+1,d\n\"b,c\",d\nd,e\ne,f\nf,g\ng,h\nh,e\ne,g\n"})
	for _, flags := range []string{"", " -k 2"} {
		got := reportOf(t, "graph cut g.csv"+flags)
		table := vertexTable(t, "g.parts.csv")
		if math.Abs(got.Conductance-1.0/7) > 1e-12 || !slices.Equal(got.Sizes, []int{4, 3}) || got.Lambda2 <= 0 ||
			strings.Join(table["vertex"], " ") != "'=1+1 b,c d e f g h" || strings.Join(table["part"], "") != "2221111" {
			t.Errorf("cut%s gives %+v and %v", flags, got, table)
		}
	}
}

func TestGraphDrawWritesEachKindOfFile(t *testing.T) {
	amongGraphFiles(t, nil)
	got := reportOf(t, "graph draw path:9 --vectors 3,4 --csv places.csv")
	table, energy := vertexTable(t, "places.csv"), 0.0
	x, y := realsIn(t, table["x"]), realsIn(t, table["y"])
	for v := 1; v < len(x); v++ {
		energy += math.Pow(math.Hypot(x[v]-x[v-1], y[v]-y[v-1]), 2)
	}
	if want := 4 - 2*math.Cos(2*math.Pi/9) - 2*math.Cos(3*math.Pi/9); math.Abs(energy-want)+math.Abs(got.Energy-want) > 1e-9 {
		t.Errorf("energy %g reported and %g in the coordinates, want %g", got.Energy, energy, want)
	}
	reportOf(t, "graph draw buckyball --dims 3 -k 3 -o pages")
	reportOf(t, "graph draw dodecahedron --pin 1,2,3,4,5 --labels -o tutte.PNG --pixels 200")
	for path, opening := range map[string]string{"path-9.drawing.svg": "<svg", "pages/buckyball.drawing.html": "<!DOCTYPE html>"} {
		if text, err := os.ReadFile(path); err != nil || !strings.HasPrefix(string(text), opening) {
			t.Errorf("%s starts with %.20q (error %v)", path, text, err)
		}
	}
	data, _ := os.ReadFile("tutte.PNG")
	if config, err := png.DecodeConfig(strings.NewReader(string(data))); err != nil || config.Width != 200 {
		t.Errorf("the PNG is %d wide (error %v), want 200", config.Width, err)
	}
}

func TestGraphResistance(t *testing.T) {
	amongGraphFiles(t, map[string]string{"g.txt": "a b 2\nb c 2\na c 3\nx y 1\n"})
	for arguments, want := range map[string]float64{"hypercube:3 1 8": 5.0 / 6, "g.txt a c": 0.25, "g.txt x x": 0} {
		if got := reportOf(t, "graph resistance "+arguments).Resistance; got == nil || math.Abs(*got-want) > 1e-9 {
			t.Errorf("%s: resistance %v, want %g", arguments, got, want)
		}
	}
	if got := reportOf(t, "graph resistance g.txt a y").Resistance; got != nil {
		t.Errorf("resistance %g between components, want null", *got)
	}
}

// triangleWithTail has a name that needs quotes, and one that a spreadsheet would run.
const triangleWithTail = "a,b,2\nb,\"c, d\",2\na,\"c, d\",3\na,=e,0.5\n"

func TestGraphResistanceOfEveryEdge(t *testing.T) {
	amongGraphFiles(t, map[string]string{"g.csv": triangleWithTail})
	got := reportOf(t, "graph resistance g.csv --edges")
	table := vertexTable(t, "g.resistances.csv")
	if !got.Exact || strings.Join(table["source"], "|") != "a|a|a|b" || strings.Join(table["target"], "|") != "b|c, d|'=e|c, d" ||
		!floats.EqualApprox(realsIn(t, table["resistance"]), []float64{5.0 / 16, 0.25, 2, 5.0 / 16}, 1e-14) {
		t.Errorf("got %+v and %v", got, table)
	}
}

func TestGraphTreeWritesEachKindOfFile(t *testing.T) {
	amongGraphFiles(t, map[string]string{"g.csv": triangleWithTail})
	for output, tail := range map[string]string{"t.csv": "'=e", "t.tsv": "'=e", "t.edges": "=e", "t.mtx": "4"} {
		// The edge that is left out has the stretch 2·(1/2 + 1/3).
		got := reportOf(t, "graph tree g.csv -o "+output)
		if got.Kept != 3 || math.Abs(got.Stretch-(3+5.0/3)/4) > 1e-14 {
			t.Errorf("got %+v", got)
		}
		if saved := reportOf(t, "graph resistance "+output+" "+tail+" "+tail); saved.Vertices != 4 || saved.Edges != 3 || saved.Components != 1 {
			t.Errorf("%s holds %+v", output, saved)
		}
	}
}

func TestGraphSparsifierHasTheBoundsThatItReports(t *testing.T) {
	amongGraphFiles(t, nil)
	got := reportOf(t, "graph sparsify complete:40 --edges 200 --seed 3 -o out")
	// All but one of the complete graph's eigenvalues are 40.
	saved := reportOf(t, "graph spectrum out/complete-40.sparsifier.csv --laplacian combinatorial -n 2")
	highest := reportOf(t, "graph spectrum out/complete-40.sparsifier.csv --laplacian combinatorial -n 1 --highest")
	if want := []float64{saved.Eigenvalues[1] / 40, highest.Eigenvalues[0] / 40}; got.Kept != 200 || saved.Edges != 200 ||
		!floats.EqualApprox(got.Bounds, want, 1e-8) {
		t.Errorf("got %+v, want the bounds %v", got, want)
	}
}

func TestGraphColor(t *testing.T) {
	amongGraphFiles(t, nil)
	got := reportOf(t, "graph color colorable:7,1 -o c.csv")
	if colors := strings.Join(vertexTable(t, "c.csv")["color"], ""); got.Colors != 3 || colors != "1231231" || !(got.LowerBound > 2 && got.LowerBound <= 3) {
		t.Errorf("got %+v and the colours %s", got, colors)
	}
}

func TestGraphDrawByTheHighestEigenvectors(t *testing.T) {
	amongGraphFiles(t, nil)
	if got, want := reportOf(t, "graph draw dodecahedron --vectors -1,-2").Energy, 2*(3+math.Sqrt(5)); math.Abs(got-want) > 1e-9 {
		t.Errorf("energy %g, want %g", got, want)
	}
}

func TestGraphCommandsExplainFailures(t *testing.T) {
	amongGraphFiles(t, map[string]string{"g.csv": "a,b\n", "bad.txt": "a b\nb c -2\n"})
	for _, c := range []struct {
		arguments string
		code      int
		message   string
	}{
		{"", exitUsage, "needs a command"},
		{"plot g.csv", exitUsage, "not a graph command"},
		{"resistance g.csv a", exitUsage, "takes GRAPH A B"},
		{"resistance path:3 0 2", exitUsage, "numbered from 1 to 3"},
		{"spectrum torus:5", exitUsage, "expected torus:MxN"},
		{"spectrum g.csv -n 0", exitUsage, "at least 1"},
		{"spectrum g.csv --laplacian walk", exitUsage, "normalized or combinatorial"},
		{"spectrum g.csv --encoding klingon", exitUsage, "unknown encoding"},
		{"cut g.csv -k 1", exitUsage, "at least 2"},
		{"cut g.csv -o ./g.csv", exitUsage, "overwrite"},
		{"draw g.csv -o g.pdf", exitUsage, ".svg or .png"},
		{"draw g.csv --dims 3 -o g.svg", exitUsage, ".html"},
		{"draw g.csv --vectors 1,2", exitUsage, "from 2 up"},
		{"draw g.csv --vectors 2,9", exitUsage, "no eigenvector 9"},
		{"draw cycle:5 --pin 1,2,1", exitUsage, "twice"},
		{"draw g.csv --vectors -1,-3", exitUsage, "no eigenvector -3"},
		{"draw path:5 --vectors -1,-5", exitUsage, "constant"},
		{"draw path:5 --vectors 5,-1", exitUsage, "are the same"},
		{"resistance g.csv a b --edges", exitUsage, "takes GRAPH, but got 3"},
		{"resistance g.csv a b -o r.csv", exitUsage, "go with --edges"},
		{"resistance g.csv --edges --accuracy 5", exitUsage, "from 0.001 to 1"},
		{"sparsify g.csv", exitUsage, "--edges 1000"},
		{"sparsify g.csv --edges 0", exitUsage, "at least 1"},
		{"sparsify g.csv --edges 5 -o g.csv", exitUsage, "overwrite"},
		{"tree g.csv -o t.png", exitUsage, ".mtx"},
		{"color g.csv -o c.txt", exitUsage, "ends in .csv"},
		{"spectrum bad.txt", exitFailed, "bad.txt: line 2"},
		{"spectrum wheel:5", exitFailed, "no such file or family"},
		{"cut path:1", exitFailed, "without edges"},
		{"cut g.csv -k 3", exitFailed, "3 clusters of 2 vertices"},
	} {
		var stdout, stderr strings.Builder
		code := run(t.Context(), strings.Fields("graph "+c.arguments), &stdout, &stderr)
		if code != c.code || !strings.Contains(stderr.String(), c.message) || stdout.Len() > 0 {
			t.Errorf("graph %s: exit code %d, output %q and %q; want %d and %q", c.arguments, code, &stdout, &stderr, c.code, c.message)
		}
	}
	if left, _ := os.ReadDir("."); len(left) != 2 {
		t.Errorf("failed commands left files: %v", left)
	}
}

func TestGraphFromStandardInputIsNotOverwritten(t *testing.T) {
	const edges = "a,b\nb,c\nc,a\n"
	amongGraphFiles(t, map[string]string{"g.csv": edges})
	file, err := os.Open("g.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	os.Stdin = file
	var stderr strings.Builder
	run(t.Context(), strings.Fields("graph tree - -o g.csv"), io.Discard, &stderr)
	if left, _ := os.ReadFile("g.csv"); string(left) != edges || !strings.Contains(stderr.String(), "would overwrite the graph itself") {
		t.Errorf("the file holds %q after %q", left, &stderr)
	}
}

func TestGraphOfTinyWeightsIsNotCalledDisconnected(t *testing.T) {
	amongGraphFiles(t, map[string]string{"g.txt": "a b 1e-310\nb c 1e-310\n"})
	var stderr strings.Builder
	if run(t.Context(), strings.Fields("graph resistance g.txt a c --json"), io.Discard, &stderr); !strings.Contains(stderr.String(), "too large for a number") {
		t.Errorf("got %q", &stderr)
	}
}
