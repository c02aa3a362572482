"""Drawn scenes. Photographs alone never show a network a diagram, or a faint and clean edge."""
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

import painting
from pictures import Labels, Picture, Pixels

LEAST_CONTRAST = 24


def distinct_colors(count: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """Draws from a cube of random size, which grows whenever a draw falls too near an earlier one."""
    spread, corner = rng.uniform(30, 255), rng.random(3)
    colors: list[NDArray[np.float64]] = []
    while len(colors) < count:
        color = corner * (255 - spread) + spread * rng.random(3)
        if all(np.linalg.norm(color - other) >= LEAST_CONTRAST for other in colors):
            colors.append(color)
        else:
            spread = min(spread + 2, 255)
    return np.array(colors)


def shapes(rng: np.random.Generator) -> Picture:
    """Draws a few large flat shapes or many small ones, with noise."""
    height, width = rng.integers(200, 420, 2)
    y, x = np.mgrid[:height, :width] / np.sqrt(height * width)
    count, size = (rng.integers(6, 20), 0.11) if rng.random() < 0.25 else (rng.integers(0, 6), 0.28)
    truth = np.zeros((height, width), np.uint8)
    for label in range(1, count + 1):
        angle = rng.integers(2) * rng.uniform(0, 2 * np.pi)
        dx, dy = x - x.max() * rng.uniform(0.1, 0.9), y - y.max() * rng.uniform(0.1, 0.9)
        u, v = dx * np.cos(angle) + dy * np.sin(angle), dy * np.cos(angle) - dx * np.sin(angle)
        a, b = size * rng.uniform(0.3, 1, 2)
        if label <= 2 and rng.random() < 0.5:
            inside = v > rng.integers(2) * rng.uniform(0, 0.1) * np.sin(u * rng.uniform(4, 20))
        elif rng.random() < 0.4:
            inside = (abs(u) < a) & (abs(v) < b)
        else:
            inside = np.hypot(u / a, v / b) < 1
        truth[inside] = label
    rgb = distinct_colors(count + 1, rng)[truth] + rng.normal(0, 25 * rng.random() ** 2, (height, width, 3))
    return Picture(rgb.clip(0, 255).round().astype(np.uint8), truth[None], Labels.REGIONS)


def inked(rng: np.random.Generator, picture: Picture) -> Pixels:
    """Outlines the regions, as in a cartoon."""
    truth, width = picture.truths[0], int(rng.integers(2, 8))
    ink = ndimage.maximum_filter(truth, width) != ndimage.minimum_filter(truth, width)
    return np.where(ink[..., None], rng.choice([0, 0, 255]), picture.rgb).astype(np.uint8)


def patchwork(rng: np.random.Generator) -> Pixels:
    """Draws checks, stripes or a mosaic of flat colours, with no ground between them."""
    y, x = np.mgrid[:rng.integers(160, 260), :rng.integers(160, 260)]
    (cos, sin), side = painting.unit(rng.uniform(0, 3) * (rng.random() < 0.3)), painting.between(rng, 4, 70)
    u, v = ((x * cos + y * sin) // side).astype(int) % 64, ((y * cos - x * sin) // side).astype(int) % 64
    u *= rng.random() < 0.75
    palette = [first := painting.color(rng), painting.color_unlike(rng, first, 60)]
    palette += [painting.color(rng) for _ in range(30)]
    tile = (u + v) % 2 if rng.random() < 0.6 else rng.integers(len(palette), size=(64, 64))[u, v]
    return painting.photograph(rng, np.array(palette)[tile], 40, 1)
