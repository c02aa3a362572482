package download

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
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
	response, err := http.DefaultClient.Do(request)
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
		return &transientError{refusal, retryAfter(response.Header.Get("Retry-After"))}
	}
	return refusal
}

// retryAfter reads the header of that name, which holds seconds or a date.
func retryAfter(header string) time.Duration {
	if date, err := http.ParseTime(header); err == nil {
		return time.Until(date)
	}
	seconds, _ := strconv.ParseInt(header, 10, 32)
	return time.Duration(seconds) * time.Second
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
