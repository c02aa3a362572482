// Package crash keeps a bug that one picture brings out from ending the work on the others.
package crash

import (
	"fmt"
	"strings"
)

// Catch calls work, and returns its panic, if any, as an error of one line.
func Catch(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			cause, _, _ := strings.Cut(fmt.Sprint(value), "\n")
			err = fmt.Errorf("internal error, which is a bug in this program: %s", cause)
		}
	}()
	return work()
}
