//go:build !unix

package convert

import "os/exec"

func stopChildrenToo(*exec.Cmd) {}
