package hugepage

import (
	"fmt"
	"os"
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

func TestHugePagesAreAskedForOnlyOnceEnabled(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil || runtime.GOARCH != "amd64" {
		t.Skip("the kernel has no huge pages, or an emulator may ignore the advice")
	}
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
