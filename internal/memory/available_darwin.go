package memory

import "golang.org/x/sys/unix"

// available returns all of the machine's memory: macOS makes room by compressing that of idle programs.
func available() int64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return unknown
	}
	return int64(total)
}
