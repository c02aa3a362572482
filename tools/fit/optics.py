"""How drawn instances look: stained, as rings in bright field, with a phase-contrast halo, or in relief."""
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from layouts import Layout, deepest, depth_within
from painting import Floats, Rng, between, clouds, color_unlike, grain, shade, unit


def blurred(values: Floats, sigma: float) -> Floats:
    return np.asarray(cv2.GaussianBlur(values, (0, 0), max(sigma, 0.3)), np.float32)


def fill(rng: Rng, layout: Layout, tint: Floats, contrast: float, motley: bool) -> Floats:
    """Returns each pixel's difference from the background, where each instance has one colour."""
    palette = np.array([color_unlike(rng, tint, contrast) - tint for _ in range(16 if motley else 1)])
    fading = rng.uniform(0.2, 0.7) * (rng.random() < 0.45)
    colors = palette[rng.integers(len(palette), size=layout.count + 1)]
    colors *= 1 - fading * rng.random((layout.count + 1, 1), np.float32)
    colors[0] = 0
    return np.asarray(colors[layout.labels], np.float32)


def organelles(rng: Rng, inward: Floats, width: float) -> Floats:
    """Returns what lies within the instances and is none itself: granules, vacuoles, a nucleus, a pale middle."""
    shape, marks = (inward.shape[0], inward.shape[1]), np.zeros_like(inward)
    if rng.random() < 0.4:
        blobs = clouds(rng, shape, max(width * between(rng, 0.06, 0.3), 1.5)) - rng.uniform(0.5, 1.6)
        marks += rng.choice([-1, 1]) * (4 * blobs).clip(0, 1) * (4 * inward - 0.8).clip(0, 1)
    if rng.random() < 0.25:
        middle = blurred(inward, width / 10) + 0.08 * clouds(rng, shape, max(width / 2, 2)) - rng.uniform(0.4, 0.65)
        marks += rng.choice([-1, 1]) * (between(rng, 3, 20) * middle).clip(0, 1) * (inward > 0.2)
    return marks


def photo_fill(rng: Rng, layout: Layout, photos: list[Path]) -> Floats:
    """Gives each instance another part of a photograph, as coins, pebbles and prints have their own patterns."""
    photo = Image.open(photos[rng.integers(len(photos))]).convert("RGB")
    pixels = np.asarray(photo.reduce(int(rng.integers(1, 4))), np.float32)
    y, x = np.mgrid[:layout.labels.shape[0], :layout.labels.shape[1]]
    down, right = rng.integers(999, size=(2, layout.count + 1))[:, layout.labels]
    rows, columns = pixels.shape[0] - 1, pixels.shape[1] - 1
    return np.asarray(pixels[abs((y + down) % (2 * rows) - rows), abs((x + right) % (2 * columns) - columns)])


def render(rng: Rng, layout: Layout, ground: Floats, width: float, photos: list[Path]) -> tuple[Floats, float]:
    """Paints the instances on the background, and also returns their contrast."""
    look = rng.choice(["stain", "ring", "phase", "relief", "pattern"], p=[0.46, 0.2, 0.14, 0.14, 0.06])
    if look in ("phase", "relief") or look == "ring" and rng.random() < 0.6:  # room for both darker and brighter
        ground = 65 + ground / 2
    labels, tint = layout.labels, ground.mean((0, 1))
    shape, inside = (labels.shape[0], labels.shape[1]), (labels > 0).astype(np.float32)
    seamed = look != "stain" or layout.seamless or layout.stacked or rng.random() < 0.35
    depth = depth_within(labels) if seamed else layout.depth
    inward = (depth / deepest(labels, depth)[labels]).clip(0, 1)
    dome, contrast = np.sqrt(1 - (1 - inward) ** 2), between(rng, 35, 160)
    wall = inside * np.exp(-((depth - 0.5) / max(width * between(rng, 0.025, 0.16), 0.7)) ** 2)
    if rng.random() < 0.5:
        wall *= (1 + 0.3 * clouds(rng, shape, max(width / 2, 2))).clip(0.25, 1.5)
    light = np.float32(contrast / 1.7) * (1 + rng.choice([0, 0.2]) * rng.standard_normal(3, np.float32))
    darker = -1 if rng.random() < (tint.mean() - 40) / 110 else 1

    if look == "stain":
        motley = rng.random() < 0.25
        profile = rng.choice(["flat", "dome", "dark rim", "bright rim"], p=[.4, .3, .2, .1])
        if seamed and profile == "flat" and not (motley and rng.random() < 0.7):
            profile = "dark rim"
        strength = {"flat": inside, "dome": 1 - rng.uniform(0.5, 0.95) * (1 - dome),
                    "dark rim": 1 - rng.uniform(0.4, 1.2) * wall, "bright rim": 0.45 + 0.7 * wall}[profile]
        change = fill(rng, layout, tint, contrast, motley) * strength[..., None]
    elif look == "ring":
        second = blurred(wall, width * rng.uniform(0.04, 0.14)) * rng.uniform(0.5, 1.6) * (rng.random() < 0.6)
        shading = 1.5 * wall - second + inside * rng.normal(0, 0.2) * (rng.random() < 0.5)
        change = darker * shading[..., None] * light
        if rng.random() < 0.35:
            change += fill(rng, layout, tint, contrast, True) * np.float32(rng.uniform(0.1, 0.5))
    elif look == "phase":
        thickness = blurred(dome ** rng.uniform(0.4, 1.2), width * 0.04)
        halo = blurred(thickness, width * between(rng, 0.15, 0.7)) * rng.uniform(0.5, 1.1)
        change = darker * 1.6 * (thickness - halo)[..., None] * light
    elif look == "relief":
        down, across = np.gradient(blurred(dome, max(width * 0.03, 0.6)))
        cos, sin = unit(rng.uniform(0, 7))
        slope = np.tanh((cos * across + sin * down) * width / 4)
        change = (slope + darker * wall * rng.uniform(0.15, 0.6))[..., None] * light
        if rng.random() < 0.5:
            change += fill(rng, layout, tint, contrast, rng.random() < 0.4) * dome[..., None]
    else:
        own, vivid = fill(rng, layout, tint, max(contrast, 90), True), np.float32(rng.uniform(0.3, 1))
        change = own + vivid * (photo_fill(rng, layout, photos) - tint - own)
        change = inside[..., None] * (change + darker * layout.seamless * wall[..., None] * light)

    if width > 9:
        accent = light if rng.random() < 0.7 else (color_unlike(rng, tint, 60) - tint) / 2
        change += organelles(rng, inward, width)[..., None] * accent * np.float32(rng.uniform(0.2, 0.9))
    if rng.random() < 0.55:
        change += (inside * grain(rng, shape, photos) * between(rng, 0.04, 0.4))[..., None] * light
    if rng.random() < 0.2 and tint.mean() > 90 and look in ("stain", "pattern", "relief"):
        ground = ground + (1 - inside[..., None]) * (shade(rng, ground, inside, width) - ground)
    if rng.random() < 0.35:
        clutter = grain(rng, shape, photos) * between(rng, 0.02, 0.22 if look == "stain" else 0.1)
        ground = ground + clutter[..., None] * light
    if rng.random() < 0.12:  # glow from out of focus
        change += 0.6 * blurred(change, width * rng.uniform(0.3, 1))
    rgb = ground + change
    low, high = np.percentile(rgb[::3, ::3], (2, 98)).astype(np.float32)
    squeeze = 255 / (max(high, 255) - min(low, 0))  # clipping would hide the outlines
    return (rgb - min(low, 0)) * squeeze, float(contrast * squeeze) / 2.5
