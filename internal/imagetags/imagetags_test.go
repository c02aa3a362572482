package imagetags

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"testing"

	"github.com/spectralseg/spectralseg/segment/imagefile"
)

func TestTagsComeBack(t *testing.T) {
	profile := bytes.Repeat([]byte("more than a JPEG segment holds"), 5000)
	binary.BigEndian.PutUint32(profile, uint32(len(profile)))
	copy(profile[16:], "RGB ................acsp")
	tags := Tags{Profile: profile, Resolution: Resolution{2e6, 5e5, true}}
	bounds, perCentimeter := image.Rect(0, 0, 3, 2), imagefile.Resolution{X: 20000, Y: 5000, Unit: "cm"}
	for name, c := range map[string]struct {
		encode func(io.Writer) error
		want   imagefile.Picture
	}{
		"PNG":      {func(w io.Writer) error { return png.Encode(tags.PNG(w), image.NewNRGBA(bounds)) }, imagefile.Picture{Profile: profile, Resolution: perCentimeter}},
		"grey PNG": {func(w io.Writer) error { return png.Encode(tags.PNG(w), image.NewGray(bounds)) }, imagefile.Picture{Resolution: perCentimeter}},
		"JPEG":     {func(w io.Writer) error { return jpeg.Encode(tags.JPEG(w), image.NewRGBA(bounds), nil) }, imagefile.Picture{Profile: profile}},
	} {
		var file bytes.Buffer
		if err := c.encode(&file); err != nil {
			t.Fatal(err)
		}
		if _, _, err := image.Decode(bytes.NewReader(file.Bytes())); err != nil {
			t.Errorf("%s: the standard decoder says %v", name, err)
		}
		p, err := imagefile.Decode(t.Context(), &file, imagefile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(p.Profile, c.want.Profile) || p.Resolution != c.want.Resolution {
			t.Errorf("%s: a profile of %d bytes, resolution %v", name, len(p.Profile), p.Resolution)
		}
	}
}
