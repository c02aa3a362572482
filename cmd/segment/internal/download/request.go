package download

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A transientError is a failure that another try may not meet.
type transientError struct {
	error
	retryAfter time.Duration // as the server asks; 0 if it does not say
}

var errCut = errors.New("the connection was cut")

// request asks once for the bytes that are missing, and stores those that come.
func (t *transfer) request(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(t.silence, func() { cancel(fmt.Errorf("the server sent nothing for %v", t.silence)) })
	defer silence.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, t.address.String(), nil)
	if err != nil {
		return err
	}
	request.Header.Set("User-Agent", "spectralseg")
	request.Header.Set("Accept-Encoding", "identity") // Ranges must count the file's own bytes.
	if t.done > 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d-", t.done))
	}
	response, err := (&http.Client{Transport: authorizer{t.address}}).Do(request)
	if err != nil {
		return networkError(ctx, err)
	}
	defer response.Body.Close()
	if err := t.accept(response); err != nil {
		return err
	}
	t.resumed = t.done > 0
	for buffer := make([]byte, 256<<10); ; {
		n, readErr := response.Body.Read(buffer)
		if n > 0 {
			silence.Reset(t.silence)
			if err := t.store(buffer[:n]); err != nil {
				return err
			}
		}
		switch {
		case readErr == nil:
		case t.done == t.Size:
			return nil
		default:
			return networkError(ctx, readErr)
		}
	}
}

// accept returns nil if the body of the response continues the partial file, which it may empty to that end.
func (t *transfer) accept(response *http.Response) error {
	code := response.StatusCode
	refusal := fmt.Errorf("the server answered %s", strings.TrimSpace(fmt.Sprint(code, " ", http.StatusText(code))))
	switch {
	case code == http.StatusOK && response.ContentLength >= 0 && response.ContentLength != t.Size:
		return fmt.Errorf("the server offers %d bytes in place of the model's %d", response.ContentLength, t.Size)
	case code == http.StatusOK:
		return t.discard(nil)
	case code == http.StatusPartialContent && strings.HasPrefix(response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", t.done)):
		return nil
	case code == http.StatusPartialContent || code == http.StatusRequestedRangeNotSatisfiable:
		return t.discard(&transientError{error: errors.New("the server cannot resume")})
	case code == http.StatusTooManyRequests || code == http.StatusRequestTimeout || code >= http.StatusInternalServerError:
		return &transientError{refusal, retryAfter(response.Header)}
	case (code == http.StatusUnauthorized || code == http.StatusForbidden) && token() != "":
		return fmt.Errorf("%w, perhaps because of HF_TOKEN", refusal)
	}
	return refusal
}

// exhausted matches a RateLimit header, such as "api";r=0;t=55, when no requests remain for so many seconds.
var exhausted = regexp.MustCompile(`\br\s*=\s*0\s*;\s*t\s*=\s*(\d+)`)

// retryAfter reads RateLimit, or else Retry-After, which holds seconds or a date.
func retryAfter(header http.Header) time.Duration {
	text := header.Get("Retry-After")
	if match := exhausted.FindStringSubmatch(strings.Join(header.Values("RateLimit"), ",")); match != nil {
		text = match[1]
	}
	if date, err := http.ParseTime(text); err == nil {
		return time.Until(date)
	}
	seconds, _ := strconv.ParseInt(text, 10, 32)
	return time.Duration(seconds) * time.Second
}

func token() string { return strings.TrimSpace(os.Getenv("HF_TOKEN")) }

// An authorizer adds the token to each request for the endpoint itself. A header that the client carried through
// redirects would also reach its subdomains and its other ports.
type authorizer struct{ endpoint *url.URL }

func (a authorizer) RoundTrip(r *http.Request) (*http.Response, error) {
	if token() != "" && r.URL.Scheme == a.endpoint.Scheme && r.URL.Host == a.endpoint.Host && r.Header.Get("Authorization") == "" {
		r = r.Clone(r.Context())
		r.Header.Set("Authorization", "Bearer "+token())
	}
	return http.DefaultTransport.RoundTrip(r)
}

func networkError(ctx context.Context, err error) error {
	if urlErr, ok := errors.AsType[*url.Error](err); ok {
		err = urlErr.Err // After a redirect its address is long, and signed.
	}
	switch {
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		err = errCut
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return err
	}
	return &transientError{error: err}
}
