package cli

import (
	"os"
	"runtime/debug"
)

// ExpectHeap paces the garbage collector for work that needs about so many bytes, unless GOGC is set. The heap is large
// arrays without pointers: a small one may triple between collections, and a large one grows by a fifth.
func ExpectHeap(bytes int64) {
	const slack = 48 << 20
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(int(min(max(100*slack/max(bytes, 1), 20), 200)))
	}
}
