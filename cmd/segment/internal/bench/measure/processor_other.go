//go:build !darwin && !windows

package measure

import (
	"os"
	"strings"
)

func processorName() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		key, value, _ := strings.Cut(line, ":")
		if key = strings.TrimSpace(key); key == "model name" || key == "Model" {
			return value
		}
	}
	return ""
}
