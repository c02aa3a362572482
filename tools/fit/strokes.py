"""Draws strokes on pictures whose subject is marked, as a hasty person might, to choose the walker's constants by.

usage: strokes.py SUBJECT/train OUT; then go run ./tools/quality -strokes OUT
"""
import shutil
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from scipy import ndimage
from skimage.graph import route_through_array

import pictures

GREEN, RED = (0, 255, 0, 255), (255, 0, 0, 255)
COARSE = 4  # pixels to a step of a stroke


def stroke(rng: np.random.Generator, region: NDArray[np.bool_], margin: float, reach: float) -> list[int]:
    """Returns x, y, x, y... along the region's middle, between deep points at most reach times the side apart."""
    depth = ndimage.distance_transform_edt(np.pad(region[::COARSE, ::COARSE], 1))[1:-1, 1:-1]
    deep = np.argwhere(depth >= margin * depth.max())
    start = deep[rng.integers(len(deep))]
    parts, _ = ndimage.label(depth > 1)
    deep = deep[parts[tuple(deep.T)] == parts[tuple(start)]]
    distance = np.hypot(*(deep - start).T)
    end = deep[np.argmax(distance * (distance <= reach * max(depth.shape)))]
    path, _ = route_through_array(1 / (depth.clip(0, 0.6 * depth.max()) + 0.01), start, end)
    return [COARSE * int(at) for y, x in path for at in (x, y)]


def main(subject: Path, out: Path) -> None:
    for part in ("images", "truth", "strokes"):
        (out / part).mkdir(parents=True, exist_ok=True)
    for i, path in enumerate(pictures.image_paths(subject)[::pictures.FOLDS]):  # the fold that the student has not seen
        rng, inside = np.random.default_rng(i), pictures.read(path, pictures.Labels.SUBJECT).truths[0] == 1
        canvas = Image.new("RGBA", inside.shape[::-1])
        ImageDraw.Draw(canvas).line(stroke(rng, inside, 0.45, 0.6), GREEN, 5)
        for _ in range(3):
            ImageDraw.Draw(canvas).line(stroke(rng, ~inside, 0.3, 0.4), RED, 5)
        canvas.save(out / "strokes" / f"{path.stem}.png")
        shutil.copy(path, out / "images")
        shutil.copy(subject / "truth" / f"{path.stem}.png", out / "truth")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
