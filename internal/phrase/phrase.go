// Package phrase words the counts that the methods, the command and the report all tell the user.
package phrase

import "fmt"

// Count gives a number of things, such as "1 segment" or "2 segments".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Shortfall is the note for a mask with fewer segments than asked.
func Shortfall(got, asked int, why string) string {
	return fmt.Sprintf("only %s instead of %d: %s", Count(got, "segment"), asked, why)
}
