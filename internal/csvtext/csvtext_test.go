package csvtext

import "testing"

func TestCell(t *testing.T) {
	for _, formula := range []string{"=1+1.png", "+1", "-1", "@SUM(A1)", "  =1", "\t=1", "＝1"} {
		if got := Cell(formula); got != "'"+formula {
			t.Errorf("Cell(%q) = %q", formula, got)
		}
	}
	for _, text := range []string{"", "a=b.png", "Été #1 100%.png"} {
		if got := Cell(text); got != text {
			t.Errorf("Cell(%q) = %q", text, got)
		}
	}
}
