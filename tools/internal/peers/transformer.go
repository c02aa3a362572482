package peers

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// MissingModules returns those of the modules that a Python does not have.
func MissingModules(python string, modules ...string) ([]string, error) {
	const script = "import importlib.util, sys; print(*(m for m in sys.argv[1:] if not importlib.util.find_spec(m)))"
	output, err := exec.Command(python, append([]string{"-c", script}, modules...)...).Output()
	if err != nil {
		return nil, fmt.Errorf("asking %s for its modules: %w", python, err)
	}
	return strings.Fields(string(output)), nil
}

// PyTorch times DINOv2 on so many patches, and returns the peak memory of that process too.
// The given Python must have torch and transformers.
func (f Folder) PyTorch(python string, patches int) (seconds, megabytes float64, err error) {
	return timed(python, f.Path("source/features.py"), "pytorch", strconv.Itoa(patches))
}

// ONNXRuntime is like PyTorch, and needs onnx and onnxruntime too. It exports the network once for each number of patches.
func (f Folder) ONNXRuntime(python string, patches int) (seconds, megabytes float64, err error) {
	script, count := f.Path("source/features.py"), strconv.Itoa(patches)
	network := f.Path(count + ".onnx")
	if _, missing := os.Stat(network); missing != nil {
		if _, err := Run(python, script, "export", count, network); err != nil {
			return 0, 0, err
		}
	}
	return timed(python, script, "onnxruntime", count, network)
}

// timed runs a peer that prints one Timing.
func timed(command ...string) (seconds, megabytes float64, err error) {
	p, err := Run(command...)
	if err != nil {
		return 0, 0, err
	}
	var t Timing
	err = json.Unmarshal(p.Stdout, &t)
	return t.Seconds, p.Megabytes, err
}
