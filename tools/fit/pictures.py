"""Labelled pictures, and the views of them that a network learns from."""
from dataclasses import dataclass, replace
from enum import Enum
from itertools import count, takewhile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.uint8]
FOLDS = 3
LUMA = np.array([0.3, 0.59, 0.11], np.float32)


class Labels(Enum):
    """What a picture's references mark."""

    REGIONS = "regions"  # every region
    SUBJECT = "subject"  # the foreground as 1, and the background as 0
    OBJECTS = "objects"  # each object of the foreground, and the background as 0


@dataclass(frozen=True)
class Picture:
    rgb: Pixels  # rows, columns, 3
    truths: Pixels  # references, rows, columns
    labels: Labels


def image_paths(folder: Path) -> list[Path]:
    """Lists folder/images in the order that deals them into folds."""
    paths = sorted((folder / "images").glob("*.*"))
    if not paths:
        raise SystemExit(f"{folder}: no images/NAME.jpg")
    return paths


def read(path: Path, labels: Labels, truth: Path | None = None) -> Picture:
    """Reads images/NAME.jpg with truth/NAME.png, or with every truth/NAME_N.png. truth may name another folder."""
    truth = truth or path.parent.parent / "truth"
    numbered = takewhile(Path.exists, (truth / f"{path.stem}_{n}.png" for n in count(1)))
    references = [*numbered] or [*filter(Path.exists, [truth / f"{path.stem}.png"])]
    if not references:
        raise SystemExit(f"{path}: no reference in {truth}")
    truths = np.stack([np.asarray(Image.open(reference)).astype(np.uint8) for reference in references])
    return Picture(np.asarray(Image.open(path).convert("RGB")), truths, labels)


def write(picture: Picture, folder: Path, name: str) -> None:
    """Adds the picture to a folder, as read expects it."""
    for part in ("images", "truth"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    Image.fromarray(picture.rgb).save(folder / f"images/{name}.jpg", quality=97, subsampling=0)
    for number, truth in enumerate(picture.truths, 1):
        Image.fromarray(truth).save(folder / f"truth/{name}_{number}.png")


def crop(picture: Picture, rng: np.random.Generator, least: float, most: float) -> Picture:
    """Cuts out a rectangle whose sides are between those shares of the picture's."""
    height, width = picture.rgb.shape[:2]
    rows, columns = (int(side * rng.uniform(least, most)) for side in (height, width))
    y, x = rng.integers(height - rows + 1), rng.integers(width - columns + 1)
    window = np.s_[y:y + rows, x:x + columns]
    return replace(picture, rgb=picture.rgb[window], truths=picture.truths[(slice(None), *window)])


def mirror(picture: Picture) -> Picture:
    return replace(picture, rgb=picture.rgb[:, ::-1], truths=picture.truths[:, :, ::-1])


def tilt(picture: Picture, degrees: float) -> Picture:
    """Turns the picture, and trims it until no corner is empty."""
    height, width = picture.rgb.shape[:2]
    angle = np.radians(abs(degrees))
    keep = 1 / (np.cos(angle) + np.sin(angle) * max(width / height, height / width))
    x, y = round(width * (1 - keep) / 2) + 1, round(height * (1 - keep) / 2) + 1

    def turned(pixels: Pixels, resample: Image.Resampling) -> Pixels:
        return np.asarray(Image.fromarray(np.ascontiguousarray(pixels)).rotate(degrees, resample))[y:-y, x:-x]

    truths = np.stack([turned(truth, Image.Resampling.NEAREST) for truth in picture.truths])
    return replace(picture, rgb=turned(picture.rgb, Image.Resampling.BICUBIC), truths=truths)


def retouch(picture: Picture, rng: np.random.Generator) -> Picture:
    """Changes tone, cast and saturation as another camera might, and now and then removes the colour."""
    rgb = (picture.rgb.astype(np.float32) / 255) ** np.exp(rng.uniform(-0.3, 0.3)) * rng.uniform(0.85, 1.1, 3)
    gray = (rgb @ LUMA)[..., None]
    saturation = 0 if rng.random() < 0.15 else rng.uniform(0.6, 1.3)
    return replace(picture, rgb=((gray + saturation * (rgb - gray)).clip(0, 1) * 255 + 0.5).astype(np.uint8))


def view(picture: Picture, number: int, rng: np.random.Generator) -> Picture:
    """View 0 is the picture itself. The others are zoomed, tilted and retouched, and the odd ones mirrored."""
    if number == 0:
        return picture
    if rng.random() < 0.5:
        picture = tilt(picture, rng.uniform(-10, 10))
    picture = retouch(crop(picture, rng, 0.8 if picture.labels is Labels.SUBJECT else 0.65, 1), rng)
    return mirror(picture) if number % 2 else picture


def ground(picture: Picture, rng: np.random.Generator) -> Picture | None:
    """Looks for a large part with no subject, which teaches that a picture need not have one."""
    for most in np.linspace(0.9, 0.45, 200):
        part = crop(picture, rng, 0.35, most)
        if not part.truths.any():
            return part
    return None
