package memory

import (
	"testing"
	"testing/fstest"
)

func TestRoom(t *testing.T) {
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	version2 := fstest.MapFS{
		"proc/meminfo":                      file("MemTotal: 9 kB\nMemAvailable:   3 kB\n"),
		"proc/self/cgroup":                  file("0::/job/step\n"),
		"sys/fs/cgroup/job/step/memory.max": file("max\n"),
		"sys/fs/cgroup/job/memory.max":      file("1000\n"),
		"sys/fs/cgroup/job/memory.stat":     file("anon_thp 1\nanon 300\nfile 600\n"),
	}
	version1 := fstest.MapFS{
		"proc/self/cgroup":                           file("5:cpu:/x\n4:memory:/outside/the/container\n"),
		"sys/fs/cgroup/memory/memory.limit_in_bytes": file("500\n"),
	}
	got := [4]int64{machineRoom(version2), cgroupRoom(version2), cgroupRoom(version1), cgroupRoom(fstest.MapFS{})}
	if want := [4]int64{3072, 700, 500, unknown}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
