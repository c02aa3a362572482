package graphfile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// nameTable numbers the vertices of an edge list as their names appear.
type nameTable struct {
	names []string
	index map[string]int32
	// wholeNumbers tells that the names are integers, even where a program wrote 7.0 or 1e+05.
	wholeNumbers bool
}

// vertex returns the index of a name. An accent is the same whether or not it is a character of its own.
func (t *nameTable) vertex(name string) int {
	if t.wholeNumbers {
		name, _ = asWholeNumber(name)
	}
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

// asWholeNumber returns an integer without its decimals or exponent, and any other name as it is.
func asWholeNumber(name string) (plain string, ok bool) {
	if !strings.ContainsAny(name, ".eE") {
		_, err := strconv.ParseInt(name, 10, 64)
		return name, err == nil
	}
	number, err := strconv.ParseFloat(name, 64)
	if err != nil || number != math.Trunc(number) || math.Abs(number) >= 1<<53 {
		return name, false
	}
	return strconv.FormatInt(int64(number), 10), true
}

// wordAmongNumbers finds a word among names that are mostly numbers, which tends to stand for a missing value.
func (t *nameTable) wordAmongNumbers() (word string, found bool) {
	words := 0
	for _, name := range slices.Backward(t.names) {
		if strings.Trim(name, "0123456789+-.") != "" {
			word, words = name, words+1
		}
	}
	return word, words > 0 && 5*words <= len(t.names)
}

// sortIfNumbers puts the vertices in numerical order if all names are integers, and renumbers the edges to match.
// No name can be added afterwards.
func (t *nameTable) sortIfNumbers(listed []listedEdge) {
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
	for i, m := range listed {
		a, b := place[m.low], place[m.high]
		listed[i] = listedEdge{min(a, b), max(a, b), m.weight}
	}
	t.names = names
}

// similarNames finds two names that are probably one vertex spelled two ways, such as "Ann" and "ann", or "7" and "7.0".
func (t *nameTable) similarNames() (a, b string, found bool) {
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
	name, _ = asWholeNumber(name)
	if number, err := strconv.ParseInt(name, 10, 64); err == nil {
		return strconv.FormatInt(number, 10)
	}
	return name
}
