package cpu

import (
	"maps"
	"testing"
)

func switches() map[string]bool {
	return map[string]bool{"vnni": VNNI, "avx512": AVX512, "avx2": AVX2, "neon": NEON}
}

func TestLevelsSwitchOffOneSetAtATime(t *testing.T) {
	before, want, last := switches(), switches(), ""
	for last = range Levels() {
		if got := switches(); !maps.Equal(got, want) || last != "go" && !got[last] {
			t.Errorf("at %s the sets are %v, want %v", last, got, want)
		}
		if last == "go" && (AVX2 || NEON) {
			t.Error("assembly is still on at the last level")
		} else if last != "go" {
			want[last] = false
		}
	}
	if last != "go" || !maps.Equal(switches(), before) {
		t.Errorf("ended at %q with %v, from %v", last, switches(), before)
	}
}

func TestLeavingEarlyRestoresTheSets(t *testing.T) {
	before := switches()
	for range Levels() {
		if !AVX2 && !NEON {
			break
		}
	}
	if !maps.Equal(switches(), before) {
		t.Errorf("%v, from %v", switches(), before)
	}
}
