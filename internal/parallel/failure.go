package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// A failure is how a piece of work ended, if not by returning.
type failure struct {
	value any // of the panic; nil for runtime.Goexit
}

// newFailure must be called while the failing goroutine unwinds. The value of a deliberate panic stays as it is.
func newFailure(recovered any) *failure {
	if err, ok := recovered.(runtime.Error); ok {
		if _, traced := err.(*tracedError); !traced {
			recovered = &tracedError{err, debug.Stack()}
		}
	}
	return &failure{recovered}
}

// resume makes the calling goroutine fail in the same way.
func (f *failure) resume() {
	if f.value == nil {
		runtime.Goexit()
	}
	panic(f.value)
}

// A tracedError is a [runtime.Error] with the stack on which it arose, since "index out of range" alone leads nowhere.
type tracedError struct {
	cause runtime.Error
	stack []byte
}

func (e *tracedError) Error() string { return fmt.Sprintf("%v\n\n%s", e.cause, e.stack) }
func (e *tracedError) Unwrap() error { return e.cause }
func (e *tracedError) RuntimeError() {}
