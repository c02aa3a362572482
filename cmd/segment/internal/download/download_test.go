package download

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

var content, model = func() ([]byte, File) {
	data := make([]byte, 100_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data, File{"maker/tiny", "0123456789abcdef", "model.safetensors", int64(len(data)), fmt.Sprintf("%x", sha256.Sum256(data))}
}()

const modelPath = "/maker/tiny/resolve/0123456789abcdef/model.safetensors"

// A hub is a local server, with empty caches to go with it.
type hub struct {
	*httptest.Server
	t        *testing.T
	home     string
	patience patience

	mu       sync.Mutex
	ranges   []string // the Range header of each request
	progress []Progress
}

// newHub answers each request with the next handler, and with the last from then on.
func newHub(t *testing.T, handlers ...http.HandlerFunc) *hub {
	h := &hub{t: t, home: t.TempDir(), patience: patience{retries: 2, firstWait: time.Millisecond, maxWait: 20 * time.Millisecond, silence: time.Minute}}
	h.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h.mu.Lock()
		handler := handlers[min(len(h.ranges), len(handlers)-1)]
		h.ranges = append(h.ranges, r.Header.Get("Range"))
		h.mu.Unlock()
		if !strings.HasSuffix(r.URL.Path, modelPath) {
			handler = http.NotFound
		}
		handler(w, r)
	}))
	t.Cleanup(h.Close)
	for _, name := range []string{"HOME", "USERPROFILE", "LocalAppData"} {
		t.Setenv(name, h.home)
	}
	for _, name := range []string{"XDG_CACHE_HOME", "HF_HOME", "HF_HUB_CACHE", "HUGGINGFACE_HUB_CACHE", "HF_HUB_OFFLINE", "TRANSFORMERS_OFFLINE", "HF_TOKEN"} {
		t.Setenv(name, "")
	}
	t.Setenv("HF_ENDPOINT", h.URL+"/")
	return h
}

func (h *hub) get(ctx context.Context) (string, error) {
	return model.get(ctx, h.patience, func(p Progress) {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.progress = append(h.progress, p)
	})
}

func (h *hub) wantModel() (path string) {
	h.t.Helper()
	path, err := h.get(h.t.Context())
	if got, _ := os.ReadFile(path); err != nil || !bytes.Equal(got, content) {
		h.t.Errorf("got %d bytes at %q, and the error %v", len(got), path, err)
	}
	return path
}

// wantFailure also checks that the error tells the way out, and that nothing got the model's name.
func (h *hub) wantFailure(cause string) {
	h.t.Helper()
	_, err := h.get(h.t.Context())
	for _, want := range []string{cause, h.URL + modelPath, "--model"} {
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			h.t.Errorf("the error %q is not one line with %q", err, want)
		}
	}
	if _, err := os.Stat(ownPath(h.t)); err == nil {
		h.t.Error("a failed download has the model's name")
	}
}

func (h *hub) wantRanges(want ...string) {
	h.t.Helper()
	h.mu.Lock()
	defer h.mu.Unlock()
	if !slices.Equal(h.ranges, want) {
		h.t.Errorf("the requests were for the ranges %q, want %q", h.ranges, want)
	}
}

func (h *hub) said(text string) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.ContainsFunc(h.progress, func(p Progress) bool { return strings.Contains(p.Message, text) })
}

func ownPath(t *testing.T) string {
	path, err := model.cachePath()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func put(t *testing.T, path string, data []byte) {
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, data, 0o666)); err != nil {
		t.Fatal(err)
	}
}

func serving(data []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
	}
}

var whole = serving(content)

func status(code int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
}

// cutAt promises the rest of the file, but sends it only up to the byte end.
func cutAt(end int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		start := 0
		_, _ = fmt.Sscanf(r.Header.Get("Range"), "bytes=%d-", &start)
		w.Header().Set("Content-Length", fmt.Sprint(len(content)-start))
		if start > 0 {
			w.Header().Set("Content-Range", fmt.Sprintf("bytes %d-%d/%d", start, len(content)-1, len(content)))
			w.WriteHeader(http.StatusPartialContent)
		}
		_, _ = w.Write(content[start:end])
		w.(http.Flusher).Flush()
	}
}

func stalled(w http.ResponseWriter, r *http.Request) {
	cutAt(1000)(w, r)
	<-r.Context().Done()
}

func damaged() []byte { return append(slices.Clone(content[1:]), 0) }

func TestItDownloadsOnceAndSaysSoFirst(t *testing.T) {
	h := newHub(t, whole)
	path := h.wantModel()
	first, last := h.progress[0], h.progress[len(h.progress)-1]
	if !strings.Contains(first.Message, "maker/tiny (0 MB") || !strings.HasSuffix(first.Message, path) || first.Done != 0 || last.Done != model.Size {
		t.Errorf("the progress ran from %+v to %+v", first, last)
	}
	h.progress = nil
	if again := h.wantModel(); again != path || !strings.HasPrefix(path, h.home) || h.progress != nil {
		t.Errorf("%s, then %s with progress %v", path, again, h.progress)
	}
	h.wantRanges("")
}

func TestACutConnectionIsResumedForAsLongAsItGetsFurther(t *testing.T) {
	h := newHub(t, cutAt(10), cutAt(20), cutAt(30), cutAt(40), whole)
	h.wantModel()
	h.wantRanges("", "bytes=10-", "bytes=20-", "bytes=30-", "bytes=40-")
}

func TestALaterRunResumes(t *testing.T) {
	h := newHub(t, cutAt(500), cutAt(500), cutAt(500), whole)
	h.wantFailure("the connection was cut")
	h.wantModel()
	h.wantRanges("", "bytes=500-", "bytes=500-", "bytes=500-")
}

func TestServersThatCannotResume(t *testing.T) {
	for name, handler := range map[string]http.HandlerFunc{
		"ignores the range": func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(content) },
		"refuses it":        status(http.StatusRequestedRangeNotSatisfiable),
		"sends another":     func(w http.ResponseWriter, r *http.Request) { r.Header.Set("Range", "bytes=7-"); whole(w, r) },
	} {
		t.Run(name, func(t *testing.T) {
			h := newHub(t, cutAt(500), handler, whole)
			if h.wantModel(); h.said("damaged") {
				t.Error("bytes were stored in the wrong place")
			}
		})
	}
}

func TestADamagedPartIsFetchedAgain(t *testing.T) {
	for _, part := range [][]byte{damaged()[:500], damaged(), slices.Concat(content, content)} {
		h := newHub(t, whole)
		put(t, ownPath(t)+".part", part)
		h.wantModel()
	}
}

func TestSilenceCountsAsACut(t *testing.T) {
	h := newHub(t, stalled, whole)
	h.patience.silence, h.patience.retries = 100*time.Millisecond, 100
	if h.wantModel(); !h.said("sent nothing") {
		t.Errorf("the progress was %v", h.progress)
	}
}

func TestABusyServerIsGivenTheTimeItAsksFor(t *testing.T) {
	for name, value := range map[string]string{"Retry-After": "3600", "RateLimit": `"api";r=9;t=0, "resolvers";r=0;t=55`} {
		h := newHub(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set(name, value)
			w.WriteHeader(http.StatusTooManyRequests)
		}, whole)
		if h.wantModel(); !h.said("429 Too Many Requests; trying again in 20ms") { // the longest wait
			t.Errorf("%s: the progress was %v", name, h.progress)
		}
	}
}

func TestTheTokenDoesNotFollowARedirectToAnotherHost(t *testing.T) {
	sent := make(chan string, 2)
	noting := func(next http.HandlerFunc) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			sent <- r.Header.Get("Authorization")
			next(w, r)
		}
	}
	store := httptest.NewServer(noting(whole))
	defer store.Close()
	h := newHub(t, noting(http.RedirectHandler(store.URL, http.StatusFound).ServeHTTP))
	t.Setenv("HF_TOKEN", "secret\n")
	h.wantModel()
	if toHub, toStore := <-sent, <-sent; toHub != "Bearer secret" || toStore != "" {
		t.Errorf("the endpoint got %q, and the other host %q", toHub, toStore)
	}
}

func TestWaitsDoubleAndThenEnd(t *testing.T) {
	h := newHub(t, status(http.StatusServiceUnavailable))
	h.wantFailure("503 Service Unavailable")
	h.wantRanges("", "", "")
	if !h.said("again in 1ms") || !h.said("again in 2ms") {
		t.Errorf("the progress was %v", h.progress)
	}
}

func TestARedirectIsFollowedWithTheRange(t *testing.T) {
	h := newHub(t, http.RedirectHandler("/store"+modelPath, http.StatusFound).ServeHTTP, whole)
	put(t, ownPath(t)+".part", content[:500])
	h.wantModel()
	h.wantRanges("bytes=500-", "bytes=500-")
}

func TestWhatCannotBeTheModelIsNeitherRetriedNorKept(t *testing.T) {
	for cause, handler := range map[string]http.HandlerFunc{
		"404 Not Found":   http.NotFound,
		"wrong SHA-256":   serving(damaged()),
		"offers 13 bytes": serving([]byte("<html>Sign in")),
		"more than": func(w http.ResponseWriter, _ *http.Request) {
			for err := error(nil); err == nil; {
				_, err = w.Write(content)
			}
		},
	} {
		h := newHub(t, handler)
		h.wantFailure(cause)
		h.wantRanges("")
		if _, err := os.Stat(ownPath(t) + ".part"); err == nil {
			t.Errorf("%s: a part was kept", cause)
		}
	}
}

func TestAnUnwritableCacheIsNamedBeforeAnyRequest(t *testing.T) {
	// A file in the folder's place stops even root, as permissions do not.
	h := newHub(t, whole)
	put(t, filepath.Dir(ownPath(t)), nil)
	h.wantFailure("cannot write to the cache folder " + filepath.Dir(ownPath(t)))
	h.wantRanges()

	h = newHub(t, whole)
	put(t, ownPath(t)+".part/occupied", nil)
	h.wantFailure("cannot write to the cache folder")
	h.wantRanges()
}

func TestOffline(t *testing.T) {
	h := newHub(t, whole)
	t.Setenv("HF_HUB_OFFLINE", "true")
	h.wantFailure("HF_HUB_OFFLINE")
	h.wantRanges()

	t.Setenv("HF_HUB_OFFLINE", "")
	t.Setenv("TRANSFORMERS_OFFLINE", "1")
	h.wantFailure("TRANSFORMERS_OFFLINE")

	t.Setenv("HF_HUB_OFFLINE", "0")
	h.Close()
	h.wantFailure("refused")
}

func TestHuggingFacesCopyIsUsedIfSound(t *testing.T) {
	const repository = "models--maker--tiny/"
	for variable, file := range map[string]string{
		"":               ".cache/huggingface/hub/" + repository + "snapshots/0123456789abcdef/model.safetensors",
		"HF_HOME":        "hub/" + repository + "blobs/" + model.SHA256,
		"HF_HUB_CACHE":   repository + "blobs/" + model.SHA256,
		"XDG_CACHE_HOME": "huggingface/hub/" + repository + "blobs/" + model.SHA256,
	} {
		h := newHub(t, whole)
		if strings.HasPrefix(variable, "HF_") {
			t.Setenv(variable, "${HOME}")
		} else if variable != "" {
			t.Setenv(variable, h.home)
		}
		theirs := filepath.Join(h.home, file)
		put(t, theirs, damaged())
		t.Setenv("HF_HUB_OFFLINE", "1")
		h.wantFailure("HF_HUB_OFFLINE")
		put(t, theirs, content)
		if got := h.wantModel(); got != theirs {
			t.Errorf("%s: got %s, want %s", variable, got, theirs)
		}
	}
}

func TestACopyThatChangedIsReplaced(t *testing.T) {
	h := newHub(t, whole)
	for _, changed := range [][]byte{content[:500], damaged()} {
		h.wantModel()
		put(t, h.wantModel(), changed)
		if err := os.Chtimes(ownPath(t), time.Time{}, time.Now().Add(time.Hour)); err != nil { // The clock may be coarse.
			t.Fatal(err)
		}
	}
	h.wantModel()
	h.wantRanges("", "", "")
}

func TestTwoAtOnceDownloadOnce(t *testing.T) {
	var h *hub
	h = newHub(t, func(w http.ResponseWriter, r *http.Request) {
		for start := time.Now(); !h.said("waiting for another process") && time.Since(start) < 10*time.Second; {
			time.Sleep(time.Millisecond)
		}
		whole(w, r)
	})
	var both sync.WaitGroup
	for range 2 {
		both.Go(func() { h.wantModel() })
	}
	both.Wait()
	h.wantRanges("")
}

func TestCancellingStopsAtOnceAndKeepsThePart(t *testing.T) {
	for _, handler := range []http.HandlerFunc{stalled, cutAt(1000)} {
		h := newHub(t, handler, whole)
		ctx, cancel := context.WithCancel(t.Context())
		_, err := model.get(ctx, patience{retries: 1, firstWait: time.Hour, maxWait: time.Hour, silence: time.Hour}, func(p Progress) {
			if p.Done == 1000 {
				time.AfterFunc(10*time.Millisecond, cancel)
			}
		})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("got the error %v", err)
		}
		h.wantModel()
		h.wantRanges("", "bytes=1000-")
	}
}
