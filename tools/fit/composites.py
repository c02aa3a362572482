"""Pictures that are put together, so that their outlines are known exactly: cut-outs, still lifes and collages."""
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

import drawings
import painting
import pictures
from painting import Family, Floats, Form, Rng
from pictures import Labels, Picture, Pixels


class Canvas:
    """Numbers the objects that are laid on a background, which is 0."""

    def __init__(self, rgb: Floats) -> None:
        self.rgb, self.truth = rgb, np.zeros(rgb.shape[:2], np.uint8)

    def lay(self, paint: Floats, cover: Floats) -> None:
        self.rgb = self.rgb + cover[..., None] * (paint - self.rgb)
        self.truth[cover > 0.5] = self.truth.max() + 1

    def lay_picture(self, rgb: Pixels, cover: Floats, centre: tuple[float, float], side: float, degrees: float) -> None:
        """Scales the picture until a square of that side has its area."""
        scale = side / cover.size**0.5
        layers = cv2.resize(np.dstack([rgb, cover]).astype(np.float32), None, None, scale, scale, cv2.INTER_AREA)
        middle = np.array(layers.shape[1::-1]) / 2
        warp = cv2.getRotationMatrix2D(tuple(middle), degrees, 1) + np.c_[np.zeros((2, 2)), centre - middle]
        size = self.truth.shape[::-1]
        self.lay(cv2.warpAffine(layers[..., :3], warp, size, borderMode=cv2.BORDER_REPLICATE),
                 cv2.warpAffine(layers[..., 3], warp, size))

    def picture(self, rng: Rng, labels: Labels) -> Picture:
        return Picture(painting.photograph(rng, self.rgb, 25, 0.7), self.truth[None], labels)


def backdrop(rng: Rng) -> Floats:
    """Returns a plain sheet, often pale, and often lit from one side."""
    stretch, tint = painting.between(rng, 0.8, 1.3), painting.color(rng)
    y, x = np.mgrid[:round(340 / stretch), :round(340 * stretch)].astype(np.float32) / 340
    if rng.random() < 0.6:
        tint = 255 - (255 - tint) * np.float32(rng.uniform(0.05, 0.5))
    return np.asarray(tint * (1 - rng.uniform(0, 0.2) * rng.choice([x, y, 0 * x]))[..., None], np.float32)


def spots(rng: Rng, shape: tuple[int, ...], count: int) -> list[tuple[float, float]]:
    """Returns centres (x, y) side by side. The outer ones may lie on the frame."""
    across = (np.arange(count) + 0.5 + rng.uniform(-0.3, 0.3, count)) / count
    if rng.random() < 0.35:
        end, inset = rng.choice([0, -1]), rng.uniform(0, 0.08)
        across[end] = 1 - inset if end else inset
    return [(x * shape[1], rng.uniform(0.35, 0.7) * shape[0]) for x in across]


def cutouts(rng: Rng, subjects: list[Path]) -> Picture:
    """Pastes the subjects of some photographs over a background, another subject's picture or a plain sheet."""
    def subject() -> Picture:
        picture = pictures.read(subjects[rng.integers(len(subjects))], Labels.SUBJECT)
        return pictures.view(picture, rng.integers(1, 3), rng)

    kind, count = rng.random(), int(rng.integers(1, 4))
    if kind < 0.35:
        canvas, count = Canvas((under := subject()).rgb.astype(np.float32)), 1
        canvas.truth = under.truths[0].copy()
    elif kind < 0.8 and (bare := pictures.ground(subject(), rng) or pictures.ground(subject(), rng)):
        scale = 340 / bare.truths[0].size**0.5
        canvas = Canvas(cv2.resize(bare.rgb.astype(np.float32), None, None, scale, scale, cv2.INTER_CUBIC))
    else:
        canvas = Canvas(backdrop(rng))
    places = spots(rng, canvas.truth.shape, 3 if kind < 0.35 else count)
    for centre in rng.permutation(places[::2] if kind < 0.35 else places)[:count]:
        for _ in range(5):  # one that its own frame does not cut
            inside = (one := subject()).truths[0] == 1
            if inside.sum() == inside[1:-1, 1:-1].sum():
                break
        x, y, width, height = cv2.boundingRect(inside.astype(np.uint8))
        window, side = np.s_[y:y + height, x:x + width], 340 * rng.uniform(0.35, 0.75) / len(places) ** 0.5
        if width * height > 400:
            canvas.lay_picture(one.rgb[window], inside[window].astype(np.float32), centre, side, rng.normal(0, 8))
    canvas.truth = canvas.truth.clip(0, 1)
    return canvas.picture(rng, Labels.SUBJECT)


def still_life(rng: Rng, photos: list[Path]) -> Picture:
    """Draws a few objects with spots and handles, and mostly with shadows, which belong to the background."""
    canvas, count = Canvas(backdrop(rng)), int(rng.choice([1, 1, 2, 3, 4]))
    shape, tint, shadows = (canvas.truth.shape[0], canvas.truth.shape[1]), canvas.rgb[0, 0], rng.random() < 0.6
    for across, down in spots(rng, shape, count):
        y, x = np.mgrid[:shape[0], :shape[1]].astype(np.float32) - np.array([down, across], np.float32)[:, None, None]
        size = min(shape) * rng.uniform(0.35, 0.62) / count**0.65
        family = Family(rng.uniform(1, 3), [*Form][rng.integers(3)], rng.choice([0, 0, 0.08]), rng.random() < 0.3)
        outline, own = family.outline(rng, size), painting.color_unlike(rng, tint, 80)
        while np.ptp((own + 1) / (tint + 1)) < 0.2:  # or it would look like its shadow
            own = painting.color_unlike(rng, tint, 80)
        cover = outline.cover(outline.level(x, y))
        if rng.random() < 0.4:
            cos, sin = painting.unit(outline.angle)
            limb, far = painting.Outline(size / 2.2, 8, outline.angle, Form.BOX, outline.bumps[:0]), 0.6 * size
            cover = np.maximum(cover, limb.cover(limb.level(x - far * cos, y - far * sin)))
        paint = own * (1 + rng.normal(0, 0.25) * (x / size).clip(-1, 1))[..., None]
        for _ in range(rng.choice([0, 0, 2, 6])):
            spot = Family.random(rng).outline(rng, size * rng.uniform(0.08, 0.3))
            inside = spot.level(x - size * rng.uniform(-0.4, 0.4), y - size * rng.uniform(-0.3, 0.3)) < 1
            paint[inside] = painting.color_unlike(rng, own, 50)
        if shadows:
            canvas.rgb = painting.shade(rng, canvas.rgb, cover, size)
        canvas.lay(paint + (painting.grain(rng, shape, photos) * rng.choice([0, 4, 12]))[..., None], cover)
    return canvas.picture(rng, Labels.OBJECTS)


def collage(rng: Rng, photos: list[Path]) -> Picture:
    """Lays prints, real or drawn, on a page or a scanner's glass. Each is one region, whatever it shows."""
    canvas, (rows, columns) = Canvas(backdrop(rng)), [(1, 2), (2, 2), (2, 2), (2, 3), (3, 2), (1, 3)][rng.integers(6)]
    height, width = np.array(canvas.truth.shape) / (rows, columns)
    fill, tilt, drawn = rng.uniform(0.65, 0.88), rng.choice([0, 2, 5]), rng.choice([0, 0, 0.5, 1])
    for row, column in np.ndindex(rows, columns):
        photo = drawings.shapes(rng).rgb if rng.random() < drawn else Image.open(photos[rng.integers(len(photos))])
        size = round(width), round(min(height, 1.4 * width))
        rgb = cv2.resize(np.asarray(photo.convert("RGB") if isinstance(photo, Image.Image) else photo), size,
                         interpolation=cv2.INTER_AREA)
        if canvas.truth.max() < 2 or rng.random() < 0.9:
            x, y = (np.array([column, row]) + 0.5 + rng.uniform(-0.3, 0.3, 2) * (1 - fill)) * (width, height)
            side = fill * rng.uniform(0.9, 1.02) * (size[0] * size[1]) ** 0.5
            canvas.lay_picture(rgb, np.ones(rgb.shape[:2], np.float32), (x, y), side, rng.normal(0, tilt))
    return canvas.picture(rng, Labels.OBJECTS)
