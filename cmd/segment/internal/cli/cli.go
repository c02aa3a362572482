// Package cli holds what all commands share: their errors, and the wording of messages.
package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// ExplainFlagError makes a usage error of a flag that could not be parsed, in words that do not mention strconv.
func ExplainFlagError(_ *cobra.Command, err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok || !errors.As(err, new(*strconv.NumError)) {
		return UsageError{err}
	}
	flag := invalid.GetFlag()
	name := "--" + flag.Name
	if flag.Shorthand != "" {
		name = "-" + flag.Shorthand
	}
	if errors.Is(err, strconv.ErrRange) {
		return Usagef("%s %s is out of range", name, invalid.GetValue())
	}
	wanted := "a whole number"
	switch flag.Value.Type() {
	case "counts":
		if strings.Contains(invalid.GetValue(), ",") {
			wanted = "whole numbers with commas between"
		}
	case "float64":
		wanted = "a number"
	case "uint64":
		wanted = "a whole number from 0 up"
	case "bool":
		wanted = "true or false"
	}
	return Usagef("%s takes %s, not %q", name, wanted, invalid.GetValue())
}

func CompleteWith(cmd *cobra.Command, flag string, choices []string) {
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// OrList joins two or more words as in "a, b or c".
func OrList(words []string) string {
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

func MakeFolder(dir string) error {
	err := os.MkdirAll(dir, 0o777)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot make the folder %s: %w", dir, pathErr.Err)
	}
	return err
}

// Version returns the module's version, which the go command takes from the tag or commit it builds.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
