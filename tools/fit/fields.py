"""Fields: pictures of small things or thin lines on one ground. Micrographs are read, and all other kinds drawn."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage, spatial

from painting import Family, Floats, Rng, between, clouds, color, color_unlike, grain, photograph, shade, unit
from pictures import Pixels

Numbers = NDArray[np.int16]
LINE = -1
SIZE_PER_WIDTH = 5  # a line wants the grid of a thing that is so many times as wide
THINNEST_LABEL = 2.8  # pixels: a thinner line would have gaps on the grid of cells
SIDE = 200


@dataclass(frozen=True)
class Field:
    rgb: Pixels
    labels: Numbers  # 0 for the ground, LINE, or the number of a thing
    size: float  # the root of a typical thing's area, in pixels; 0 for bare ground


def read(path: Path) -> Field:
    """Reads images/NAME.png with truth/NAME.png, which numbers the things."""
    labels = np.asarray(Image.open(path.parent.parent / "truth" / f"{path.stem}.png")).astype(np.int16)
    areas = np.bincount(labels.ravel())[1:]
    return Field(np.asarray(Image.open(path).convert("RGB")), labels, float(np.median(areas[areas > 0]) ** 0.5))


def places(rng: Rng, shape: tuple[int, int], size: float) -> NDArray[np.float64]:
    """Returns centres in rows, in clumps or scattered. Some are so close that the things will touch."""
    kind, room = rng.random(), shape[0] * shape[1] / size**2
    if kind < 0.2:
        steps = size * np.array([rng.choice([rng.uniform(0.98, 1.15), between(rng, 1.15, 3)]) for _ in shape])
        counts = (np.array(shape) / steps - rng.random(2)).clip(1, 45).astype(int)
        return np.asarray((np.argwhere(np.ones(counts)) - (counts - 1) / 2) * steps + np.array(shape) / 2)
    count = int(rng.integers(1, 5) if rng.random() < 0.15 else min(room * between(rng, 0.02, 0.7), 1200) + 2)
    centres = rng.random((count, 2)) * shape
    if kind < 0.5:
        for i in np.flatnonzero(rng.random(count) < 0.6)[1:]:
            centres[i] = centres[i - 1] + size * rng.uniform(0.9, 1.15) * np.array(unit(rng.uniform(0, 6.3)))
    kept = np.ones(count, bool)
    for a, b in sorted(spatial.KDTree(centres).query_pairs(size * (0.85 if kind < 0.8 else 1.5))):
        kept[b] &= not kept[a]
    return centres[kept]


def scatter(rng: Rng, ground: Floats, tint: Floats, size: float, photos: list[Path]) -> tuple[Floats, Numbers, float]:
    """Paints things on the ground, and also returns their labels and their contrast."""
    shape, family, least = (ground.shape[0], ground.shape[1]), Family.random(rng), between(rng, 30, 160)
    motley, spread = rng.random() < 0.3, rng.choice([0.03, 0.15, 0.35])
    palette = [color_unlike(rng, tint, least) for _ in range(12 if motley else 1)]
    dome, rim, fading = (rng.uniform(0, most) * (rng.random() < 0.3) for most in (0.6, 0.7, 0.6))
    labels, nearest = np.zeros(shape, np.int16), np.full(shape, 9, np.float32)
    cover, paint = np.zeros(shape, np.float32), np.zeros_like(ground)
    for number, (cy, cx) in enumerate(places(rng, shape, size * family.breadth), 1):
        outline = family.outline(rng, size * np.exp(spread * rng.standard_normal()))
        y, x = (np.arange(max(int(c) - outline.reach, 0), min(int(c) + outline.reach + 1, side))
                for c, side in zip((cy, cx), shape))
        if not len(y) or not len(x):
            continue
        window = np.s_[y[0]:y[-1] + 1, x[0]:x[-1] + 1]
        level = outline.level((x - cx).astype(np.float32), (y - cy).astype(np.float32)[:, None])
        # Things of one colour meet at their neck; others lie on top of each other.
        own = (level < nearest[window]) | (motley & (level < 1))
        nearest[window][own], labels[window][own & (level < 1)] = level[own], number
        cover[window] = np.maximum(cover[window], outline.cover(level))
        strength = (1 - fading * rng.random()) * (1 - dome * level.clip(0, 1) ** 2) * (1 - rim * (level < 0.75))
        paint[window][own] = tint + (palette[rng.integers(len(palette))] - tint) * strength[own][:, None]
    contrast = float(min(np.linalg.norm(other - tint) for other in palette)) / 1.7 * (1 - max(dome, rim, fading) / 2)
    if rng.random() < 0.45:
        paint += (grain(rng, shape, photos) * contrast * rng.uniform(0.03, 0.35))[..., None]
    if rng.random() < 0.25 and tint.mean() > 90:
        ground = shade(rng, ground, cover, size)
    if rng.random() < 0.2:
        ground = ground + (grain(rng, shape, photos) * contrast * rng.uniform(0.02, 0.14))[..., None]
    return ground + cover[..., None] * (paint - ground), labels, contrast


def rooms(rng: Rng, box: list[float], least: float) -> list[list[float]]:
    """Divides a rectangle (left, top, right, bottom) again and again."""
    axis = int(box[3] - box[1] > (box[2] - box[0]) * between(rng, 0.6, 1.6))
    if box[axis + 2] - box[axis] < 2 * least:
        return [box]
    first, second = box.copy(), box.copy()
    first[axis + 2] = second[axis] = rng.uniform(box[axis] + least, box[axis + 2] - least)
    return rooms(rng, first, least) + rooms(rng, second, least)


def paths(rng: Rng, shape: tuple[int, int], width: float) -> list[NDArray[np.float64]]:
    """Returns the points (x, y) along the walls of a plan, along the walls between cells, or along cracks."""
    kind, extent, least = rng.random(), np.array(shape[::-1]), max(between(rng, 14, 70), 5 * width)
    if kind < 0.35:
        margin = extent * rng.uniform(-0.05, 0.15, 2)
        cos, sin = unit(rng.uniform(-0.8, 0.8) * (rng.random() < 0.25))
        corners = [np.array([[a, b], [c, b], [c, d], [a, d], [a, b], [c, b]])
                   for a, b, c, d in rooms(rng, [*margin, *(extent - margin)], least)]
        return [(room - extent / 2) @ np.array([[cos, sin], [-sin, cos]]) + extent / 2 for room in corners]
    if kind < 0.5:
        cells = spatial.Voronoi((rng.random((int(extent.prod() / least**2) + 12, 2)) * 1.6 - 0.3) * extent)
        return [cells.vertices[ridge].clip(-999, 999) for ridge in cells.ridge_vertices if -1 not in ridge]
    cracks: list[NDArray[np.float64]] = []
    for _ in range(rng.choice([1, 1, 2, 4])):
        step, count = between(rng, 3, 20), 80
        turns = rng.uniform(0, 6.3) + rng.normal(0, 0.12 * rng.random(), count).cumsum()
        turns = turns + rng.normal(0, 0.7 * rng.random(), count)
        points = (step * np.stack([np.cos(turns), np.sin(turns)], 1)).cumsum(0)
        cracks.append(points - points[rng.choice([count // 2, count // 2, 0])] + extent * rng.uniform(0.2, 0.8, 2))
    return cracks


def stroked(lines: list[NDArray[np.float64]], shape: tuple[int, int], width: float) -> Floats:
    """Returns the share of each pixel that the lines cover."""
    fine = 4
    canvas, pen = Image.new("L", (fine * shape[1], fine * shape[0])), max(round(fine * width), 1)
    for line in lines:
        ImageDraw.Draw(canvas).line((fine * line).ravel().tolist(), 255, pen, "curve")
    return np.asarray(canvas.reduce(fine), np.float32) * np.float32(min(fine * width / pen, 1) / 255)


def lettering(rng: Rng, shape: tuple[int, int], height: float, lines: int) -> Floats:
    canvas = Image.new("L", (2 * shape[1], 2 * shape[0]))
    letters, font = list("abcdefghiklmnoprstuw  AKMRS0123"), ImageFont.load_default(2 * max(height, 2))
    for line in range(lines):
        page = lines > 8
        where = (8, 2.8 * height * line) if page else tuple(rng.random(2) * canvas.size)
        ImageDraw.Draw(canvas).text(where, "".join(rng.choice(letters, int(400 / height) if page else 6)), 255, font)
    return np.asarray(canvas.reduce(2), np.float32) / 255


def rule(rng: Rng, ground: Floats, tint: Floats, size: float, photos: list[Path]) -> tuple[Floats, Numbers, float]:
    """Paints lines on the ground, and also returns their labels and their contrast."""
    shape, width = (ground.shape[0], ground.shape[1]), size / SIZE_PER_WIDTH
    lines, ink = paths(rng, shape, width), color_unlike(rng, tint, 70)
    if rng.random() < 0.6 and tint.mean() > 80:
        ink = tint * np.float32(rng.uniform(0, 0.45))
    cover, labels = stroked(lines, shape, width), stroked(lines, shape, max(width, THINNEST_LABEL)) > 0.5
    contrast = float(np.linalg.norm(ink - tint)) / 1.7 * min(width, 1)
    if rng.random() < 0.2:
        areas, count = ndimage.label(~labels)
        nearest = ndimage.distance_transform_edt(labels, return_distances=False, return_indices=True)
        ground = ground + (contrast * rng.normal(0, 0.15, (count + 1, 3))).astype(np.float32)[areas[tuple(nearest)]]
    if rng.random() < 0.4:
        ground = ground + (grain(rng, shape, photos) * contrast * rng.uniform(0.02, 0.2))[..., None]
    if rng.random() < 0.3:
        cover = cover * (1 - 0.2 * clouds(rng, shape, 9) ** 2).clip(0.5, 1)
    elif rng.random() < 0.3:
        cover = np.maximum(cover, lettering(rng, shape, width * rng.uniform(3, 7), int(rng.integers(2, 8))))
    return ground + cover[..., None] * (ink - ground), (LINE * labels).astype(np.int16), contrast


def canvas_shape(rng: Rng) -> tuple[int, int]:
    stretch = between(rng, 1, 1.4) if rng.random() < 0.92 else between(rng, 1.4, 6)
    short, long = 2 * round(SIDE / stretch / 2), 2 * round(SIDE * stretch / 2)
    return (short, long) if rng.random() < 0.7 else (long, short)


def draw(rng: Rng, size: float, photos: list[Path]) -> Field:
    """Draws things or lines of that size, or bare ground for a size of 0."""
    shape, tint = canvas_shape(rng), color(rng)
    ground = np.zeros((*shape, 3), np.float32) + tint
    if size == 0:
        ground += (grain(rng, shape, photos) * between(rng, 0.5, 14) * (rng.random() < 0.4))[..., None]
        if rng.random() < 0.2:
            ground += rng.standard_normal((*shape, rng.choice([1, 3])), np.float32) * between(rng, 15, 80)
        return Field(photograph(rng, ground, between(rng, 20, 400), 0.6), np.zeros(shape, np.int16), 0)
    has_lines = size < 36 and rng.random() < 0.25
    rgb, labels, contrast = (rule if has_lines else scatter)(rng, ground, tint, size, photos)
    if not has_lines and size < 22 and rng.random() < 0.1:
        rgb, labels = in_dish(rng, rgb, labels)
    areas = np.bincount(labels.clip(0).ravel())[1:]
    if areas.any() and size > 4:
        size = float(np.median(areas[areas > 0]) ** 0.5)
    return Field(photograph(rng, rgb, contrast, size / (16 if has_lines else 10)), labels, size if labels.any() else 0)


def draw_many(count: int, photos: list[Path]) -> list[Field]:
    """Most have things of a size that the spotter learns from. The surveyor also needs smaller ones."""
    def one(rng: Rng) -> Field:
        kind = rng.random()
        return draw(rng, 0 if kind < 0.07 else between(rng, 0.8, 7) if kind < 0.3 else between(rng, 7, 46), photos)

    return [one(np.random.default_rng(seed)) for seed in range(count)]


def in_dish(rng: Rng, rgb: Floats, labels: Numbers) -> tuple[Floats, Numbers]:
    """Keeps a round part. The dish's rim and the table are ground too."""
    y, x = np.ogrid[:labels.shape[0], :labels.shape[1]]
    beyond = np.hypot(y - labels.shape[0] / 2, x - labels.shape[1] / 2) - min(labels.shape) * rng.uniform(0.42, 0.55)
    for edge in (0, rng.uniform(0, 7)):
        rgb = rgb + (beyond - edge + 0.5).clip(0, 1).astype(np.float32)[..., None] * (color(rng) - rgb)
    return rgb, np.where(beyond < 0, labels, 0).astype(np.int16)
