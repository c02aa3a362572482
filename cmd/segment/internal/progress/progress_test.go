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

func TestATransferStandsInForTheSteps(t *testing.T) {
	var screen strings.Builder
	lastDrawn := func() string { return screen.String()[strings.LastIndex(screen.String(), "\r"):] }
	bar := newDrawn(&screen, 3, "working")
	bar.Transfer(5e6, 9e6)
	if bar.Printf(&screen, "a line\n"); !strings.Contains(lastDrawn(), "downloading") {
		t.Errorf("during the transfer the screen ends in %q", lastDrawn())
	}
	if bar.CloseTransfer(); !strings.Contains(lastDrawn(), "working") {
		t.Errorf("after the transfer the screen ends in %q", lastDrawn())
	}
}
