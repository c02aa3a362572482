package tensorfile

import (
	"encoding/binary"
	"slices"
	"testing"
)

func TestIntegersAreReadAtAnyAddress(t *testing.T) {
	const header = `{"a":{"dtype":"I16","shape":[2],"data_offsets":[0,4]},"b":{"dtype":"F16","shape":[1],"data_offsets":[4,6]}}`
	for offset := range 2 {
		data := binary.LittleEndian.AppendUint64(make([]byte, offset), uint64(len(header)))
		file, err := Parse(append(data, header+"\x01\x02\xfe\xff\x00\x00"...)[offset:])
		if err != nil {
			t.Fatal(err)
		}
		if got, err := file.Integers("a", 2); err != nil || !slices.Equal(got, []int16{513, -2}) {
			t.Errorf("got %v, %v", got, err)
		}
		for _, name := range []string{"a", "b", "c"} { // of another shape, of another type, and missing
			if _, err := file.Integers(name, 1); err == nil {
				t.Errorf("%s was read", name)
			}
		}
	}
}
