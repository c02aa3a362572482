#!/usr/bin/env python3
"""Saves the scene of scene_test.go in many forms, by other people's encoders, in the folder forms.

Needs ImageMagick, libtiff-tools, cjpeg, the WebP tools, NumPy, Pillow and tifffile.
A name starts with what the file should decode to: color, gray, bits or alpha.
"""
import os
import subprocess

import numpy as np
import tifffile
from PIL import Image

y, x = np.mgrid[:19, :27]
color = np.dstack([9 * x + 10, 12 * y + 20, 250 - 5 * (x + y)]).astype("u1")
gray = (6 * x + 5 * y).astype("u1")
bits = ((x // 4 + y // 3) % 2 * 255).astype("u1")
alpha = np.dstack([color, np.where(x < 3, 0, 255 - 4 * y)]).astype("u1")

os.makedirs(os.path.join(os.path.dirname(__file__), "forms"), exist_ok=True)
os.chdir(os.path.join(os.path.dirname(__file__), "forms"))
sources = {"color": "color.ppm", "gray": "gray.pgm", "bits": "bits.pgm", "alpha": "alpha.png"}
for pixels, name in zip([color, gray, bits, alpha], sources.values()):
    Image.fromarray(pixels).save(name)


def run(command: str) -> None:
    subprocess.run(command, shell=True, check=True)


for name, options in {
    "color-lzw.tif": "-compress lzw",
    "color-packbits.tif": "-compress rle",
    "color-zstd.tif": "-compress zstd",
    "color-tiled.tif": "-compress zip -define tiff:tile-geometry=16x16",
    "color-planar.tif": "-compress lzw -interlace plane",
    "color-16-big-endian.tif": "-compress zip -depth 16 -define tiff:endian=msb",
    "color-cmyk.tif": "-compress zip -colorspace cmyk",
    "color-lossy-lab.tif": "-compress zip -define color:illuminant=D50 -colorspace lab",
    "color-half.tif": "-compress zip -depth 16 -define quantum:format=floating-point",
    "gray-12.tif": "-compress none -depth 12",
    "gray-lossy-4.tif": "-compress none -depth 4",
    "bits-fax4.tif": "-compress group4",
    "bits-low-first.tif": "-depth 1 -compress rle -define tiff:fill-order=lsb",
    "alpha.tif": "-compress zip",
    "alpha-premultiplied.tif": "-compress zip -define tiff:alpha=associated",
    "color-lossy-ycck.jpg": "-colorspace cmyk -quality 98",
    "color.bmp": "",
    "color-os2.bmp": "-define bmp:format=bmp2",
    "color-lossy-565.bmp": "-define bmp:subtype=RGB565",
    "gray-lossy-runs.bmp": "-type palette -compress rle -define bmp:format=bmp3",
    "bits.bmp": "-monochrome",
    "alpha.bmp": "",
    "color-text.ppm": "-compress none",
    "gray-16.pgm": "-depth 16",
    "gray.pfm": "",
    "bits.pbm": "",
    "bits-text.pbm": "-compress none",
    "alpha.pam": "",
    "color-interlaced.png": "-strip -interlace png",
}.items():
    run(f"convert {sources[name.split('.')[0].split('-')[0]]} {options} {name}")

for name, options in {
    "3x2": "-sample 3x2",
    "mixed": "-sample 2x2,2x1,1x2",
    "fine-chroma": "-sample 1x1,2x2,2x2",
    "restarts": "-restart 1B",
    "progressive": "-progressive -restart 3B",
    "rgb": "-rgb",
}.items():
    run(f"cjpeg -quality 98 {options} color.ppm > color-lossy-{name}.jpg")
run("cjpeg -quality 98 -sample 2x2 gray.pgm > gray-lossy.jpg")
run("tiffcp -c jpeg:98 -r 16 color-lzw.tif color-lossy-jpeg.tif")
run("cwebp -quiet -q 98 alpha.png -exact -o alpha-lossy.webp")
run("cwebp -quiet -lossless alpha.png -o alpha.webp")

picture, other = Image.fromarray(color), Image.fromarray(255 - color)
picture.convert("CMYK").save("color-lossy-cmyk.jpg", quality=98)
picture.convert("YCbCr").save("color-lossy-ycbcr.tif")
picture.save("color-frames.png", save_all=True, append_images=[other])
picture.save("color-lossy-frames.webp", save_all=True, append_images=[other], quality=98)
Image.fromarray(gray).convert("P").save("gray-palette.tif", compression="tiff_lzw")
Image.fromarray(gray).save("gray-frames.gif", save_all=True, append_images=[Image.fromarray(bits)])
Image.fromarray(bits).convert("1").save("bits-fax3.tif", compression="group3")

packed = {"compression": "zlib", "metadata": None}
tifffile.imwrite("color-float64.tif", color / 255, byteorder=">", **packed)
tifffile.imwrite("color-int32-big.tif", color.astype("i4"), photometric="rgb", bigtiff=True, predictor=True, **packed)
tifffile.imwrite("gray-white-is-zero.tif", 255 - gray, photometric="miniswhite", **packed)
tifffile.imwrite("gray-frames.tif", np.stack([gray, bits]), **packed)

# Each is stored so that the orientation in its name brings back the scene.
stored = [color, color[:, ::-1], color[::-1, ::-1], color[::-1]]
stored += [a.swapaxes(0, 1) for a in stored]
for orientation, pixels in enumerate(stored, 1):
    exif = Image.Exif()
    exif[274] = orientation
    name = f"color-lossy-turned-{orientation}.jpg"
    Image.fromarray(pixels).save(name, exif=exif, quality=98, subsampling=orientation % 3)
    if orientation == 6:
        Image.fromarray(pixels).save("color-turned.png", exif=exif)
        Image.fromarray(pixels).save("color-turned.webp", exif=exif, lossless=True)
        tifffile.imwrite("color-turned.tif", pixels.astype("u2") * 257, extratags=[(274, 3, 1, 6)], **packed)
