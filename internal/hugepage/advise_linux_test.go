package hugepage

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"unsafe"
)

// isAdvised reports whether the kernel has been asked for huge pages where s lies.
func isAdvised(t *testing.T, s []byte) bool {
	defer runtime.KeepAlive(s)
	mappings, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	address, inside := uintptr(unsafe.Pointer(&s[len(s)/2])), false
	for line := range strings.Lines(string(mappings)) {
		var lo, hi uintptr
		if n, _ := fmt.Sscanf(line, "%x-%x", &lo, &hi); n == 2 {
			inside = lo <= address && address < hi
		} else if inside && strings.HasPrefix(line, "VmFlags:") {
			return strings.Contains(line, " hg")
		}
	}
	return false
}

// made keeps the slices of earlier runs of the test, whose advice would pass to any that took their place.
var made [][]byte

func skipWithoutAdvice(t *testing.T) {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if !strings.Contains(string(mode), "[madvise]") || runtime.GOARCH != "amd64" {
		t.Skip("the kernel takes no advice on huge pages, or an emulator may ignore it")
	}
}

func TestHugePagesAreAskedForOnlyOnceEnabled(t *testing.T) {
	skipWithoutAdvice(t)
	t.Setenv("GODEBUG", "")
	defer func() { enabled = false }()
	for _, want := range []bool{false, true} {
		if want {
			Enable()
		}
		made = append(made, Make[byte](8<<20))
		if got := isAdvised(t, made[len(made)-1]); got != want {
			t.Errorf("enabled is %v, but advised is %v", want, got)
		}
	}
}

// Reserve leans on how the runtime treats stacks, so this is the test that a new release of Go may break.
func TestPlainAllocationsLandInTheReserve(t *testing.T) {
	const inChild = "HUGEPAGE_TEST_CHILD" // The advice would outlast the test.
	if skipWithoutAdvice(t); os.Getenv(inChild) == "" {
		child := exec.Command(os.Args[0], "-test.run", t.Name())
		child.Env = append(os.Environ(), inChild+"=1", "GODEBUG=", "GOGC=off", "GOMAXPROCS=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
		return
	}
	Enable()
	Reserve()
	Prefault(4 << 20)
	for i := range 8 {
		if made = append(made, make([]byte, 8<<20)); !isAdvised(t, made[i]) {
			t.Fatalf("allocation %d is on small pages", i)
		}
	}
}
