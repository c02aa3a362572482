package measure

import (
	"cmp"
	"runtime"
	"strings"
)

// Machine says what the times were taken on.
type Machine struct {
	Processor string `json:"processor"`
	Cores     int    `json:"cores"`   // logical cores that the process may use
	Threads   int    `json:"threads"` // GOMAXPROCS
	System    string `json:"system"`
	Go        string `json:"go"`
}

func thisMachine() Machine {
	return Machine{
		Processor: cmp.Or(strings.Join(strings.Fields(processorName()), " "), runtime.GOARCH+" processor"),
		Cores:     runtime.NumCPU(),
		Threads:   runtime.GOMAXPROCS(0),
		System:    runtime.GOOS + "/" + runtime.GOARCH,
		Go:        runtime.Version(),
	}
}
