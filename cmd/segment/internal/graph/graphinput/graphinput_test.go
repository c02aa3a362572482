package graphinput

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/sparse/graphfile"
)

func TestMessagesSpeakOfFlagsAndNameNoFile(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ path, text, start, end string }{
		{"g.graph", "a b\n", "line 1: ", "add --format edges)"},
		{"g.txt", "1 2\n2 3 4 5\n", "line 2: ", "add --format metis)"},
		{StandardInput, "1 2\n2 3 4 5\n", "line 2: ", "add --format metis)"},
	} {
		if err := os.WriteFile(c.path, []byte(c.text), 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := Read(t.Context(), c.path, strings.NewReader(c.text), graphfile.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), c.start) || !strings.HasSuffix(err.Error(), c.end) {
			t.Errorf("%s: error %v, want %s...%s", c.path, err, c.start, c.end)
		}
	}
	g, err := Read(t.Context(), StandardInput, strings.NewReader("Zo\xeb Ann\n"), graphfile.Options{})
	if err != nil || len(g.Notes) != 1 || !strings.HasSuffix(g.Notes[0], "add --encoding") {
		t.Errorf("read %v, %v", g, err)
	}
}

func TestLargestComponentKeepsNames(t *testing.T) {
	const text = "%%MatrixMarket matrix coordinate pattern general\n6 6 3\n1 3\n2 5\n5 6\n"
	g, err := Read(t.Context(), StandardInput, strings.NewReader(text), graphfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	largest := LargestComponent(g)
	if !slices.Equal(largest.Names, []string{"2", "5", "6"}) || CountEdges(largest) != 2 {
		t.Errorf("the largest component has %d edges on %v", CountEdges(largest), largest.Names)
	}
	if v, found := Find(largest, "6"); !found || v != 2 {
		t.Errorf("vertex 6 is at %d, %t; want 2", v, found)
	}
}
