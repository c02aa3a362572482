package download

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// cachePath returns where a download goes.
func (f File) cachePath() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder: %w", err)
	}
	return filepath.Join(cache, "spectralseg", fmt.Sprintf("%s-%.8s", path.Base(f.Repository), f.Revision), f.Name), nil
}

// hubCache returns the folder in which Hugging Face's own libraries keep their downloads, or "".
func hubCache() string {
	home, _ := os.UserHomeDir()
	under := func(dir string, names ...string) string {
		if rest, found := strings.CutPrefix(dir, "~/"); found {
			dir = filepath.Join(home, rest)
		}
		// As in Python's expandvars, a variable that is not set stays as it is written.
		dir = os.Expand(dir, func(name string) string { return cmp.Or(os.Getenv(name), "$"+name) })
		if dir == "" {
			return ""
		}
		return filepath.Join(dir, filepath.Join(names...))
	}
	return cmp.Or(
		under(os.Getenv("HF_HUB_CACHE")), under(os.Getenv("HUGGINGFACE_HUB_CACHE")), under(os.Getenv("HF_HOME"), "hub"),
		under(os.Getenv("XDG_CACHE_HOME"), "huggingface", "hub"), under(home, ".cache", "huggingface", "hub"))
}

// Find returns the path of a sound copy that is already on this machine.
func (f File) Find() (path string, found bool) {
	if own, err := f.cachePath(); err == nil && f.IsAt(own) {
		return own, true
	}
	if hub := hubCache(); hub != "" {
		repository := filepath.Join(hub, "models--"+strings.ReplaceAll(f.Repository, "/", "--"))
		// The blob serves when another revision brought the same file.
		for _, path := range []string{filepath.Join(repository, "snapshots", f.Revision, f.Name), filepath.Join(repository, "blobs", f.SHA256)} {
			if f.IsAt(path) {
				return path, true
			}
		}
	}
	return "", false
}

// IsAt reports whether path holds the file. Hashing it would add much to every short run, so a copy that has passed
// is noted in the cache, if that can be written, and trusted until it changes.
func (f File) IsAt(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() != f.Size {
		return false
	}
	own, noCache := f.cachePath()
	notePath, note := fmt.Sprintf("%s.%.4x.checked", own, sha256.Sum256([]byte(path))), fmt.Sprintln(f.SHA256, info.ModTime().UnixNano(), path)
	if noted, _ := os.ReadFile(notePath); noCache == nil && string(noted) == note {
		return true
	}
	if !f.matches(path) {
		return false
	}
	if noCache == nil && os.MkdirAll(filepath.Dir(own), 0o777) == nil {
		_ = os.WriteFile(notePath, []byte(note), 0o666)
	}
	return true
}

// matches reports whether the file at path has the right checksum.
func (f File) matches(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return err == nil && hex.EncodeToString(hash.Sum(nil)) == f.SHA256
}
