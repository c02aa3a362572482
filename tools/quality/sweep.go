package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/spectralseg/spectralseg/tools/internal/peers"
)

// builds returns for each value of a sweep, FILE:NAME=VALUE,VALUE..., the flags that build the command with that value
// for the constant. The file itself stays as it is.
func builds(folder peers.Folder, sweep string) (names []string, flags [][]string, err error) {
	if sweep == "" {
		return []string{""}, [][]string{nil}, nil
	}
	path, assignment, _ := strings.Cut(sweep, ":")
	name, values, _ := strings.Cut(assignment, "=")
	source, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	constant := regexp.MustCompile(`(?m)^((?:\s|const)*` + regexp.QuoteMeta(name) + ` += )[-0-9._e]+`)
	if len(constant.FindAll(source, -1)) != 1 {
		return nil, nil, fmt.Errorf("%s does not give %s a number on one line of its own", path, name)
	}
	for i, value := range strings.Split(values, ",") {
		changed, overlay := folder.Path(fmt.Sprint("changed", i)), folder.Path(fmt.Sprint("overlay", i))
		replacements, _ := json.Marshal(map[string]map[string]string{"Replace": {path: changed}})
		if err := errors.Join(os.WriteFile(changed, constant.ReplaceAll(source, []byte("${1}"+value)), 0o644), os.WriteFile(overlay, replacements, 0o644)); err != nil {
			return nil, nil, err
		}
		names, flags = append(names, fmt.Sprintf(", %s = %s", name, value)), append(flags, []string{"-overlay", overlay})
	}
	return names, flags, nil
}
