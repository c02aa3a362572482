// Package fault makes the libraries' errors, so that each names one package and the command can leave that out.
package fault

import (
	"errors"
	"fmt"
	"strings"
)

// An Error is a cause with the name of the package that reports it.
type Error struct {
	Package string
	Err     error
}

// In returns an error of the named package, formatted as by fmt.Errorf.
func In(pkg, format string, args ...any) error { return &Error{pkg, fmt.Errorf(format, args...)} }

func (e *Error) Error() string { return e.Package + ": " + Message(e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// Message returns the text of err without the name of any package.
func Message(err error) string {
	if inner, ok := errors.AsType[*Error](err); ok {
		return strings.Replace(err.Error(), inner.Error(), Message(inner.Err), 1)
	}
	return err.Error()
}
