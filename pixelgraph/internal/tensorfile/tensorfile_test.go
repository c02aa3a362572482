package tensorfile

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"
)

func file(header, values string) []byte {
	return append(binary.LittleEndian.AppendUint64(nil, uint64(len(header))), header+values...)
}

// The floats are 1, -2.5 and each type's least positive number, written out from IEEE 754.
const (
	sampleHeader = `{"__metadata__":{"purpose":"test"},
		"single":{"dtype":"F32","shape":[1,3],"data_offsets":[0,12]},
		"half":{"dtype":"F16","shape":[1,3],"data_offsets":[12,18]},
		"brain":{"dtype":"BF16","shape":[1,3],"data_offsets":[18,24]},
		"count":{"dtype":"I32","shape":[],"data_offsets":[24,28]}}`
	sampleValues = "\x00\x00\x80\x3f\x00\x00\x20\xc0\x01\x00\x00\x00" + "\x00\x3c\x00\xc1\x01\x00" + "\x80\x3f\x20\xc0\x01\x00" + "\x07\x00\x00\x00"
)

func TestFloatsOfEveryTypeAndAlignment(t *testing.T) {
	for padding := range 4 {
		f, err := Parse(file(sampleHeader+strings.Repeat(" ", padding), sampleValues))
		if err != nil {
			t.Fatal(err)
		}
		if f.Metadata["purpose"] != "test" || !slices.Equal(f.Names(), []string{"brain", "count", "half", "single"}) {
			t.Errorf("metadata %v, names %v", f.Metadata, f.Names())
		}
		for name, least := range map[string]float32{"single": 0x1p-149, "half": 0x1p-24, "brain": 0x1p-133} {
			if got, err := f.Floats(name, 1, 3); err != nil || !slices.Equal(got, []float32{1, -2.5, least}) {
				t.Errorf("%s after %d spaces: %v, %v", name, padding, got, err)
			}
		}
	}
}

func TestFloatsRefusesAnotherTensor(t *testing.T) {
	f, err := Parse(file(sampleHeader, sampleValues))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"absent": "is missing", "half": "shape [1 3], not []", "count": "type I32"} {
		if _, err := f.Floats(name); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v, want %q", name, err, want)
		}
	}
}

var refused = []struct {
	data  []byte
	cause string
}{
	{nil, "empty"},
	{[]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR"), "not a safetensors file"},
	{[]byte("version https://git-lfs.github.com/spec/v1\noid sha256:00\n"), "Git LFS pointer"},
	{[]byte("\n<!DOCTYPE html>"), "web page"},
	{[]byte(`{"hidden_size": 384}`), "JSON"},
	{[]byte("PK\x03\x04\x00\x00\x08\x08\x00\x00"), "zip archive"},
	{[]byte("\x80\x02\x8a\x0al\xfc\x9cF\xf9 j"), "pickle"},
	{file(sampleHeader, sampleValues)[:50], "truncated"},
	{file(sampleHeader, sampleValues[:20]), "truncated: it has 20 of its tensors' 28 bytes"},
	{file(sampleHeader, sampleValues+"!"), "too long"},
	{file(`{"a":`, ""), "malformed"},
	{file(`{"a":{"dtype":"F32","shape":[2],"data_offsets":[0,4]}}`, "1234"), "malformed"},
	{file(`{"a":{"dtype":"F32","shape":[-1],"data_offsets":[0,4]}}`, "1234"), "malformed"},
	{file(`{"a":{"dtype":"F32","shape":[4611686018427387905],"data_offsets":[0,4]}}`, "1234"), "malformed"},
	{file(`{"a":{"dtype":"F32","shape":[1],"data_offsets":[8,4]}}`, "1234"), "malformed"},
}

func TestParseNamesTheCause(t *testing.T) {
	for _, c := range refused {
		if _, err := Parse(c.data); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q: %v, want %q", c.data, err, c.cause)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(file(sampleHeader, sampleValues))
	for _, c := range refused {
		f.Add(c.data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		parsed, err := Parse(data)
		if err != nil {
			if strings.ContainsAny(err.Error(), "\r\n") {
				t.Errorf("more than a line: %q", err)
			}
			return
		}
		for _, name := range parsed.Names() {
			shape, _ := parsed.Shape(name)
			count := 1
			for _, size := range shape {
				count *= size
			}
			if values, err := parsed.Floats(name, shape...); err == nil && len(values) != count {
				t.Errorf("%q has %d values for the shape %v", name, len(values), shape)
			}
		}
	})
}
