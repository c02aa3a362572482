package graphfile

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/spectralseg/spectralseg/sparse"
)

const (
	cleanList  = "Ann Bob 1.5\nBob Zoë 2\nZoë Ann 0.25\n"
	cleanGraph = "Ann-Bob:1.5 Ann-Zoë:0.25 Bob-Zoë:2"
)

func encoded(t *testing.T, coding encoding.Encoding, text string) string {
	t.Helper()
	text, err := coding.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestListAsPeopleSaveIt(t *testing.T) {
	with := func(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(cleanList) }
	csv := with(" ", ",")
	for _, text := range []string{
		cleanList, csv, gzipped(csv), with(" ", "\t"), with(" ", " \t  "), with(" ", ", "), with(" ", "|"),
		with(" ", ";"), with(" ", ";", ".", ","), with(" ", "\t", ".", ","), with(".", ","),
		with("\n", "\r\n"), with("\n", "\r"), with("\n", "\n \n"), with("\n", " # remark, here\n"), strings.TrimSpace(csv),
		with(" ", ",", "\n", ",,\n,,,\n"), with(" ", ",", "\n", " # remark\n"), with("Bob 1", "Bob\t1"),
		with("Ann", `"Ann"`, "Bob", "'Bob'"), with(" ", ",", "Bob", `"Bob"`, "1.5", `"1,5"`),
		with("Zoë 2", "Zoe\u0308 2"), with("1.5", "{'weight': 1.5}"), cleanList + "\x1a", "```csv\n" + csv + "```\n",
		byteOrderMark + csv, "# a, b\n% c\n" + cleanList, "source target weight\n" + cleanList,
		"From,To,Value\n" + csv + "From,To,Value\n",
		"weight,target,source\n1.5,Bob,Ann\n2,Zoë,Bob\n0.25,Ann,Zoë\n",
		",source,target,weight\n0,Ann,Bob,1.5\n1,Bob,Zoë,2\n2,Zoë,Ann,0.25\n",
		encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), csv),
		encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), csv),
		encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), csv),
	} {
		expect(t, "list.txt", text, cleanGraph, "")
	}
	for text, note := range map[string]string{
		encoded(t, charmap.Windows1252, csv):                         "Windows-1252",
		"Who knows whom, in 2024\n\n" + cleanList:                    "skipped line 1",
		"Karate club\n" + cleanList:                                  "skipped line 1",
		"sep=,\n" + csv:                                              "skipped line 1",
		"Friends,,\nwho,whom,years\n" + csv:                          "skipped line 2",
		"Exported by,Kim\nsource,target,weight\n" + csv:              "skipped line 1",
		"source,target,weight,kind\n" + with(" ", ",", "\n", ",x\n"): `ignored 1 column: "kind"`,
		cleanList + "Bob Ann 1\nAnn Bob 1.5\n":                       "merged 2 repeated edges",
		"Bob Ann 1\n" + cleanList:                                    "larger weight",
		cleanList + "Bob Bob 9\n":                                    "1 loop (line 4)",
	} {
		expect(t, "list.txt", text, cleanGraph, note)
	}
}

func TestHeadingOrEdge(t *testing.T) {
	for _, c := range []struct{ text, graph, note string }{
		{"left right\n1 2\n2 3\n", "1-2:1 2-3:1", "skipped line 1"},
		{"Results of 2024\n1 2 3\n", "1-2:3", "skipped line 1"},
		{"gene1,gene2\nTP53,MDM2\n", "MDM2-TP53:1", "skipped line 1"},
		{"u v\nAnn Bob\n", "Ann-Bob:1", "skipped line 1"},
		{"My network\na b\nb c\n", "a-b:1 b-c:1", "skipped line 1"},
		{"A small graph\nA B 2\nB C 3\n", "A-B:2 B-C:3", "skipped line 1"},
		{"a b\nc d\n", "a-b:1 c-d:1", ""},
		{"v1 v2\nv3 v4\n", "v1-v2:1 v3-v4:1", ""},
		{"hub 1\n1 2\n", "1-2:1 1-hub:1", ""},
		{"source target\nsource x\nx target\n", "source-target:1 source-x:1 target-x:1", ""},
		{"cat dog\na b\nb c\nc d\n", "a-b:1 b-c:1 c-d:1 cat-dog:1", "read line 1"},
		{"a b\nb c 2\n", "a-b:1 b-c:2", "gave weight 1 to 1 edge"},
	} {
		expect(t, "list.txt", c.text, c.graph, c.note)
	}
}

func TestNamesStayAsWritten(t *testing.T) {
	expect(t, "g", "New York\tSan José\t2\n", "New York-San José:2", "")
	expect(t, "g", `"Lee, ""Al""",Room #5`, `Lee, "Al"-Room #5:1`, "")
	expect(t, "g", "'t Hooft,O'Neil\n", "'t Hooft-O'Neil:1", "")
	expect(t, "g", "7 007\n", "007-7:1", "look alike")
	expect(t, "g", "1.0 1e+05\n100000 2\n", "1-100000:1 100000-2:1", "")
	expect(t, "g", "1.0 1.1\n1.1 1.10\n", "1.0-1.1:1 1.1-1.10:1", "")
	expect(t, "g", "1 2\n3 4\n#N/A 4\n", "#N/A-4:1 1-2:1 3-4:1", `"#N/A" is taken for a vertex`)
	expect(t, "g", "a;b;1,250\n", "a-b:1.25", "")

	g, err := decodeText("g", "900000000000 10\n10 -3\n")
	if want := []string{"-3", "10", "900000000000"}; err != nil || !slices.Equal(g.Names, want) {
		t.Errorf("read %v, %v; want the names %v", g, err, want)
	}
	cyrillic := strings.NewReader(encoded(t, charmap.Windows1251, "Аня Боря\n"))
	if g, err = Decode(t.Context(), cyrillic, Options{Encoding: "windows-1251"}); err != nil || describe(g) != "Аня-Боря:1" {
		t.Errorf("read %v, %v from Windows-1251", g, err)
	}
}

func TestBadLinesAreNamed(t *testing.T) {
	expectErrors(t, "list.txt", map[string]string{
		"":                                "empty",
		"# nothing\nsource,target\n":      "no edges",
		"a b -1\nc d 1\n":                 `line 1: the weight "-1" is negative`,
		"a b 1\r\n\r\nb c NaN\r\n":        `line 3: the weight "NaN" is not finite`,
		"a b 1\rb c 1e999\r":              "line 2: the weight \"1e999\" is not finite",
		"a b heavy\nb c 1\n":              `line 1: the weight "heavy" is not a number`,
		"1 2 x\n3 4 1\n":                  "line 1: the weight",
		"from,to,weight\na,b,?\nc,d,1\n":  "line 2: the weight",
		"a b 1\nb c #DIV/0!\n":            "line 2: the weight",
		"a,\"b\nc,d\n\"e\",f\n":           "line 1: a quote",
		"a,\"b\nb\",1\nc,d,x\n":           "line 3: the weight",
		"a,b,1\nTotal,,1\nc,d,1\n":        "line 2: expected two vertices",
		"a,b,1\nb,c,2\n,,17\n":            "line 3: expected two vertices",
		"from,to,weight\na,b,km\nb,c,1\n": "line 2: the weight",
		"a b\nc\n":                        "line 2: expected two vertices",
		"a,b\n,c\n":                       "line 2: expected two vertices",
		"1 2\n2 3 4 5\n":                  "line 2: 4 fields",
		"from to\n1 a 2\n":                "line 2: 3 fields",
		"a b\nb c\nc d\nd, e\n":           "line 4: other lines",
		"a,b\nb,\"c\n":                    "line 2: a quote",
		"a\tb\t1,200\n":                   "line 1: the weight \"1,200\" seems to have a thousands separator",
		"a;b;0,5\nb;c;1.200\n":            "line 2: the weight \"1.200\" seems",
	})
}

func TestQuotedNamesSpanLines(t *testing.T) {
	const note = "a line break within quotes"
	expect(t, "g", "a,\"b\nb\",2\nc,d,1\n", "a-b\nb:2 c-d:1", note)
	expect(t, "g", "\"a\r\n\r\n# \"\"b\"\"\r\nc, d\";e;2\r\ne;f;3\r\n", "a\n\n# \"b\"\nc, d-e:2 e-f:3", note)
	expect(t, "g", "\"a\nb c\",\"d\ne\"\n", "a\nb c-d\ne:1", note)
	expect(t, "g", "\"Source\nnode\",\"Target\nnode\"\na,b\n", "a-b:1", "")
	expect(t, "g", "a b # say \"hi\nb c # and \"bye\"\n", "a-b:1 b-c:1", "")
	expect(t, "g", "a,6 \"x\nb,7\"\n", "6 \"x-a:1 7\"-b:1", "")
	// The name starts on the sample's last line.
	expect(t, "g", strings.Repeat("a,b\n", sampleLines-1)+"b,\"c\nd\"\n", "a-b:1 b-c\nd:1", note)
}

func TestUnitsAndTotalsAreSkipped(t *testing.T) {
	const header = "source,target,weight\n"
	csv := strings.ReplaceAll(cleanList, " ", ",")
	for _, units := range []string{",,km", "-,-,kg/m3", "(id),(id),(1/s)", "name,name,furlongs", "person,person,[h]", "text,text,"} {
		expect(t, "g", header+units+"\n"+csv, cleanGraph, "skipped line 2 as units")
	}
	expect(t, "g", "source target weight\n    km\n"+cleanList, cleanGraph, "skipped line 2 as units")
	for _, totals := range []string{"Total,,3.75", "TOTAL:,3,3.75", ",Sum,3.8", ",,3.75", "Grand total,-,\"3,75\"", "Total", "Total,,3.75\nMean,,1.25\n,,"} {
		expect(t, "g", header+csv+totals+"\n", cleanGraph, "skipped line 5 as totals")
	}
	for _, totals := range []string{"Total 3.75", "Grand total 3.75"} {
		expect(t, "g", cleanList+totals, cleanGraph, "skipped line 4 as totals")
	}
	expect(t, "g", "left,right\n1.0,2\n1,3\nTotal,5\n", "1-2:1 1-3:1", "skipped line 4 as totals")

	// These only look like them.
	expect(t, "g", header+"name,id,2\na,b,1\n", "a-b:1 id-name:2", "")
	expect(t, "g", "source,target\nname,id\nid,b\n", "b-id:1 id-name:1", "")
	expect(t, "g", "Shell,BP,2\nTotal,Eni,2\n", "BP-Shell:2 Eni-Total:2", "")
	expect(t, "g", "Total,BP\nBP,Eni\nTotal,2\n", "2-Total:1 BP-Eni:1 BP-Total:1", "")
	expect(t, "g", "a,b\nsum,1\nb,c\n", "1-sum:1 a-b:1 b-c:1", "")
}

func TestWrittenListReadsBack(t *testing.T) {
	names := []string{"Ann", "Lee, Al", `say "hi"`, "two\n\nlines", "#5", "a;b|c", "tab\there", `back\"slash\`, "'q'", "{x}", "50 %", "-3", "Zoë"}
	var entries []sparse.Entry
	for v := range names {
		entries = append(entries, sparse.Entry{Row: v, Col: (v + 1) % len(names), Value: math.Exp(float64(9*v - 50))})
	}
	weights, err := sparse.NewSymmetric(len(names), entries)
	if err != nil {
		t.Fatal(err)
	}
	for _, g := range []*Graph{{Weights: weights, Names: names}, {Weights: weights}} {
		for _, separator := range " \t,;" {
			var text strings.Builder
			if err := WriteEdgeList(&text, g, separator); err != nil {
				t.Fatal(err)
			}
			if again, err := decodeText("g", text.String()); err != nil || describe(again) != describe(g) {
				t.Errorf("%q came back as %v, %v", &text, again, err)
			}
		}
	}
	if WriteEdgeList(io.Discard, &Graph{Weights: weights, Names: names[1:]}, ',') == nil || WriteEdgeList(io.Discard, &Graph{Weights: weights}, 'x') == nil {
		t.Error("too few names, or a letter as the separator, are accepted")
	}
}
