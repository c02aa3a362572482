package progress

import (
	"strings"
	"testing"
)

func TestNothingIsDrawnOffATerminal(t *testing.T) {
	var out strings.Builder
	bar := New(&out, 3, "working")
	bar.Step()
	_, _ = bar.Printf(&out, "line %d\n", 1)
	bar.Close()
	if out.String() != "line 1\n" {
		t.Errorf("got %q", out.String())
	}
}

func TestLinesGoAboveTheBar(t *testing.T) {
	var out strings.Builder
	bar := newDrawn(&out, 3, "working")
	bar.Step()
	_, _ = bar.Printf(&out, "line\n")
	if _, after, cleared := strings.Cut(out.String(), " \rline\n"); !cleared || !strings.Contains(after, "1/3") {
		t.Errorf("got %q", out.String())
	}
}
