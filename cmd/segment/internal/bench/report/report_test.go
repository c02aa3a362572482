package report

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
)

var awkwardNames = []string{`<b>x&"y".png`, "=1+1.png", "a|b.png", "Été #1 100%.png"}

// setFigures gives four pictures known times and scores for spectral and Otsu. Spectral loses on the second and,
// by more, on the third; the fourth has no reference.
func setFigures(r *measure.Results) {
	seconds := [][2]float64{{0.3, 0.001}, {0.1, 0.002}, {0.4, 0.003}, {0.2, 0.004}}
	covering := [][2]float64{{0.6, 0.5}, {0.7, 0.8}, {0.2, 0.6}}
	for i := range r.Images {
		for m := range r.Methods {
			run := &r.Images[i].Runs[m]
			run.Timing = measure.Timing{Seconds: seconds[i][m], Min: seconds[i][m], Max: seconds[i][m]}
			if i < len(covering) {
				r.Images[i].References, run.Scores = 1, &measure.Scores{Covering: covering[i][m], PRI: 0.9, VI: float64(1 + m)}
			}
		}
	}
	r.Summarize()
}

func madeUpResults() *measure.Results {
	r := &measure.Results{Source: "<i>folder", Methods: []string{"spectral", "otsu"}, Repeat: 1}
	for _, name := range awkwardNames {
		r.Images = append(r.Images, measure.Image{File: name, Width: 3, Height: 2, ReadSeconds: 0.01, Runs: []measure.Run{
			{Method: "spectral", Segments: 5, Stages: &measure.Stages{Graph: 0.01, Eigen: 0.02}}, {Method: "otsu", Segments: 2},
		}})
	}
	r.Failures = []measure.Failure{{File: "bad\n\xff.png", Error: "the file is empty"}}
	setFigures(r)
	return r
}

// written writes a report and returns a function that reads its files.
func written(t *testing.T, r *measure.Results) func(name string) string {
	dir := t.TempDir()
	if err := Write(dir, r); err != nil {
		t.Fatal(err)
	}
	return func(name string) string {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
}

func TestCSV(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(written(t, madeUpResults())("results.csv"))).ReadAll()
	if err != nil || len(rows) != 1+4*2 {
		t.Fatalf("%d rows, error %v", len(rows), err)
	}
	for name, want := range map[string][]string{
		"image":         {`<b>x&"y".png`, "'=1+1.png", "a|b.png", "Été #1 100%.png"},
		"seconds":       {"0.3", "0.1", "0.4", "0.2"},
		"eigen_seconds": {"0.02", "0.02", "0.02", "0.02"},
		"covering":      {"0.6", "0.7", "0.2", ""},
	} {
		at := slices.Index(rows[0], name)
		if got := []string{rows[1][at], rows[3][at], rows[5][at], rows[7][at]}; !slices.Equal(got, want) {
			t.Errorf("spectral's %s: got %q, want %q", name, got, want)
		}
	}
}

func TestJSONSummary(t *testing.T) {
	var got struct{ Summary map[string]map[string]any }
	if err := json.Unmarshal([]byte(written(t, madeUpResults())("results.json")), &got); err != nil {
		t.Fatal(err)
	}
	for key, want := range map[string]float64{"images": 4, "seconds": 0.25, "covering": 0.5, "pri": 0.9, "vi": 1} {
		if v, _ := got.Summary["spectral"][key].(float64); math.Abs(v-want) > 1e-12 {
			t.Errorf("summary.spectral.%s is %v, want %v", key, v, want)
		}
	}
}

func TestMarkdown(t *testing.T) {
	md := written(t, madeUpResults())("summary.md")
	for _, want := range []string{
		"| Spectral | 4 | 5.0 | 250 ms | 3 | 0.500 | **0.900** | **1.000** |",
		"| Otsu | 4 | 2.0 | **2.50 ms** | 3 | **0.633** | **0.900** | 2.000 |",
		"Otsu has the highest covering, 0.633 against 0.500 for Spectral, and is best on 2 of 3 images.",
		`| &lt;b&gt;x&amp;"y".png |`, `| =1+1.png |`, `| a\|b.png |`, "| Été #1 100%.png | 200 ms | – |",
		`| bad\\n\\xff.png | the file is empty |`, "&lt;i&gt;folder",
	} {
		if !strings.Contains(md, want) {
			t.Errorf("the Markdown lacks %q:\n%s", want, md)
		}
	}
}

func TestTheTransformersTimeIsShownForObjectsAlone(t *testing.T) {
	r := madeUpResults()
	r.Methods[1] = measure.Objects
	for _, img := range r.Images {
		img.Runs[1].Method, img.Runs[1].Stages = measure.Objects, &measure.Stages{Graph: 0.5, Features: 0.25}
	}
	r.Summarize()
	read := written(t, r)
	for file, want := range map[string][]string{
		"summary.md":  {"| Spectral | 10.0 ms | – |", "| Objects | 500 ms | 250 ms |"},
		"results.csv": {",features_seconds\n", ",,,,\n", ",0.25\n"},
		Page:          {"graph 500 ms (transformer 250 ms), eigenvectors", "graph 10.0 ms, eigenvectors"},
	} {
		for _, text := range want {
			if !strings.Contains(read(file), text) {
				t.Errorf("%s lacks %q", file, text)
			}
		}
	}
}

func TestNoteSaysWhenWatershedFollowsSpectral(t *testing.T) {
	for spectralK, want := range map[int]bool{0: true, 4: false} {
		r := &measure.Results{Images: []measure.Image{{Runs: []measure.Run{{Method: "spectral", K: spectralK}, {Method: "watershed", K: 4}}}}}
		if note := tableNote(r); strings.Contains(note, "as many segments") != want {
			t.Errorf("spectral's k is %d, and the note is %q", spectralK, note)
		}
	}
}

func TestChartsAreWellFormedAndKeepNamesAsText(t *testing.T) {
	r := madeUpResults()
	r.Images[0].File += "\x01\xff"
	read := written(t, r)
	for file, wanted := range map[string][]string{"times.svg": awkwardNames, "quality.svg": awkwardNames[:3], "stages.svg": {"20.0 ms"}} {
		var text strings.Builder
		decoder := xml.NewDecoder(strings.NewReader(read(file)))
		for token, err := decoder.Token(); !errors.Is(err, io.EOF); token, err = decoder.Token() {
			if err != nil {
				t.Fatalf("%s: %v", file, err)
			}
			if data, ok := token.(xml.CharData); ok {
				text.Write(data)
			}
		}
		for _, want := range wanted {
			if !strings.Contains(text.String(), want) {
				t.Errorf("%s lacks the text %q", file, want)
			}
		}
	}
}

func TestTimeAxisIsLogarithmicAndLabelled(t *testing.T) {
	axis := newTimeAxis(0, 300, 0.001, 0.1)
	if a, b, c := axis.x(0.001), axis.x(0.01), axis.x(0.1); a <= 0 || c >= 300 || math.Abs(a+c-2*b) > 1e-9 {
		t.Errorf("1, 10 and 100 ms lie at %v, %v and %v", a, b, c)
	}
	for _, span := range [][2]float64{{0.02, 0.02}, {0.031, 0.09}, {0.0015, 0.7}, {1e-6, 1e4}} {
		var c canvas
		newTimeAxis(0, 300, span[0], span[1]).draw(&c, 0, 100)
		if labels := strings.Count(string(c.svg()), "<text") - 1; labels < 2 || labels > 7 {
			t.Errorf("times from %v to %v get %d labels", span[0], span[1], labels)
		}
	}
}

func TestReportOfNothingButFailures(t *testing.T) {
	r := madeUpResults()
	r.Images = nil
	r.Summarize()
	page := written(t, r)(Page)
	if !strings.Contains(page, "the file is empty") || strings.Contains(page, "<svg") {
		t.Errorf("the page should list the failure and draw no chart:\n%s", page)
	}
}

func TestOnlyOurOwnStaleChartIsRemoved(t *testing.T) {
	dir := t.TempDir()
	ours, theirs := filepath.Join(dir, "quality.svg"), filepath.Join(dir, "stages.svg")
	err := errors.Join(Write(dir, madeUpResults()), os.WriteFile(theirs, []byte("<svg/>"), 0o644), writeCharts(dir, nil))
	if err != nil {
		t.Fatal(err)
	}
	_, oursErr := os.Stat(ours)
	if _, theirsErr := os.Stat(theirs); oursErr == nil || theirsErr != nil {
		t.Errorf("looking for our chart gave %v, and for the user's %v", oursErr, theirsErr)
	}
}

func TestLaTeXAndPDF(t *testing.T) {
	r := madeUpResults()
	r.Source, r.Repeat = "a_b\n\\end{tabular}%é", 2
	read := written(t, r)
	comment, table, _ := strings.Cut(read("summary.tex"), "\n")
	if !strings.HasPrefix(comment, "% 4 images from") || !strings.Contains(table, `Otsu & 4 & 2.0 & \textbf{2.50 ms} & 0.0\% & 3 & \textbf{0.633}`) ||
		strings.Count(table, `\end{tabular}`) != 1 {
		t.Errorf("got\n%s\n%s", comment, table)
	}
	for _, name := range []string{"times.pdf", "quality.pdf", "stages.pdf"} {
		if pdf := read(name); !strings.HasPrefix(pdf, "%PDF-") || !strings.Contains(pdf, "/FontFile2") {
			t.Errorf("%s is no PDF file with its font", name)
		}
	}
}

func TestWithoutReferencesItNamesTheFlag(t *testing.T) {
	r := madeUpResults()
	for _, img := range r.Images {
		img.Runs[0].Scores, img.Runs[1].Scores = nil, nil
	}
	if r.Summarize(); !strings.Contains(written(t, r)(Page), "--truth") {
		t.Error("the page does not say how to get scores")
	}
}
