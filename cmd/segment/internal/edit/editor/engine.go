package editor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/segment"
)

// mostSegments is the highest k that the page can ask for.
const mostSegments = 2000

// An engine makes the automatic results of one picture, with or without the transformer.
type engine struct {
	ctx      context.Context
	method   string
	settings method.Settings
	image    image.Image
	analysis *segment.Analysis // Even a baseline's mask is corrected on the graph.
	evidence segment.Result    // the graph and its eigenvectors

	mu   sync.Mutex
	cuts map[int]func() (cut, error) // by k

	preparing atomic.Int64 // the k that lookAhead took up last
}

type cut struct {
	labels     edits.Map
	segments   int
	background []int
	notes      []string
}

func newCut(r *segment.Result) cut {
	labels := edits.Compress(r.Mask)
	return cut{labels, len(edits.New(labels).Segments), r.Background, r.Notes}
}

func newEngine(ctx context.Context, name string, img image.Image, s method.Settings) (*engine, error) {
	analysis, err := method.Analyze(ctx, name, img, s)
	if err != nil {
		return nil, err
	}
	whole, err := analysis.Cut(ctx, segment.CutOptions{K: 1})
	if err != nil {
		return nil, err
	}
	e := &engine{ctx: ctx, method: name, settings: s, image: img, analysis: analysis}
	e.evidence = segment.Result{Graph: whole.Graph, Eigenvalues: whole.Eigenvalues, Eigenvectors: whole.Eigenvectors, Embedding: whole.Embedding, Clusters: whole.Clusters}
	one := newCut(whole)
	e.cuts = map[int]func() (cut, error){1: func() (cut, error) { return one, nil }}
	return e, nil
}

// cut returns the result for k segments. For 0 that is what the flags give without -k.
func (e *engine) cut(k int) (cut, error) {
	for {
		c, err := e.shared(e.ctx, k)
		if err == nil {
			return c, nil
		}
		if abandoned := errors.Is(err, context.Canceled) && e.ctx.Err() == nil; !abandoned {
			return c, err
		}
	}
}

// shared joins the work on a cut, or else starts it under ctx. Only a success is kept.
func (e *engine) shared(ctx context.Context, k int) (cut, error) {
	const mostKept = 64
	e.mu.Lock()
	if e.cuts[k] == nil {
		if len(e.cuts) == mostKept {
			e.cuts = map[int]func() (cut, error){1: e.cuts[1]}
		}
		e.cuts[k] = sync.OnceValues(func() (cut, error) {
			c, err := e.compute(ctx, k)
			if err != nil {
				e.mu.Lock()
				defer e.mu.Unlock()
				delete(e.cuts, k)
			}
			return c, err
		})
	}
	result := e.cuts[k]
	e.mu.Unlock()
	return result()
}

func (e *engine) compute(ctx context.Context, k int) (cut, error) {
	var (
		result *segment.Result
		err    error
	)
	if s := withCount(e.settings, k); method.HasGraph(e.method) {
		result, err = method.Cut(ctx, e.method, e.analysis, s)
	} else {
		result, err = method.Run(ctx, e.method, e.image, s)
	}
	if err != nil {
		return cut{}, err
	}
	return newCut(result), nil
}

// withCount lets k, unless it is 0, overrule the other settings that decide the number of segments.
func withCount(s method.Settings, k int) method.Settings {
	if s.K = k; k > 0 {
		s.Detail, s.Markers = nil, nil
	}
	return s
}

// recut lays a cut under the corrections in s, such that the mask has about the wanted number of segments, the locked ones
// included. For 0 the method chooses.
func (e *engine) recut(s edits.State, wanted int) (best outcome, err error) {
	const attempts = 8
	k, locked := wanted, slices.ContainsFunc(s.Segments, func(s edits.Segment) bool { return s.Locked })
	miss := func(o outcome) int { return max(len(o.Segments)-wanted, wanted-len(o.Segments)) }
	tooFew, tooMany := 0, mostSegments+1 // bracket the k that gives it
	for try := 0; try == 0 || try < attempts && tooFew < k && k < tooMany; try++ {
		c, err := e.cut(k)
		if err != nil {
			return best, err
		}
		s.K = k
		o := outcome{State: s.Recut(c.labels).MarkBackground(c.labels, c.background), notes: c.notes}
		// Of two that miss alike, a step of the slider wants the one that moves.
		if try == 0 || miss(o) < miss(best) || miss(o) == miss(best) && len(best.Segments) == len(s.Segments) {
			best = o
		}
		if wanted == 0 || !locked || miss(o) == 0 {
			break
		} else if len(o.Segments) > wanted || c.segments < k {
			tooMany = k
		} else {
			tooFew = k
		}
		if k += (wanted - len(o.Segments)) << try; k <= tooFew || k >= tooMany {
			k = (tooFew + tooMany) / 2
		}
	}
	if locked && wanted > 0 && miss(best) > 0 && len(best.notes) == 0 {
		best.notes = []string{fmt.Sprintf("the locked segments leave no cut with %d; unlock some to let them change", wanted)}
	}
	return best, nil
}

// lookAhead prepares the cuts that a slider at k reaches next, until ctx is done.
func (e *engine) lookAhead(ctx context.Context, k int) {
	for _, step := range []int{1, -1, 2, -2, 3, -3} {
		if next := k + step; next > 1 && next <= mostSegments && method.HasGraph(e.method) && ctx.Err() == nil {
			e.preparing.Store(int64(next))
			_ = crash.Catch(func() error { // A failure is told when that cut is asked for.
				_, err := e.shared(ctx, next)
				return err
			})
		}
	}
}

// claim returns label 1 at the pixels that go to the target along with a stroke. What was painted stays.
func (e *engine) claim(ctx context.Context, s edits.State, stroke edits.Stroke, target uint16) (edits.Map, error) {
	// The rim of a wide brush often strays over an outline. It is painted, but nothing spreads from it.
	stroke.Radius /= 2
	strokes := stroke.Area(s.Mask.Width(), len(s.Mask)).Combine(s.Painted, func(inside, painted uint16) uint16 {
		return cmp.Or(inside*target, min(painted, 1)*(target%2+1)) // any label but the target
	})
	corrected, err := e.analysis.Correct(ctx, s.Mask.Mask(), strokes.Mask(), target)
	if err != nil {
		return nil, err
	}
	return edits.Compress(corrected).Combine(s.Mask, func(now, before uint16) uint16 { return min(now^before, 1) }), nil
}
