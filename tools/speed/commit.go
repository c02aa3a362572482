package main

import (
	"fmt"
	"os/exec"
	"time"
)

// printAgainstCommit times the default on all the pictures, by turns with the command as it was at a commit.
func (r *runner) printAgainstCommit(commit string) error {
	then, err := r.BuildCommit(commit)
	if err != nil {
		return err
	}
	fmt.Printf("| work | now | at %s | ratio |\n|---|--:|--:|--:|\n", commit)
	for _, work := range []struct {
		name string
		args []string
	}{
		{"All the pictures", r.pictures},
		{"All the pictures, `-j 1`", append([]string{"-j", "1"}, r.pictures...)},
		{"The first, as a whole process", r.pictures[:1]},
	} {
		var runs [][]float64
		for range r.repeat {
			var seconds []float64
			for _, binary := range []string{r.Path("segment"), then} {
				start := time.Now()
				if output, err := exec.Command(binary, append([]string{"-o", r.Path("out")}, work.args...)...).CombinedOutput(); err != nil {
					return fmt.Errorf("%s: %w\n%s", binary, err, output)
				}
				seconds = append(seconds, time.Since(start).Seconds())
			}
			runs = append(runs, seconds)
		}
		v := columnMedians(runs)
		fmt.Printf("| %s | %s | %s | %.2f |\n", work.name, duration(v[0]), duration(v[1]), v[0]/v[1])
	}
	return nil
}
