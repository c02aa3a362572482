//go:build unix

package convert

import (
	"os/exec"
	"syscall"
)

// stopChildrenToo makes cancelling end all that the program has started, since it may be a script.
func stopChildrenToo(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
