// Package peers runs the programs that spectralseg is measured against.
package peers

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Packages are the Debian 12 packages that the peers need.
const Packages = "python3-sklearn python3-skimage python3-opencv libopenblas0-pthread libspectra-dev libeigen3-dev libsuitesparse-dev g++ time"

//go:embed source/peers.py source/features.py source/spectra.cpp
var sources embed.FS

// A Process is a finished command.
type Process struct {
	Stdout    []byte
	Seconds   float64
	Megabytes float64 // peak resident memory
}

// Run runs a command under GNU time.
func Run(command ...string) (Process, error) {
	cmd := exec.Command("/usr/bin/time", append([]string{"-f", "%M"}, command...)...)
	// Where they are set, these hold OpenBLAS to slower kernels than the processor allows.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "OPENBLAS_CORETYPE=") || strings.HasPrefix(v, "OPENBLAS_L2_SIZE=")
	})
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	start := time.Now()
	stdout, err := cmd.Output()
	p := Process{Stdout: stdout, Seconds: time.Since(start).Seconds()}
	if err != nil {
		return p, fmt.Errorf("%s: %w\n%sThe peers need these Debian packages: %s", command[0], err, &stderr, Packages)
	}
	lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
	kibibytes, err := strconv.ParseFloat(lines[len(lines)-1], 64)
	p.Megabytes = kibibytes * 1024 / 1e6
	return p, err
}

// Lines decodes output that has one JSON object a line.
func Lines[T any](p Process) ([]T, error) {
	var values []T
	for line := range bytes.Lines(p.Stdout) {
		var v T
		if err := json.Unmarshal(line, &v); err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

// A Folder is a scratch folder that holds the peers and what they write.
type Folder string

// Unpack makes a Folder, which the caller removes.
func Unpack() (Folder, error) {
	dir, err := os.MkdirTemp("", "peers")
	if err != nil {
		return "", err
	}
	return Folder(dir), os.CopyFS(dir, sources)
}

// Path returns the path of a file in the folder.
func (f Folder) Path(name string) string { return filepath.Join(string(f), name) }

// BuildSegment builds the command of the repository around the working folder, as f.Path("segment").
func (f Folder) BuildSegment(flags ...string) error {
	if output, err := exec.Command("go", slices.Concat([]string{"build", "-o", f.Path("segment")}, flags, []string{"./cmd/segment"})...).CombinedOutput(); err != nil {
		return fmt.Errorf("building segment: %w\n%s", err, output)
	}
	return nil
}

// BuildCommit builds the command as it was at a commit of the repository, and returns its path.
func (f Folder) BuildCommit(commit string) (string, error) {
	for _, command := range [][]string{
		{"git", "archive", "--prefix=commit/", "-o", f.Path("commit.tar"), commit},
		{"tar", "-xf", f.Path("commit.tar"), "-C", string(f)},
		{"go", "build", "-C", f.Path("commit"), "-o", "segment-then", "./cmd/segment"},
	} {
		if output, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
			return "", fmt.Errorf("building %s: %w\n%s", commit, err, output)
		}
	}
	return f.Path("commit/segment-then"), nil
}

// A Timing is a peer's own account of one piece of work.
type Timing struct {
	Seconds float64
	Error   string
}

// Python runs one of the peers of source/peers.py, which writes NAME.mask.png into the folder out.
func (f Folder) Python(peer, out string, pictures ...string) ([]Timing, error) {
	p, err := Run(append([]string{"/usr/bin/python3", f.Path("source/peers.py"), peer, out}, pictures...)...)
	if err != nil {
		return nil, err
	}
	return Lines[Timing](p)
}

// Spectra finds eigenpairs of a saved graph in each of CHOLMOD's two modes, and returns the lesser time, which
// leaves out reading the file, and the lesser peak memory.
func (f Folder) Spectra(graph string, pairs int) (seconds, megabytes float64, err error) {
	binary := f.Path("spectra")
	if _, missing := os.Stat(binary); missing != nil {
		if _, err := Run("g++", "-O3", "-march=native", "-DNDEBUG", "-I/usr/include/eigen3", "-I/usr/include/suitesparse",
			f.Path("source/spectra.cpp"), "-o", binary, "-lcholmod"); err != nil {
			return 0, 0, err
		}
	}
	var times, peaks []float64
	for _, mode := range []string{"simplicial", "supernodal"} {
		seconds, megabytes, err := timed(binary, graph, strconv.Itoa(pairs), mode)
		if err != nil {
			return 0, 0, err
		}
		times, peaks = append(times, seconds), append(peaks, megabytes)
	}
	return slices.Min(times), slices.Min(peaks), nil
}
