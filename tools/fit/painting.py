"""Grounds, outlines and camera faults, from which the drawn scenes are made."""
import io
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from pictures import Pixels

Floats = NDArray[np.float32]
Rng = np.random.Generator


def between(rng: Rng, least: float, most: float) -> float:
    """Draws evenly on a logarithmic scale."""
    return float(least * (most / least) ** rng.random())


def clouds(rng: Rng, shape: tuple[int, int], wavelength: float) -> Floats:
    """Returns smooth noise of about unit spread."""
    coarse = rng.standard_normal([int(side / wavelength) + 2 for side in shape], np.float32)
    return np.asarray(Image.fromarray(coarse).resize(shape[::-1], Image.Resampling.BICUBIC))


def grain(rng: Rng, shape: tuple[int, int], photos: list[Path]) -> Floats:
    """Returns a texture of about unit spread: clouds of several sizes, or the fine detail of a photograph."""
    if rng.random() < 0.5:
        finest = between(rng, 1, 5)
        return np.sum([clouds(rng, shape, finest * 3**octave) * rng.random() for octave in range(3)], 0)
    detail = np.asarray(Image.open(photos[rng.integers(len(photos))]).convert("F").resize(shape[::-1]))
    detail = detail - ndimage.uniform_filter(detail, 7)
    return (detail / np.sqrt(ndimage.uniform_filter(detail**2, 15).clip(0) + 4)).astype(np.float32)


def color(rng: Rng) -> Floats:
    """Favours greys, black and white, as grounds do."""
    light = rng.choice([rng.uniform(0, 30), rng.uniform(225, 255), rng.uniform(0, 255)], p=[0.2, 0.2, 0.6])
    return (light + rng.choice([0, 12, 60, 90]) * rng.standard_normal(3)).clip(0, 255).astype(np.float32)


def color_unlike(rng: Rng, other: Floats, least: float) -> Floats:
    while np.linalg.norm((drawn := color(rng)) - other) < least:
        pass
    return drawn


class Form(Enum):
    """Each form's value is its area for half-axes of 1."""

    ELLIPSE, BOX, LEAF = np.pi, 4, 8 / 3


@dataclass(frozen=True)
class Outline:
    """A shape around the origin, whose area is about size squared."""

    size: float
    stretch: float
    angle: float
    form: Form
    bumps: Floats  # the amplitude and phase of each harmonic of the radius

    @property
    def reach(self) -> int:
        return int(self.size * self.stretch**0.5 * (0.8 + self.bumps[:, 0].sum())) + 2

    def level(self, x: Floats, y: Floats) -> Floats:
        """Rises from 0 at the centre to 1 on the outline."""
        radius, cos, sin = self.size / self.form.value**0.5, *unit(self.angle)
        u, v = (x * cos + y * sin) / (radius * self.stretch**0.5), (y * cos - x * sin) / (radius / self.stretch**0.5)
        if self.form is Form.LEAF:
            level = (abs(v) + np.sqrt(v * v + 4 * u * u)) / 2
        else:
            level = np.hypot(u, v) if self.form is Form.ELLIPSE else np.maximum(abs(u), abs(v))
        if len(self.bumps):
            turn = np.arctan2(v, u)
            level = level / (1 + sum(a * np.cos((n + 3) * turn + phase) for n, (a, phase) in enumerate(self.bumps)))
        return np.asarray(level, np.float32)

    def cover(self, level: Floats) -> Floats:
        """Returns the share of each pixel that lies inside."""
        return ((1 - level) * np.float32(self.size / 2 / self.stretch**0.5) + 0.5).clip(0, 1)


def unit(angle: float) -> tuple[float, float]:
    return float(np.cos(angle)), float(np.sin(angle))


@dataclass(frozen=True)
class Family:
    """What the outlines of one scene have in common."""

    stretch: float
    form: Form
    roughness: float
    upright: bool

    @staticmethod
    def random(rng: Rng) -> "Family":
        form = [*Form][rng.choice(3, p=[0.72, 0.2, 0.08])]
        plain = form is Form.ELLIPSE and rng.random() < 0.45
        stretch = 1 if plain else between(rng, 1, 2 if rng.random() < 0.8 else 4.5)
        roughness = 0 if plain or form is Form.BOX else rng.choice([0, 0.04, 0.1])
        return Family(stretch, form, float(roughness), form is Form.BOX and rng.random() < 0.6)

    @property
    def breadth(self) -> float:
        """How much more room than discs its things need, if their necks are to show."""
        return float(self.stretch**0.35 * (1.25 if self.form is Form.BOX else 1))

    def outline(self, rng: Rng, size: float) -> Outline:
        bumps = rng.random((3 if self.roughness else 0, 2), np.float32) * np.array([self.roughness, 6.3], np.float32)
        angle = 0 if self.upright else rng.uniform(0, np.pi)
        return Outline(size, self.stretch ** rng.uniform(0.6, 1.2), angle, self.form, bumps)


def shade(rng: Rng, rgb: Floats, cover: Floats, size: float) -> Floats:
    """Casts the shadow of what covers the ground."""
    offset = size * rng.uniform(0.06, 0.22) * np.array(unit(rng.uniform(0, 6.3)))
    shadow = ndimage.gaussian_filter(ndimage.shift(cover, offset.round(), order=0), size * between(rng, 0.008, 0.08))
    return np.asarray(rgb * (1 - rng.uniform(0.2, 0.6) * shadow[..., None]), np.float32)


def photograph(rng: Rng, rgb: Floats, contrast: float, blur: float) -> Pixels:
    """Adds uneven light, blur, noise and compression, none of them enough to hide that contrast."""
    shape = rgb.shape[0], rgb.shape[1]
    if rng.random() < 0.4:
        rgb = rgb * np.exp(rng.uniform(0, 0.22) * clouds(rng, shape, rng.uniform(120, 300)))[..., None]
    if rng.random() < 0.4:
        rgb = ndimage.gaussian_filter(rgb, (*[rng.uniform(0.3, max(blur, 0.4))] * 2, 0))
    if rng.random() < 0.85:
        noise = rng.standard_normal((*shape, rng.choice([1, 3])), np.float32)
        rgb = rgb + noise * min(contrast * between(rng, 0.004, 0.25), 28)
    picture = Image.fromarray((rgb + 0.5).clip(0, 255).astype(np.uint8))
    if rng.random() < 0.25:
        picture.save(file := io.BytesIO(), "JPEG", quality=int(rng.integers(55, 95)))
        return np.asarray(Image.open(file))
    return np.asarray(picture)
