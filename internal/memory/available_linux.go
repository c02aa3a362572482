package memory

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func available() int64 {
	root := os.DirFS("/")
	return min(
		machineRoom(root),
		cgroupRoom(root),
		rlimitRoom(root, unix.RLIMIT_DATA, "VmData:"),
		rlimitRoom(root, unix.RLIMIT_AS, "VmSize:"),
	)
}

func machineRoom(root fs.FS) int64 {
	return field(read(root, "proc/meminfo"), "MemAvailable:", unknown>>10) << 10
}

func rlimitRoom(root fs.FS, resource int, usedField string) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil || limit.Cur > unknown {
		return unknown
	}
	return int64(limit.Cur) - field(read(root, "proc/self/status"), usedField, 0)<<10
}

// cgroupRoom returns the least room in the process's control groups and their ancestors.
// The page cache does not count as used, since the kernel gives it back.
func cgroupRoom(root fs.FS) int64 {
	room := int64(unknown)
	for line := range strings.Lines(read(root, "proc/self/cgroup")) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		mount, limitFile, usedField := "sys/fs/cgroup", "memory.max", "anon"
		if controllers == "memory" { // version 1
			mount, limitFile, usedField = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"
		} else if controllers != "" {
			continue
		}
		for dir := path.Join(mount, group); strings.HasPrefix(dir, mount); dir = path.Dir(dir) {
			limit, err := strconv.ParseInt(strings.TrimSpace(read(root, path.Join(dir, limitFile))), 10, 64)
			if err == nil && limit < 1<<60 { // Version 1 writes "no limit" as a huge number.
				room = min(room, limit-field(read(root, path.Join(dir, "memory.stat")), usedField, 0))
			}
		}
	}
	return room
}

// read returns nothing for a file that is not there.
func read(root fs.FS, name string) string {
	data, _ := fs.ReadFile(root, name)
	return string(data)
}

// field returns the number on the line of text that starts with the word name.
func field(text, name string, otherwise int64) int64 {
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 1 && words[0] == name {
			if n, err := strconv.ParseInt(words[1], 10, 64); err == nil {
				return n
			}
		}
	}
	return otherwise
}
