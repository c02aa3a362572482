package download

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"time"
)

// patience says how long a transfer keeps trying.
type patience struct {
	retries            int           // in a row, without getting any further
	firstWait, maxWait time.Duration // the wait doubles with each of them
	silence            time.Duration // after which a connection counts as broken
}

// Hugging Face counts requests over five minutes.
var usualPatience = patience{retries: 4, firstWait: 500 * time.Millisecond, maxWait: 6 * time.Minute, silence: 30 * time.Second}

var errChecksum = errors.New("what the server sent has the wrong SHA-256 checksum, and was deleted")

// A transfer is one download under way.
type transfer struct {
	File
	patience
	address *url.URL
	path    string // the file's name once it is whole
	report  func(Progress)

	partial *os.File
	done    int64 // the size of partial
	resumed bool  // some of those bytes came before the latest response
}

func (t *transfer) tell(message string) {
	t.report(Progress{Message: message, Done: t.done, Total: t.Size})
}

// run completes the file at the path partial, and renames it. What has come stays there if it fails, to be resumed.
func (t *transfer) run(ctx context.Context, partial string) (err error) {
	if t.partial, err = os.OpenFile(partial, os.O_WRONLY|os.O_CREATE, 0o666); err != nil {
		return unwritable(t.path, err)
	}
	defer func() {
		if t.partial.Close(); t.done == 0 {
			os.Remove(partial)
		}
	}()
	if t.done, err = t.partial.Seek(0, io.SeekEnd); err != nil {
		return unwritable(t.path, err)
	}
	t.tell(fmt.Sprintf("downloading the model %s (%.0f MB, once) from %s to %s", t.Repository, float64(t.Size)/1e6, t.address.Host, t.path))

	t.resumed = t.done > 0
	if err = t.complete(ctx); errors.Is(err, errChecksum) && t.resumed {
		t.tell("the resumed download is damaged; starting again")
		err = t.complete(ctx)
	}
	if err != nil {
		return err
	}
	if err = errors.Join(t.partial.Sync(), t.partial.Close()); err == nil {
		err = os.Rename(partial, t.path)
	}
	if err != nil {
		return unwritable(t.path, err)
	}
	return nil
}

// complete asks for the rest of the file until all is there, and checks it.
func (t *transfer) complete(ctx context.Context) error {
	failures, furthest := 0, t.done
	for t.done < t.Size {
		err := t.request(ctx)
		if err == nil {
			break
		}
		if t.done > furthest {
			failures, furthest = 0, t.done
		}
		transient, ok := errors.AsType[*transientError](err)
		if !ok || ctx.Err() != nil || failures == t.retries {
			return err
		}
		wait := min(max(t.firstWait<<failures, transient.retryAfter), t.maxWait)
		failures++
		t.tell(fmt.Sprintf("%v; trying again in %v", err, wait.Round(time.Millisecond)))
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	if !t.matches(t.partial.Name()) {
		return t.discard(errChecksum)
	}
	return nil
}

// discard empties the partial file, and returns why, which may be nil.
func (t *transfer) discard(why error) error {
	if err := t.partial.Truncate(0); err != nil {
		return unwritable(t.path, err)
	}
	t.done = 0
	return why
}

// store adds data to the partial file.
func (t *transfer) store(data []byte) error {
	if int64(len(data)) > t.Size-t.done {
		return t.discard(fmt.Errorf("the server sent more than the model's %d bytes", t.Size))
	}
	n, err := t.partial.WriteAt(data, t.done)
	if t.done += int64(n); err != nil {
		return unwritable(t.path, err)
	}
	t.tell("")
	return nil
}
