package graphfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// nameTable numbers the vertices of an edge list as their names appear.
type nameTable struct {
	names []string
	index map[string]int32
}

// vertex returns the index of a name. An accent is the same whether or not it is a character of its own.
func (t *nameTable) vertex(name string) int {
	name = norm.NFC.String(name)
	v, known := t.index[name]
	if !known {
		if t.index == nil {
			t.index = map[string]int32{}
		}
		v, name = int32(len(t.names)), strings.Clone(name)
		t.index[name] = v
		t.names = append(t.names, name)
	}
	return int(v)
}

// sortIfNumbers puts the vertices in numerical order if all names are integers, and renumbers the mentions to match.
// No name can be added afterwards.
func (t *nameTable) sortIfNumbers(mentions []mention) {
	type numbered struct {
		number int64
		old    int
	}
	order := make([]numbered, len(t.names))
	for v, name := range t.names {
		number, err := strconv.ParseInt(name, 10, 64)
		if err != nil {
			return
		}
		order[v] = numbered{number, v}
	}
	slices.SortFunc(order, func(a, b numbered) int { return cmp.Or(cmp.Compare(a.number, b.number), a.old-b.old) })
	names, place := make([]string, len(order)), make([]int32, len(order))
	for v, entry := range order {
		names[v], place[entry.old] = t.names[entry.old], int32(v)
	}
	for i, m := range mentions {
		a, b := place[m.low], place[m.high]
		mentions[i] = mention{min(a, b), max(a, b), m.weight}
	}
	t.names = names
}

// lookalikes finds two names that are probably one vertex spelled two ways, such as "Ann" and "ann", or "7" and "7.0".
func (t *nameTable) lookalikes() (a, b string, found bool) {
	respelled := map[string]string{}
	for _, name := range t.names {
		key := usualSpelling(name)
		if key == name {
			continue
		}
		if _, exists := t.index[key]; exists {
			return key, name, true
		}
		if other, exists := respelled[key]; exists {
			return other, name, true
		}
		respelled[key] = name
	}
	return "", "", false
}

func usualSpelling(name string) string {
	name = strings.TrimSuffix(strings.ToLower(norm.NFKC.String(name)), ".")
	if number, err := strconv.ParseInt(strings.TrimSuffix(name, ".0"), 10, 64); err == nil {
		return strconv.FormatInt(number, 10)
	}
	return name
}
