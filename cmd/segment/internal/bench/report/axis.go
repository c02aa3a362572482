package report

import (
	"fmt"
	"math"
)

// A timeAxis places times between two x positions, on a logarithmic scale.
type timeAxis struct {
	left, right float64
	low, high   float64 // decimal logarithms of seconds
}

// newTimeAxis spans the times with a margin, and at least one power of ten.
func newTimeAxis(left, right, shortest, longest float64) timeAxis {
	low, high := math.Log10(shortest), math.Log10(longest)
	margin := max(0.08*(high-low), (1.2-(high-low))/2)
	return timeAxis{left, right, low - margin, high + margin}
}

func (a timeAxis) x(seconds float64) float64 {
	return a.left + (a.right-a.left)*(math.Log10(seconds)-a.low)/(a.high-a.low)
}

// draw rules the plot between two y positions, and labels as many round times as there is room for.
func (a timeAxis) draw(c *canvas, top, bottom float64) {
	perDecade := (a.right - a.left) / (a.high - a.low)
	stride := int(math.Ceil(50 / perDecade))
	for power := int(math.Floor(a.low)); float64(power) < a.high; power++ {
		for digit := 1; digit <= 9; digit++ {
			x := a.x(float64(digit) * math.Pow10(power))
			if x < a.left || x > a.right {
				continue
			}
			c.line(x, bottom, x, bottom+3, faintInk, 1)
			if digit == 1 && power%stride == 0 || digit == 3 && perDecade > 105 {
				c.line(x, top, x, bottom, gridInk, 1)
				c.label(x, bottom+14, "middle", lightInk, roundTime(digit, power))
			}
		}
	}
	c.line(a.left, bottom, a.right, bottom, faintInk, 1)
	c.label((a.left+a.right)/2, bottom+33, "middle", darkInk, "Time per image (log scale)")
}

// roundTime writes digit × 10^power seconds.
func roundTime(digit, power int) string {
	unit := "s"
	switch {
	case power < -3:
		power, unit = power+6, "µs"
	case power < 0:
		power, unit = power+3, "ms"
	}
	return fmt.Sprintf("%.6g %s", float64(digit)*math.Pow10(power), unit)
}
