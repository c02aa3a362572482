package imagefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// sniffLength is the number of bytes from a file's start that tell its kind.
const sniffLength = 1024

// pictureExtensions are those of the formats that are read, and of the pictures that a user should hear were not.
const pictureExtensions = ".png .apng .jpg .jpeg .jpe .jfif .mpo .gif .bmp .dib .tif .tiff .btf .tf8 .webp " +
	".pnm .pbm .pgm .ppm .pam .pfm .heic .heif .hif .avif .jxl .jp2 " + rawExtensions

const rawExtensions = ".dng .cr2 .cr3 .crw .nef .nrw .arw .sr2 .srf .orf .rw2 .raf .pef .srw .3fr .iiq .x3f .erf .mrw"

// IsPicture reports whether the file at path is meant to be a picture, by its extension or else by its first bytes.
// That includes damaged pictures, and photographs in formats that Read refuses.
func IsPicture(path string) bool {
	if hasExtension(path, pictureExtensions) {
		return true
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head := make([]byte, sniffLength)
	n, _ := io.ReadFull(file, head)
	return formatOf(head[:n]) != ""
}

func hasExtension(path, list string) bool {
	return slices.Contains(strings.Fields(list), strings.ToLower(filepath.Ext(path)))
}

// formatOf returns the name of the readable format that a file starting with head has, or "".
func formatOf(head []byte) string {
	switch {
	case matches(head, pngSignature):
		return "png"
	case matches(head, "\xff\xd8\xff"):
		return "jpeg"
	case matches(head, "GIF87a", "GIF89a"):
		return "gif"
	case matches(head, "BM?????????????\x00\x00\x00"):
		return "bmp"
	case matches(head, "II*\x00", "MM\x00*", "II+\x00", "MM\x00+") && !matches(head, "II*\x00????CR\x02"):
		return "tiff"
	case matches(head, "RIFF????WEBP"):
		return "webp"
	case isPNM(head):
		return "pnm"
	case matches(head, "\xff\x0a", "\x00\x00\x00\x0cJXL "):
		return "jxl"
	case hasBrand(head, "avif", "avis"):
		return "avif"
	case hasBrand(head, "heic", "heix", "hevc", "heim", "heis", "mif1", "msf1") && !hasBrand(head, "crx "):
		return "heic"
	}
	return ""
}

// isPNM looks past the two-letter signature, with which a text could well begin.
func isPNM(head []byte) bool {
	if len(head) < 4 || head[0] != 'P' || !strings.ContainsRune("1234567fF", rune(head[1])) {
		return false
	}
	rest := bytes.TrimLeft(head[2:], " \t\r\n")
	if head[1] == '7' {
		return bytes.Contains(rest, []byte("WIDTH"))
	}
	return len(rest) > 0 && (rest[0] == '#' || len(rest) < len(head)-2 && rest[0] >= '0' && rest[0] <= '9')
}

// matches reports whether head starts with one of the patterns, in which ? stands for any byte.
func matches(head []byte, patterns ...string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		for i := range len(pattern) {
			if i >= len(head) || pattern[i] != '?' && pattern[i] != head[i] {
				return false
			}
		}
		return true
	})
}

const convertIt = "convert it to PNG, JPEG or TIFF first"

var errRaw = errors.New("a camera RAW file, which is not supported; export it as TIFF or JPEG from a RAW developer such as darktable")

// foreignKinds are files that people take for pictures this program might read. The first match counts.
var foreignKinds = []struct {
	what, advice string
	patterns     []string
}{
	{"a PDF document", "render the page to PNG first, for example with pdftoppm -png", []string{"%PDF-"}},
	{"a PostScript document", convertIt, []string{"%!PS", "\xc5\xd0\xd3\xc6"}},
	{"a JPEG 2000 picture", convertIt, []string{"\xff\x4f\xff\x51", "\x00\x00\x00\x0cjP  "}},
	{"a Photoshop document", convertIt, []string{"8BPS"}},
	{"a GIMP document", convertIt, []string{"gimp xcf"}},
	{"an OpenEXR picture", convertIt, []string{"\x76\x2f\x31\x01"}},
	{"a FITS picture", convertIt, []string{"SIMPLE  ="}},
	{"a DICOM file", convertIt, []string{strings.Repeat("?", 128) + "DICM"}},
	{"a video", "save a frame as PNG first", []string{"????ftyp", "\x1a\x45\xdf\xa3", "RIFF????AVI "}},
	{"a compressed archive", "unpack it first", []string{"PK\x03\x04", "\x1f\x8b", "7z\xbc\xaf", "\xfd7zXZ", "Rar!"}},
	{"a Git LFS pointer", "fetch the picture with git lfs pull", []string{"version https://git-lfs"}},
	{"a macOS metadata file", "use the file whose name lacks the leading ._", []string{"\x00\x05\x16\x07"}},
}

// refusal explains why a file starting with head, which has no readable format, is not read.
func refusal(head []byte) error {
	text := string(bytes.ToLower(bytes.TrimLeft(head, "\xef\xbb\xbf \t\r\n")))
	isMarkup := strings.HasPrefix(text, "<")
	switch {
	case len(head) == 0:
		return errors.New("the file is empty; copy or download it again")
	case matches(head, "II*\x00????CR\x02", "????ftypcrx ", "IIRO", "IIRS", "MMOR", "IIU\x00", "FUJIFILMCCD-RAW",
		"II????HEAPCCDR", "FOVb", "\x00MRM"):
		return errRaw
	case isMarkup && containsAny(text, "<!doctype html", "<html", "<head", "<body", "<script"):
		return errors.New("a web page (HTML), not a picture; download the picture itself")
	case isMarkup && containsAny(text, "<svg", "<!doctype svg"):
		return unsupported("an SVG drawing", "render it to PNG first, for example with rsvg-convert")
	}
	for _, kind := range foreignKinds {
		if matches(head, kind.patterns...) {
			return unsupported(kind.what, kind.advice)
		}
	}
	return errors.New("not a picture in a known format, or its start is damaged; use PNG, JPEG, GIF, BMP, TIFF, WebP or PNM")
}

func unsupported(what, advice string) error {
	return fmt.Errorf("%s, which is not supported; %s", what, advice)
}

// hasBrand reports whether head starts an ISO media file that claims one of the brands.
func hasBrand(head []byte, brands ...string) bool {
	return matches(head, "????ftyp") && containsAny(string(head[:min(len(head), max(12, int(head[3])))]), brands...)
}

func containsAny(s string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(s, part) })
}
