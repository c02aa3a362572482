package graphfile

import (
	"bytes"
	"math"
	"regexp"
	"testing"
	"unicode/utf8"
)

// Sizes between this and the limit are valid, but slow the search down.
var largeNumber = regexp.MustCompile(`(^|[^\d.])0*[1-9]\d{4,7}(\D|$)`)

// fuzzFormat checks that whatever is accepted is a sound graph, which survives being written and read again.
func fuzzFormat(f *testing.F, format Format, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if largeNumber.Match(data) {
			t.Skip()
		}
		g, err := Decode(t.Context(), bytes.NewReader(data), Options{Format: format})
		if err != nil {
			return
		}
		checkSound(t, g)
		var saved bytes.Buffer
		if err := WriteMatrixMarket(&saved, g.Weights); err != nil {
			t.Fatal(err)
		}
		again, err := Decode(t.Context(), &saved, Options{})
		if err != nil || len(again.Notes) > 0 || describe(again) != describe(&Graph{Weights: g.Weights}) {
			t.Fatalf("%s came back as %v, %v", describe(g), again, err)
		}
	})
}

func checkSound(t *testing.T, g *Graph) {
	seen := map[string]bool{}
	for v := range g.Weights.Size() {
		name := g.Name(v)
		if name == "" || seen[name] || !utf8.ValidString(name) {
			t.Fatalf("the name %q is empty, repeated or not text", name)
		}
		seen[name] = true
		cols, weights := g.Weights.Row(v)
		for k, u := range cols {
			if int(u) == v || !(weights[k] > 0) || math.IsInf(weights[k], 0) {
				t.Fatalf("edge %d-%d has weight %g", v, u, weights[k])
			}
		}
	}
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzFormat(f, MatrixMarket, banner+"real symmetric\n%\n3 3 2\n2 1 0.5\n3 2 1e-9\n", banner+"pattern general\n2 2 2\n1 2\n2 1\n")
}

func FuzzMETIS(f *testing.F) {
	fuzzFormat(f, METIS, "4 2\n3\n\n%\n1 4\n3\n", "2 1 111 2\n4 9 9 2 6\n4 8 8 1 6\n")
}

// FuzzEdgeList leaves the format open, so that it also covers telling the formats apart.
func FuzzEdgeList(f *testing.F) {
	fuzzFormat(f, "", cleanList, gzipped("1 2\n"), "Title\n\nfrom;to;weight\r\"a \"\"b\";'c';1,5 # d\r",
		"\xff\xfea\x00\t\x00b\x00", "n1,n2\n\xe9,b\n1,2,{'weight': 2}\n",
		"from,to,weight\n,,km\n\"a\n\nb\",c,1\nTotal,,1\n")
}
