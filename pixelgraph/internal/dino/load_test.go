package dino

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/nlpodyssey/safetensors"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

type tensors = map[string]safetensors.TensorView

// edited returns the tiny model's file after a change to its tensors.
func edited(heads string, change func(tensors)) []byte {
	all := tensors{}
	for _, tensor := range must(safetensors.Deserialize(must(os.ReadFile(tinyPath)))).Tensors() {
		all[tensor.Name] = tensor.TensorView
	}
	change(all)
	metadata := map[string]string{}
	if heads != "" {
		metadata["num_attention_heads"] = heads
	}
	return must(safetensors.Serialize(all, metadata))
}

// with returns the tiny model's file with a tensor of zeros put in, whose last value has the given bytes.
func with(name, last string, shape ...uint64) []byte {
	size := uint64(4)
	for _, n := range shape {
		size *= n
	}
	data := make([]byte, size)
	copy(data[len(data)-len(last):], last)
	return edited("3", func(all tensors) { all[name] = must(safetensors.NewTensorView(safetensors.F32, shape, data)) })
}

func without(name string) []byte { return edited("3", func(all tensors) { delete(all, name) }) }

func written(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "model.safetensors")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func checkRefusal(t *testing.T, err error, path, cause string) {
	t.Helper()
	if err == nil {
		t.Errorf("no error, want %q", cause)
	} else if text := err.Error(); strings.Count(text, path) != 1 || !strings.Contains(text, cause) || strings.Contains(text, "\n") {
		t.Errorf("%q, want one line with the path and %q", text, cause)
	}
}

func TestLoadNamesTheFileAndTheCause(t *testing.T) {
	whole := must(os.ReadFile(tinyPath))
	for _, c := range []struct {
		data  []byte
		cause string
	}{
		{nil, "empty"},
		{whole[:100], "truncated"},
		{whole[:len(whole)-1], "truncated"},
		{[]byte("version https://git-lfs.github.com/spec/v1\n"), "Git LFS pointer"},
		{[]byte("<!doctype html>\n<html>"), "web page"},
		{[]byte("PK\x03\x04 archive/data.pkl"), ".bin"},
		{bytes.Replace(whole, []byte(`"shape"`), []byte(`"sh"pe"`), 1), "malformed"},
		{must(os.ReadFile("testdata/features.safetensors")), "not the weights of DINOv2-small"},
		{without("encoder.layer.2.mlp.fc2.bias"), `"encoder.layer.2.mlp.fc2.bias" is missing`},
		{without("encoder.layer.1.norm1.weight"), "not the weights of DINOv2-small"},
		{with("embeddings.register_tokens", "", 1, 4, 24), `"embeddings.register_tokens" belongs to another network`},
		{with("embeddings.patch_embeddings.projection.weight", "", 24, 3, 16, 16), "[24 3 16 16], not [24 3 14 14]"},
		{with("embeddings.position_embeddings", "", 1, 1, 24), "shape"},
		{with("embeddings.position_embeddings", "", 1, 21, 24), "shape"},
		{with("embeddings.cls_token", "", 24), "shape"},
		{with("embeddings.cls_token", "", 1, 1, 0), "shape"},
		{with("encoder.layer.0.mlp.fc1.weight", "", 64, 24), "multiples of 6"},
		{edited("", func(tensors) {}), "heads"},
		{edited("5", func(tensors) {}), "heads"},
		{with("encoder.layer.1.mlp.fc1.weight", "\x00\x00\xc0\x7f", 96, 24), `"encoder.layer.1.mlp.fc1.weight" holds NaN`},
		{with("encoder.layer.2.mlp.fc2.weight", "\xff\xff\x7f\x7f", 24, 96), `"encoder.layer.2.mlp.fc2.weight" holds`},
		{with("encoder.layer.0.layer_scale1.lambda1", "\x00\x00\xc0\x7f", 24), `lambda1" holds NaN`},
		{with("layernorm.bias", "\x00\x00\x80\xff", 24), "infinity"},
	} {
		path := written(t, c.data)
		_, err := Load(path)
		checkRefusal(t, err, path, c.cause)
	}
}

func TestLoadRefusesWhatIsNoFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "model.safetensors")
	for _, given := range []string{folder, path} {
		_, err := Load(given)
		checkRefusal(t, err, path, "")
		if !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%v is not fs.ErrNotExist", err)
		}
	}
	if err := os.Mkdir(path, 0o700); err != nil {
		t.Fatal(err)
	}
	_, err := Load(folder)
	checkRefusal(t, err, path, "not a regular file")
}

func TestAModelOutlivesItsFile(t *testing.T) {
	// Tensors of singles are the ones that could be read in place.
	path := written(t, edited("3", func(all tensors) {
		file := must(tensorfile.Parse(must(os.ReadFile(tinyPath))))
		for name, tensor := range all {
			data := must(binary.Append(nil, binary.LittleEndian, must(file.Floats(name, must(file.Shape(name))...))))
			all[name] = must(safetensors.NewTensorView(safetensors.F32, tensor.Shape(), data))
		}
	}))
	m := must(Load(path))
	if err := os.Truncate(path, 0); err != nil {
		t.Fatal(err)
	}
	features := func(m *Model) []float32 { return must(m.Features(t.Context(), picture(9, 9), 9, 9, []int{3}))[0] }
	if !slices.Equal(features(m), features(must(Load(tinyPath)))) {
		t.Error("the features changed")
	}
}

func TestTruncationWhileLoadingIsAnError(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("other systems forbid the truncation or may keep the pages, and an emulator may lose the fault's address")
	}
	path := written(t, with("encoder.layer.1.mlp.fc1.weight", "", 96, 24))
	data, release, err := mapFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer release()
	if err := os.Truncate(path, int64(len(data)/4)); err != nil {
		t.Fatal(err)
	}
	if err := survivingFaults(func() error { _, err := parse(data); return err }); !errors.Is(err, errVanished) {
		t.Errorf("got %v", err)
	}
}

// Whatever loads must run.
func FuzzParse(f *testing.F) {
	f.Add(must(os.ReadFile(tinyPath)))
	f.Add(edited("24", func(tensors) {}))
	f.Add(with("embeddings.position_embeddings", "", 1, 2, 24))
	f.Add(with("layernorm.weight", "\xff\xff\x7f\x7f", 24))
	rgb := picture(2, 1)
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := parse(data)
		if err != nil {
			return
		}
		if _, err := m.Features(t.Context(), rgb, 2, 1, []int{m.Blocks()}); err != nil && !errors.Is(err, errOverflow) {
			t.Error(err)
		}
	})
}
