"""Pictures of instances or of thin lines, with their labels. Micrographs are read, and all other kinds drawn."""
import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

import layouts
import lines
import optics
import pictures
import surroundings
from layouts import Numbers
from painting import Floats, Rng, between, color, grain, photograph
from pictures import Pixels

WIDTH_PER_LINE = 4  # a line wants the scale of an instance that is so many times as wide
HELD_EVERY = 12


@dataclass(frozen=True)
class Specimen:
    source: str
    rgb: Pixels
    labels: Numbers  # 0 for the background, lines.LINE, or the number of an instance
    widths: Floats  # in pixels, by label: the diameter of the largest disc within
    typical: float  # the median width; 0 for bare background

    @staticmethod
    def of(source: str, rgb: Pixels, labels: Numbers, line_width: float = 0) -> "Specimen":
        widths = 2 * layouts.deepest(labels, layouts.depth_within(labels))
        present = np.unique(labels[labels > 0])
        typical = float(np.median(widths[present]) if len(present) else WIDTH_PER_LINE * line_width * labels.any())
        return Specimen(source, rgb, labels, np.r_[widths, WIDTH_PER_LINE * line_width].astype(np.float32), typical)


def read(source: str, folder: Path) -> list[Specimen]:
    """Reads each images/NAME.* with truth/NAME.png, which numbers the instances."""
    return [Specimen.of(source, np.asarray(Image.open(path).convert("RGB")),
                        np.asarray(Image.open(folder / "truth" / f"{path.stem}.png")).astype(np.int16))
            for path in pictures.image_paths(folder)]


def split(specimens: list[Specimen]) -> tuple[list[Specimen], list[Specimen]]:
    """Returns those to train on, and those held out to choose constants by."""
    held = HELD_EVERY // 2
    return [one for i, one in enumerate(specimens) if i % HELD_EVERY != held], specimens[held::HELD_EVERY]


def draw(rng: Rng, photos: list[Path]) -> Specimen:
    side, stretch = between(rng, 230, 420), between(rng, 1, 1.25)
    shape, kind = (round(side / stretch), round(side * stretch)), rng.random()
    ground, labels = np.zeros((*shape, 3), np.float32) + color(rng), np.zeros(shape, np.int16)
    if kind < 0.04:
        ground += (grain(rng, shape, photos) * between(rng, 0.5, 14) * (rng.random() < 0.6))[..., None]
        if rng.random() < 0.3:
            ground += rng.standard_normal((*shape, rng.choice([1, 3])), np.float32) * between(rng, 10, 80)
        return Specimen.of("bare", photograph(rng, ground, between(rng, 20, 400), 0.6), labels)
    if kind < 0.14:
        width = between(rng, 0.8, 7)
        rgb, labels, contrast = lines.render(rng, ground, width, photos)
        return Specimen.of("lines", photograph(rng, rgb, contrast, width / 3), labels, max(width, 1))
    if kind < 0.22:
        width = between(rng, 3.5, 14)
        layout = (layouts.scattered if rng.random() < 0.75 else layouts.random_layout)(rng, shape, width)
        rgb, contrast = optics.render(rng, layout, ground, width, photos)
        rgb, labels = surroundings.in_dish(rng, rgb, layout.labels)
        return Specimen.of("dishes", photograph(rng, rgb, contrast, width / 12), labels)
    width = between(rng, 4.5, 40) if rng.random() < 0.85 else between(rng, 40, 120)
    layout = layouts.random_layout(rng, shape, width)
    (rgb, contrast), labels = optics.render(rng, layout, ground, width, photos), layout.labels
    if (around := rng.random()) > 0.97:
        rgb = surroundings.ruled(rng, rgb, width, contrast)
    elif around > 0.8:
        rgb, labels = surroundings.annotated(rng, rgb, labels)
    return Specimen.of("drawn", photograph(rng, rgb, contrast, width / 12), labels)


def draw_rods(rng: Rng, photos: list[Path]) -> Specimen:
    """Rods so long that the network cannot see their ends from their middles."""
    shape, width = (round(between(rng, 300, 480)), round(between(rng, 300, 480))), between(rng, 6, 22)
    species = layouts.Species("rod", between(rng, 7, 24), rng.choice([0, 0, 0.4]), 0, 0.08, 0)
    layout = layouts.scattered_of(species, rng, shape, width)
    rgb, contrast = optics.render(rng, layout, np.zeros((*shape, 3), np.float32) + color(rng), width, photos)
    return Specimen.of("rods", photograph(rng, rgb, contrast, width / 12), layout.labels)


def draw_many(count: int, photos: list[Path], folder: Path) -> list[Specimen]:
    """Keeps them in the folder, a thousand to a file."""
    folder.mkdir(parents=True, exist_ok=True)
    drawn: list[Specimen] = []
    for first in range(0, count, 1000):
        if not (path := folder / f"{first}.pickle").exists():
            some = [draw(np.random.default_rng(seed), photos) for seed in range(first, first + 1000)]
            path.with_suffix(".part").write_bytes(pickle.dumps(some))
            path.with_suffix(".part").replace(path)
        drawn += pickle.loads(path.read_bytes())
    return drawn
