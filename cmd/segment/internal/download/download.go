// Package download fetches a model from Hugging Face the first time that it is needed, and finds it ever after.
package download

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// A File is one file of a repository on Hugging Face, at a fixed revision.
type File struct {
	Repository, Revision, Name string
	Size                       int64
	SHA256                     string // in hexadecimal
}

// DINOv2 is the transformer behind --objects.
var DINOv2 = File{
	Repository: "facebook/dinov2-small",
	Revision:   "ed25f3a31f01632728cabb09d1542f84ab7b0056",
	Name:       "model.safetensors",
	Size:       88_249_960,
	SHA256:     "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1",
}

// Progress is news of a download.
type Progress struct {
	// Message, if not empty, is a line for the user: what is fetched and where to, or why it waits.
	Message string
	// Done and Total count the file's bytes.
	Done, Total int64
}

// Get returns the path of the file in this program's cache or Hugging Face's, and downloads it if neither has it.
// Only then does it call report, on the caller's goroutine, and the first time with a Message.
//
// It honours HF_ENDPOINT, HF_TOKEN, HF_HUB_OFFLINE, TRANSFORMERS_OFFLINE and the proxy variables. Several processes may call it at once.
func (f File) Get(ctx context.Context, report func(Progress)) (path string, err error) {
	return f.get(ctx, usualPatience, report)
}

func (f File) get(ctx context.Context, p patience, report func(Progress)) (string, error) {
	if path, found := f.Find(); found {
		return path, nil
	}
	address, err := f.address()
	if err != nil {
		return "", err
	}
	t := transfer{File: f, patience: p, address: address, report: report}
	if variable := offlineVariable(); variable != "" {
		err = errors.New(variable + " forbids it")
	} else if t.path, err = f.cachePath(); err == nil {
		err = t.runAlone(ctx)
	}
	switch {
	case err == nil:
		return t.path, nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	}
	return "", fmt.Errorf("cannot download the model: %w; get %s another way, and name it with --model", err, address.Redacted())
}

func (f File) address() (*url.URL, error) {
	endpoint := os.Getenv("HF_ENDPOINT")
	if endpoint == "" {
		endpoint = "https://huggingface.co"
	}
	base, err := url.Parse(endpoint)
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" {
		return nil, errors.New("cannot download the model: HF_ENDPOINT must be an address that starts with https:// or http://")
	}
	return base.JoinPath(f.Repository, "resolve", f.Revision, f.Name), nil
}

// offlineVariable returns the variable that forbids downloads, or "". The first that is set decides.
func offlineVariable() string {
	name := "HF_HUB_OFFLINE"
	if os.Getenv(name) == "" {
		name = "TRANSFORMERS_OFFLINE"
	}
	if slices.Contains([]string{"1", "ON", "YES", "TRUE"}, strings.ToUpper(os.Getenv(name))) {
		return name
	}
	return ""
}

// runAlone downloads the file while no other process does, unless one has done so meanwhile.
func (t *transfer) runAlone(ctx context.Context) error {
	if err := os.MkdirAll(filepath.Dir(t.path), 0o777); err != nil {
		return unwritable(t.path, err)
	}
	const poll = 100 * time.Millisecond
	lock := flock.New(t.path+".lock", flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR)) // NFS locks only what is open for writing.
	defer lock.Close()
	locked, err := lock.TryLock()
	if err == nil && !locked {
		t.tell("waiting for another process to download the model to " + t.path)
		_, err = lock.TryLockContext(ctx, poll)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if t.IsAt(t.path) {
		return nil
	}
	partial := t.path + ".part"
	if err != nil { // Some network file systems have no locks. There each process downloads for itself.
		partial = fmt.Sprintf("%s.%s.part", t.path, rand.Text())
		defer os.Remove(partial)
	}
	return t.run(ctx, partial)
}

func unwritable(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write to the cache folder %s: %w", filepath.Dir(path), err)
}
