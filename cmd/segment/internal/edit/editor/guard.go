package editor

import (
	"crypto/rand"
	"crypto/subtle"
	"net"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync/atomic"
)

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// A guard lets in the requests of the editor's own page, and no others.
//
// The token is the first part of every path. A cookie would also go to any other server on this machine.
type guard struct {
	hosts []string // the first is the printed one
	token string
	// ticket leads to the token, once. The browser is started with it, since other users can read a command line.
	ticket string
	spent  atomic.Bool
	next   http.Handler
}

func newGuard(address net.Addr, next http.Handler) *guard {
	_, port, _ := net.SplitHostPort(address.String())
	g := &guard{token: rand.Text(), ticket: rand.Text(), next: next}
	for _, host := range []string{address.String(), "localhost:" + port} {
		g.hosts = append(g.hosts, strings.TrimSuffix(host, ":80")) // as browsers write it
	}
	return g
}

func (g *guard) url(secret string) string { return "http://" + g.hosts[0] + "/" + secret + "/" }

func (g *guard) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	for name, value := range map[string]string{
		"Content-Security-Policy": contentPolicy, "Cross-Origin-Resource-Policy": "same-origin", "Cache-Control": "no-store",
		"Referrer-Policy": "same-origin", "X-Content-Type-Options": "nosniff",
	} {
		w.Header().Set(name, value)
	}
	secret, rest, hasSlash := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	is := func(known string) bool { return subtle.ConstantTimeCompare([]byte(secret), []byte(known)) == 1 }
	switch origin := r.Header.Get("Origin"); {
	case !slices.Contains(g.hosts, r.Host): // Another site's name may have been pointed at this machine.
		http.Error(w, "The editor answers only at the address that it printed.", http.StatusForbidden)
	case origin != "" && origin != "http://"+r.Host:
		http.Error(w, "The editor answers only its own page.", http.StatusForbidden)
	case is(g.ticket) && r.Method == http.MethodGet && !g.spent.Swap(true), is(g.token) && !hasSlash:
		http.Redirect(w, r, "/"+g.token+"/", http.StatusSeeOther)
	case !is(g.token):
		http.Error(w, "This address lacks the editor's token. Open the whole address that `segment edit` printed.", http.StatusForbidden)
	case path.Clean("/"+rest) != "/"+rest:
		http.NotFound(w, r)
	default:
		http.StripPrefix("/"+g.token, g.next).ServeHTTP(w, r)
	}
}
