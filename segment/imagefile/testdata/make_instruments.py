#!/usr/bin/env python3
"""Saves what maps, microscopes, fax machines and phones write, by other people's encoders.

Needs NumPy, Pillow, tifffile, gdal_translate, avifenc, heif-enc and cjxl.
In the folder forms, a name that starts with holed is the scene of scene_test.go without its first 16 columns.
"""
import io
import os
import struct
import subprocess
import tempfile
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image, ImageCms, PngImagePlugin

Array = NDArray[Any]

y, x = np.mgrid[:19, :27]
color = np.dstack([9 * x + 10, 12 * y + 20, 250 - 5 * (x + y)]).astype("u1")
gray = (6 * x + 5 * y).astype("u1")
hole = x < 16
scratch = tempfile.TemporaryDirectory()


def run(*command: str) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def holed(pixels: Array, dtype: str, value: float) -> Array:
    out = pixels.astype(dtype)
    out[hole] = value
    return out


def save(name: str, pixels: Array, no_data: str = "", **options: Any) -> None:
    tags = [(42113, "s", 0, no_data)] if no_data else []
    tifffile.imwrite(name, pixels, compression="zlib", metadata=None, extratags=tags, **options)


def translate(name: str, pixels: Array, options: str) -> None:
    source = os.path.join(scratch.name, "source.tif")
    save(source, pixels)
    run("gdal_translate", "--config", "GDAL_TIFF_INTERNAL_MASK", "YES", *options.split(), "-co", "COMPRESS=DEFLATE",
        source, name)


def save_maps() -> None:
    save("forms/holed-color-8.tif", holed(color, "u1", 10), "10")
    save("forms/holed-color-16.tif", holed(color, "u2", 65535), "65535")
    save("forms/holed-gray-8.tif", holed(gray, "u1", 0), "0")
    save("forms/holed-gray-rounded.tif", holed(gray, "f4", float(np.finfo("f4").min)), "-3.40282e+38")
    save("forms/holed-gray-rounded-up.tif", holed(gray, "f8", float(np.finfo("f8").min)), "-1.79769313486232e+308")
    levels = np.tile(np.arange(256, dtype="u2") * 257, (3, 1))
    save("forms/holed-gray-palette.tif", holed(gray, "u1", 7), "7", colormap=levels)
    opacity = np.where(hole, 0, 255).astype("u1")
    save("forms/holed-color-late-alpha.tif", np.dstack([color, gray, opacity]), photometric="rgb", extrasamples=[0, 2])
    translate("forms/holed-color-mask.tif", np.dstack([color, opacity]), "-b 1 -b 2 -b 3 -mask 4")
    sparse = "-co SPARSE_OK=TRUE -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16"
    translate("forms/holed-gray-sparse.tif", holed(gray, "i2", -9999), "-a_nodata -9999 " + sparse)
    translate("forms/holed-color-sparse.tif", holed(color, "u1", 255), "-a_nodata 255 -co INTERLEAVE=BAND " + sparse)
    place = "-a_srs EPSG:32633 -a_ullr 500000 4000190 500270 4000000"
    translate("tagged/map.tif", gray, place)
    translate("beside/aux-placed.tif", gray, place + " -co PROFILE=BASELINE")
    translate("beside/world.tif", gray, place + " -co PROFILE=BASELINE -co TFW=YES --config GDAL_PAM_ENABLED NO")
    translate("beside/holed-gray.tif", holed(gray, "u1", 0), "-a_nodata 0 -co PROFILE=BASELINE")
    translate("beside/holed-color.tif", np.dstack([color, opacity]),
              "-b 1 -b 2 -b 3 -mask 4 --config GDAL_TIFF_INTERNAL_MASK NO")
    save("beside/nothing.tif", np.full((4, 4), np.nan, "f4"))
    translate("beside/lerc.tif", gray, place + " -co COMPRESS=LERC")
    four = '<GDALMetadata><Item name="COLORINTERP" sample="3" role="colorinterp">Undefined</Item></GDALMetadata>'
    tifffile.imwrite("forms/color-fourth-band.tif", np.dstack([color, opacity]), metadata=None, photometric="rgb",
                     extrasamples=[2], extratags=[(42112, "s", 0, four)])


def save_stacks() -> None:
    """Each has 2 time points of 3 slices, or 6 pages, and 2 channels. A pixel holds 10 x page + channel."""
    stack = np.fromfunction(lambda t, z, c, *_: 10 * (3 * t + z + 1) + c + 1, (2, 3, 2, 3, 4)).astype("u2")
    imagej = {"imagej": True, "resolution": (4, 2), "metadata": {"axes": "TZCYX", "unit": "\\u00B5m"}}
    tifffile.imwrite("stacks/imagej.tif", stack, **imagej)
    tifffile.imwrite("stacks/imagej-one-directory.tif", stack, truncate=True, byteorder=">", **imagej)
    size: dict[str, Any] = {"PhysicalSizeX": 0.25, "PhysicalSizeY": 500, "PhysicalSizeYUnit": "nm"}
    for axes in "TZC", "TCZ", "CTZ":
        planes = stack.transpose(*["TZC".index(axis) for axis in axes], 3, 4)
        tifffile.imwrite(f"stacks/ome-{axes}.tif", planes, ome=True, photometric="minisblack",
                         metadata={"axes": axes + "YX", **size})
    with tifffile.TiffWriter("stacks/ome-two-series.tif", ome=True) as file:
        for series in stack:
            file.write(series, photometric="minisblack", metadata={"axes": "ZCYX", **size})
    save("stacks/bands.tif", stack.reshape(6, 2, 3, 4), photometric="minisblack", planarconfig="separate")
    grey: dict[str, Any] = {"photometric": "minisblack"}
    tifffile.imwrite("stacks/shaped.tif", stack.transpose(2, 0, 1, 3, 4), metadata={"axes": "CTZYX"}, **grey)
    tifffile.imwrite("stacks/shaped-one-directory.tif", stack, metadata={"axes": "TZCYX"}, truncate=True, **grey)
    counts = "ImageJ=1.54f\nimages=12\nchannels=2\nslices=3\nframes=2\n"
    tifffile.imwrite("stacks/imagej-slices-first.tif", stack.transpose(0, 2, 1, 3, 4), metadata=None, resolution=(4, 2),
                     description=counts + "order=zct\nunit=micron\n", **grey)
    tifffile.imwrite("stacks/imagej-centimetres.tif", stack, metadata=None, resolution=(40000, 20000), **grey,
                     resolutionunit="centimeter",
                     description=counts + "unit=um\nspacing=1.5\nxorigin=2\nyorigin=-1\ninverty=true\n")
    save_split_stacks(stack.reshape(12, 3, 4), counts)


def save_split_stacks(planes: Array, imagej: str) -> None:
    """The same planes, described as Micro-Manager and Bio-Formats describe them. Page 3 is split over two files."""
    def ome(body: str) -> str:
        return f'<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">{body}</OME>'

    def series(*files: tuple[str, int, int]) -> str:
        runs = "".join(f'<TiffData IFD="{i - first}" FirstC="{i % 2}" FirstZ="{i // 2 % 3}" FirstT="{i // 6}">'
                       f'<UUID FileName="{name}">urn:uuid:{first}</UUID></TiffData>'
                       for name, first, end in files for i in range(first, end))
        return ome(f'<Image><Pixels DimensionOrder="XYCZT" SizeC="2" SizeZ="3" SizeT="2">{runs}</Pixels></Image>')

    def write(name: str, first: int, end: int, *descriptions: str) -> None:
        # tifffile refuses a second description, so that is written under the next tag and then renumbered.
        data = io.BytesIO()
        tifffile.imwrite(data, planes[first:end], metadata=None, photometric="minisblack",
                         description=descriptions[0], extratags=[(271, "s", 0, d, True) for d in descriptions[1:]])
        with open("beside/" + name, "wb") as file:
            file.write(data.getvalue().replace(struct.pack("<HH", 271, 2), struct.pack("<HH", 270, 2)))

    halves = ("split.ome.tif", 0, 5), ("split_1.ome.tif", 5, 12)
    for half in halves:
        write(*half, series(*halves))
    binary_only = ome('<BinaryOnly MetadataFile="../set.companion.ome" UUID="urn:uuid:9"/>')
    write("binary.ome.tif", 0, 12, binary_only)
    write("binary-imagej.ome.tif", 0, 12, binary_only, imagej)
    with open("beside/set.companion.ome", "w") as file:
        file.write(series(("binary.ome.tif", 0, 12)))


def save_animations() -> None:
    """In frame n of 4 a white square of 3 x 3 pixels lies at (4n, 2n) on the grey scene."""
    frames = []
    for n in range(1, 5):
        pixels = gray.copy()
        pixels[2 * n:2 * n + 3, 4 * n:4 * n + 3] = 255
        frames.append(Image.fromarray(pixels).convert("RGB"))
    for extension in "gif", "png", "webp":
        frames[0].save(f"stacks/square.{extension}", save_all=True, append_images=frames[1:], lossless=True)


def save_faxes() -> None:
    """Row i has i white and then i black pixels, or from row 64 on 65 times (i - 63) of each."""
    lengths = np.array([max(i, 65 * (i - 63)) for i in range(107)])[:, None]
    page = Image.fromarray((np.arange(5700) >= lengths) & (np.arange(5700) < 2 * lengths))
    for name, compression, options in [("runs", "tiff_ccitt", 0), ("3", "group3", 0), ("4", "group4", 0),
                                       ("3-filled", "group3", 4), ("3-mixed-filled", "group3", 5)]:
        tags = {278: 40, 292: options} if options else {278: 40}
        page.save(f"faxes/{name}.tif", compression=compression, tiffinfo=tags)


def save_tagged() -> None:
    """Each has the profile of profile.icc, and 300 x 150 pixels to the inch."""
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    with open("tagged/profile.icc", "wb") as file:
        file.write(profile)
    exif = Image.Exif()
    exif.update({274: 6, 282: 150, 283: 300, 296: 2})
    turned = Image.fromarray(np.rot90(color))
    for extension in "jpg", "png", "tif":
        Image.fromarray(color).save(f"tagged/photo.{extension}", icc_profile=profile, dpi=(300, 150))
    for extension in "jpg", "webp":
        turned.save(f"tagged/photo-turned.{extension}", icc_profile=profile, exif=exif)
    for packed in False, True:
        chunks = PngImagePlugin.PngInfo()
        chunks.add_itxt("XML:com.adobe.xmp", '<rdf:Description tiff:Orientation="6"/>', zip=packed)
        turned.save(f"tagged/xmp-{'packed' if packed else 'plain'}.png", pnginfo=chunks)


def save_phones() -> None:
    """Each shows the colour scene."""
    source = os.path.join(scratch.name, "source.png")
    Image.fromarray(color).save(source)
    run("cjxl", "--quiet", "-d", "0", source, "phones/color.jxl")
    run("heif-enc", "-q", "95", "-p", "chroma=444", source, "-o", "phones/color.heic")
    for quarters, mirror in (1, None), (2, 1), (3, 0), (3, 1):
        # A viewer rotates anticlockwise, and then exchanges top and bottom (0) or left and right (1).
        Image.fromarray(np.rot90(color if mirror is None else np.flip(color, mirror), -quarters)).save(source)
        turn = ["--irot", str(quarters)] + ([] if mirror is None else ["--imir", str(mirror)])
        run("avifenc", "--min", "0", "--max", "4", "--icc", "tagged/profile.icc", *turn, source,
            f"phones/color-{'-'.join(turn[1::2])}.avif")


def save_awkward_phones() -> None:
    """The primary picture of the first is its second, of 64 x 96 pixels. The others lose something in a converter."""
    wide, tall, floats = (os.path.join(scratch.name, name) for name in ("wide.png", "tall.png", "floats.pfm"))
    Image.new("RGB", (96, 64), "red").save(wide)
    Image.new("RGB", (64, 96), "blue").save(tall)
    run("heif-enc", wide, tall, "-o", "converted/second.heic")
    with open("converted/second.heic", "r+b") as file:
        data = file.read()
        second = data.index(b"infe", data.index(b"hvc1"))
        file.seek(data.index(b"pitm") + 8)
        file.write(data[second + 8:second + 10])
    run("avifenc", "--crop", "0,0,32,16", wide, "converted/cropped.avif")
    with open(floats, "wb") as file:
        file.write(b"Pf\n27 19\n-1\n" + (gray / 50).astype("<f4").tobytes())
    run("cjxl", "--quiet", "-d", "0", floats, "converted/floats.jxl")


os.chdir(os.path.dirname(os.path.abspath(__file__)))
for folder in "forms", "tagged", "stacks", "faxes", "phones", "beside", "converted":
    os.makedirs(folder, exist_ok=True)
for step in save_maps, save_stacks, save_animations, save_faxes, save_tagged, save_phones, save_awkward_phones:
    step()
