//go:build !linux

package safefile

import "os"

func createUnnamed(string) (file *os.File, link func() error) { return nil, nil }
