"""Drawn lines: the walls of floor plans, and cracks."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

from layouts import Numbers
from painting import Floats, Rng, between, clouds, color_unlike, grain, unit

LINE = -1  # the label


def rooms(rng: Rng, box: list[float], least: float) -> list[list[float]]:
    """Divides a rectangle (left, top, right, bottom) again and again."""
    axis = int(box[3] - box[1] > (box[2] - box[0]) * between(rng, 0.6, 1.6))
    if box[axis + 2] - box[axis] < 2 * least:
        return [box]
    first, second = box.copy(), box.copy()
    first[axis + 2] = second[axis] = rng.uniform(box[axis] + least, box[axis + 2] - least)
    return rooms(rng, first, least) + rooms(rng, second, least)


def paths(rng: Rng, shape: tuple[int, int], width: float) -> list[NDArray[np.float64]]:
    """Returns the points (x, y) along the walls of a plan, or along cracks."""
    kind, extent, least = rng.random(), np.array(shape[::-1]), max(between(rng, 30, 110), 12 * width)
    if kind < 0.45:
        margin = extent * rng.uniform(-0.05, 0.15, 2)
        cos, sin = unit(rng.uniform(-0.8, 0.8) * (rng.random() < 0.25))
        corners = [np.array([[a, b], [c, b], [c, d], [a, d], [a, b], [c, b]])
                   for a, b, c, d in rooms(rng, [*margin, *(extent - margin)], least)]
        return [(room - extent / 2) @ np.array([[cos, sin], [-sin, cos]]) + extent / 2 for room in corners]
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


def render(rng: Rng, ground: Floats, width: float, photos: list[Path]) -> tuple[Floats, Numbers, float]:
    """Paints lines on the background, and also returns their labels and their contrast."""
    shape, tint = (ground.shape[0], ground.shape[1]), ground.mean((0, 1))
    lines, ink = paths(rng, shape, width), color_unlike(rng, tint, 70)
    if rng.random() < 0.6 and tint.mean() > 80:
        ink = tint * np.float32(rng.uniform(0, 0.45))
    cover, labels = stroked(lines, shape, width), stroked(lines, shape, max(width, 1.5)) > 0.5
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
