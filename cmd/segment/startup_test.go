package main

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Every run pays for the initializers of all packages. What they allocate is a measure of that which needs no clock.
func TestPackagesInitializeCheaply(t *testing.T) {
	const (
		module           = "github.com/spectralseg/spectralseg/"
		mostOwn, mostAll = 4 << 10, 240 << 10 // One small regular expression takes 5 KB.
	)
	listed, err := exec.Command("go", "list", "-deps", "-f", "{{if .DepOnly}}{{.ImportPath}}{{end}}", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	imported := strings.Fields(string(listed)) // by the command, and not only by its tests
	command := exec.Command("segment", "--version")
	command.Env = append(os.Environ(), "GODEBUG=inittrace=1")
	trace, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, trace)
	}
	total := 0
	for _, line := range regexp.MustCompile(`(?m)^init (\S+) .* (\d+) bytes`).FindAllStringSubmatch(string(trace), -1) {
		if name := line[1]; slices.Contains(imported, name) {
			size, _ := strconv.Atoi(line[2])
			if total += size; size > mostOwn && strings.HasPrefix(name, module) {
				t.Errorf("%s allocates %d bytes at start-up; leave that work to its first use", name, size)
			}
		}
	}
	if total == 0 || total > mostAll {
		t.Errorf("the packages allocate %d bytes at start-up, and may take %d:\n%s", total, mostAll, trace)
	}
}
