package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
)

// ErrReported ends a command with exit code 1 after it has itself told the user what failed.
var ErrReported = errors.New("some inputs failed")

// A UsageError is a fault in the command line. It ends a command with exit code 2.
type UsageError struct{ error }

func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// UsageArgs makes the complaints of one of cobra's argument checks usage errors.
func UsageArgs(check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if err := check(cmd, args); err != nil {
			return UsageError{err}
		}
		return nil
	}
}

// OneLine spells out control characters, so that a file's name can neither break a message nor steer the terminal.
func OneLine(s string) string {
	var line strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) {
			line.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			line.WriteRune(r)
		}
	}
	return line.String()
}

func (e UsageError) Unwrap() error { return e.error }

// Usage marks err as a fault in the command line.
func Usage(err error) error { return UsageError{err} }
