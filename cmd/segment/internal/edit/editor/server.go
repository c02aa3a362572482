package editor

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"path"
	"strconv"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
)

// mostRequestBytes bounds every request but one that brings a file of edits.
const mostRequestBytes = 1 << 20

//go:embed page/*.html page/*.css page/*.js page/*.svg
var page embed.FS

// pageTypes does not leave the types to the system, which on Windows may call a script plain text.
var pageTypes = map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

// A Server is one run of the editor.
type Server struct {
	guard *guard
	shelf *shelf
}

// New returns a server that will listen at address, until ctx is done.
func New(ctx context.Context, c Config, address net.Addr) *Server {
	s := &Server{shelf: newShelf(ctx, c)}
	mux := http.NewServeMux()
	mux.Handle("GET /{$}", handler(servePage))
	mux.Handle("GET /{file}", handler(servePage))
	mux.Handle("GET /api/session", answer(func(*http.Request) (any, error) { return newSessionView(c), nil }))
	mux.Handle("GET /api/model", answer(func(*http.Request) (any, error) {
		return statusView{s.shelf.model.status(), s.shelf.classifying.Load()}, nil
	}))
	mux.Handle("GET /api/folder", answer(func(*http.Request) (any, error) { return s.shelf.folderView(), nil }))
	mux.Handle("POST /api/folder", answer(func(r *http.Request) (any, error) {
		var request saveRequest
		if err := decode(r, mostRequestBytes, &request); err != nil {
			return nil, err
		}
		return s.shelf.classifyAll(request)
	}))
	mux.Handle("POST /api/model", answer(func(r *http.Request) (any, error) {
		_, err := s.shelf.model.get(r.Context())
		return s.shelf.model.status(), err
	}))
	mux.Handle("GET /api/pictures/{n}", s.onDocument(func(d *document, _ *http.Request) (any, error) { return d.firstView() }))
	mux.Handle("GET /api/pictures/{n}/picture.png", handler(s.servePicture))
	mux.Handle("GET /api/pictures/{n}/thumbnail.png", handler(s.serveThumbnail))
	mux.Handle("GET /api/pictures/{n}/eigenvectors", s.onDocument(func(d *document, _ *http.Request) (any, error) { return d.eigenvectors() }))
	mux.Handle("POST /api/pictures/{n}/actions", change(s, mostRequestBytes, (*document).act))
	mux.Handle("POST /api/pictures/{n}/save", change(s, mostRequestBytes, (*document).save))
	mux.Handle("POST /api/pictures/{n}/cutout", change(s, mostRequestBytes, (*document).saveCutout))
	mux.Handle("POST /api/pictures/{n}/load", change(s, edits.MostBytes, (*document).load))
	mux.Handle("POST /api/pictures/{n}/discard", change(s, mostRequestBytes, (*document).discard))
	s.guard = newGuard(address, mux)
	return s
}

// Address returns the page's address, which holds the token.
func (s *Server) Address() string { return s.guard.url(s.guard.token) }

// Serve answers requests until the server's context is done, and returns why it stopped.
func (s *Server) Serve(listener net.Listener) error {
	server := &http.Server{Handler: s.guard, ReadHeaderTimeout: 10 * time.Second, MaxHeaderBytes: 256 << 10}
	defer context.AfterFunc(s.shelf.ctx, func() { server.Close() })()
	go func() { _, _ = s.shelf.open(0) }() // while the browser starts; the page is told of any failure
	err := server.Serve(listener)
	for _, message := range s.shelf.rescue() {
		s.shelf.Tell(message)
	}
	return err
}

// A refusal is an error that is the request's fault.
type refusal struct {
	error
	status int
}

func (r refusal) Unwrap() error { return r.error }

func refuse(status int, format string, args ...any) error {
	return refusal{fmt.Errorf(format, args...), status}
}

// A handler's error is sent as plain text, which the page shows.
type handler func(http.ResponseWriter, *http.Request) error

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	err := crash.Catch(func() error { return h(w, r) })
	if refused, ok := errors.AsType[refusal](err); ok {
		http.Error(w, advice.Message(err), refused.status)
	} else if err != nil {
		http.Error(w, advice.Message(err), http.StatusInternalServerError)
	}
}

func answer(find func(*http.Request) (any, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		value, err := find(r)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", "application/json")
		return json.NewEncoder(w).Encode(value)
	}
}

func servePage(w http.ResponseWriter, r *http.Request) error {
	name := r.PathValue("file")
	if name == "" {
		name = "index.html"
	}
	content, err := page.ReadFile("page/" + name)
	if err != nil {
		return refuse(http.StatusNotFound, "the editor has no such file")
	}
	w.Header().Set("Content-Type", pageTypes[path.Ext(name)]+"; charset=utf-8")
	_, err = w.Write(content)
	return err
}

func (s *Server) index(r *http.Request) (int, error) {
	n, err := strconv.Atoi(r.PathValue("n"))
	if err != nil || n < 1 || n > len(s.shelf.Inputs) {
		return 0, refuse(http.StatusNotFound, "the editor was given no such picture")
	}
	return n - 1, nil
}

func (s *Server) document(r *http.Request) (*document, error) {
	index, err := s.index(r)
	if err != nil {
		return nil, err
	}
	return s.shelf.open(index)
}

func (s *Server) servePicture(w http.ResponseWriter, r *http.Request) error {
	d, err := s.document(r)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "image/png")
	return d.writePicture(w)
}

// onDocument answers with a document all to itself.
func (s *Server) onDocument(find func(*document, *http.Request) (any, error)) handler {
	return answer(func(r *http.Request) (any, error) {
		d, err := s.document(r)
		if err != nil {
			return nil, err
		}
		d.mu.Lock()
		defer d.mu.Unlock()
		return find(d, r)
	})
}

// change answers a request to change a document. The request names the revision that its page shows, so that neither
// a second tab nor a repeat after a lost answer can act on a mask that the user has not seen.
func change[Request any](s *Server, limit int64, apply func(*document, context.Context, Request) (view, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		var request Request
		if err := decode(r, limit, &request); err != nil {
			return err
		}
		revision, err := strconv.ParseInt(r.URL.Query().Get("revision"), 10, 64)
		if err != nil {
			return refuse(http.StatusBadRequest, "the request names no revision")
		}
		return s.onDocument(func(d *document, r *http.Request) (any, error) {
			if revision != d.revision {
				return nil, refuse(http.StatusConflict, "the mask has changed meanwhile, perhaps in another tab")
			}
			tab := r.URL.Query().Get("tab")
			v, err := apply(d, context.WithValue(r.Context(), tabKey{}, tab), request)
			if d.revision != revision {
				d.author = tab
			}
			return v, err
		})(w, r)
	}
}

type tabKey struct{}

// tabOf returns the name that the page which sent a change has given itself.
func tabOf(ctx context.Context) any { return ctx.Value(tabKey{}) }

// A fileContent is a request that is taken as it comes.
type fileContent []byte

func decode(r *http.Request, limit int64, request any) error {
	tooLarge := refuse(http.StatusRequestEntityTooLarge, "the request is larger than %d MB", limit>>20)
	if r.ContentLength > limit {
		return tooLarge
	}
	body, err := io.ReadAll(http.MaxBytesReader(nil, r.Body, limit))
	if errors.As(err, new(*http.MaxBytesError)) {
		return tooLarge
	} else if err != nil {
		return err
	}
	if content, isFile := request.(*fileContent); isFile {
		*content = body
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(request); err == nil {
		if _, err = decoder.Token(); errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = errors.New("more follows its end")
		}
	}
	return refuse(http.StatusBadRequest, "the request is malformed: %w", err)
}
