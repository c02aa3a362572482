package download

import (
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"testing"
)

// A local disk locks any open file, so the test asks the kernel how this one was opened.
func TestTheLockIsOpenForWritingAsNFSNeeds(t *testing.T) {
	modes := make(chan fs.FileMode, 1)
	h := newHub(t, func(w http.ResponseWriter, r *http.Request) {
		links, _ := filepath.Glob("/proc/self/fd/*")
		for _, link := range links {
			if target, _ := os.Readlink(link); filepath.Ext(target) == ".lock" {
				info, _ := os.Lstat(link)
				modes <- info.Mode()
			}
		}
		close(modes)
		whole(w, r)
	})
	if h.wantModel(); <-modes&0o200 == 0 {
		t.Error("it is not")
	}
}
