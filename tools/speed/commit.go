package main

import "fmt"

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
				s, err := r.wallSeconds(binary, work.args...)
				if err != nil {
					return err
				}
				seconds = append(seconds, s)
			}
			runs = append(runs, seconds)
		}
		v := columnMedians(runs)
		fmt.Printf("| %s | %s | %s | %.2f |\n", work.name, duration(v[0]), duration(v[1]), v[0]/v[1])
	}
	return nil
}
