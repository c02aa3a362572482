package progress

import (
	"fmt"
	"strings"
	"time"
)

// A meter is work that can be counted.
type meter struct {
	description string
	done, total int64
	inBytes     bool
	start       time.Time
}

// line draws the meter in fewer than 80 columns, since a line that wraps cannot be erased. Finished work has none.
func (m *meter) line(now time.Time) string {
	const width = 24
	if m == nil || m.done >= m.total {
		return ""
	}
	share := float64(m.done) / float64(m.total)
	count := fmt.Sprintf("%d/%d", m.done, m.total)
	if m.inBytes {
		count = fmt.Sprintf("%.0f/%.0f MB", float64(m.done)/1e6, float64(m.total)/1e6)
	}
	line := fmt.Sprintf("%s %3d%% |%-*s| %s", m.description, int(100*share), width, strings.Repeat("█", int(width*share)), count)
	if m.done > 0 {
		left := time.Duration(float64(now.Sub(m.start)) * (1/share - 1))
		line += fmt.Sprintf(", %v left", left.Round(time.Second))
	}
	return line
}
