"""Where drawn instances lie: scattered, in colonies, on a lattice, or tiling the picture."""
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy import spatial

from painting import Floats, Rng, between, clouds, unit

Numbers = NDArray[np.int16]
Points = NDArray[np.float64]
MOST_INSTANCES = 900


@dataclass(frozen=True)
class Species:
    """What the instances of one picture have in common."""

    form: str
    length: float  # over the width
    bend: float  # radians from end to end
    roughness: float
    spread: float  # of the widths' logarithms
    corners: int

    @staticmethod
    def random(rng: Rng) -> "Species":
        form = str(rng.choice(["disc", "ellipse", "rod", "spindle", "box", "shard"], p=[.24, .28, .25, .06, .09, .08]))
        lengths = {"disc": (1, 1), "rod": [(2, 4), (2, 7), (5, 24)][rng.integers(3)], "spindle": (2, 6)}
        length = between(rng, *lengths.get(form, (1, rng.choice([1.4, 2.5]))))
        spread = rng.choice([0.03, 0.08] if form == "rod" else [0.03, 0.12, 0.3, 0.9], 1)[0]
        roughness = rng.choice([0, 0.03, 0.1]) if form in ("ellipse", "spindle") else 0
        return Species(form, length, rng.choice([0, 0.4, 1.2]), roughness, spread, int(rng.integers(3, 10)))

    def outline(self, rng: Rng, width: float) -> Points:
        """Returns a polygon around the origin, lying along the x axis."""
        width = max(width * np.exp(self.spread * rng.standard_normal()), 3.5)
        length, turn = max(self.length * rng.uniform(0.6, 1.3), 1), np.linspace(0, 2 * np.pi, 48, endpoint=False)
        x, y = np.cos(turn), np.sin(turn)
        if self.form == "rod":
            side, cap = np.linspace(1 - length, length - 1, 14), np.linspace(np.pi / 2, -np.pi / 2, 10)
            x, y = np.r_[side, length - 1 + np.cos(cap)], np.r_[np.ones(14), np.sin(cap)]
            x, y = np.r_[x, -x], np.r_[y, -y]
        elif self.form == "box":
            x, y = (np.sign(v) * abs(v) ** (0.05 * self.corners - 0.1) for v in (x, y))
        elif self.form == "shard":
            turn = (np.arange(self.corners) + rng.uniform(-0.3, 0.3, self.corners)) * 2 * np.pi / self.corners
            x, y = rng.uniform(0.9, 1.4, self.corners) * np.stack([np.cos(turn), np.sin(turn)])
        else:
            bumps = [rng.uniform(0, self.roughness) * np.cos(n * turn + rng.uniform(0, 7)) for n in range(2, 8)]
            x, y = (1 + np.sum(bumps, 0)) * np.stack([x, y * abs(y) ** (self.form == "spindle")])
        if self.form not in ("rod", "disc"):
            x = x * length
        if self.form in ("rod", "spindle") and abs(curvature := rng.normal(0, self.bend) / (2 * length)) > 1e-3:
            radius = 1 / np.clip(curvature, -0.4, 0.4)
            x, y = (radius - y) * np.sin(x / radius), radius - (radius - y) * np.cos(x / radius)
        return np.asarray(np.stack([x, y], 1) * width / 2)


class Layout:
    """Numbers the instances as they are placed."""

    def __init__(self, shape: tuple[int, int], overlap: float = 0, stacked: bool = False) -> None:
        self.labels: Numbers = np.zeros(shape, np.int16)
        self.depth: Floats = np.zeros(shape, np.float32)  # within the whole outline, hidden parts included
        self.overlap = overlap  # the share of an instance that others may take
        self.stacked = stacked  # a later instance lies on top; otherwise two meet at their neck
        self.seamless = False  # no necks show where instances meet
        self.count = 0

    def place(self, outline: Points, centre: Points, angle: float) -> bool:
        cos, sin = unit(angle)
        points = outline @ np.array([[cos, sin], [-sin, cos]]) + centre
        low, high = np.floor(points.min(0)).astype(int) - 1, np.ceil(points.max(0)).astype(int) + 2
        (left, top), (right, bottom) = low.clip(0), np.minimum(high, self.labels.shape[::-1])
        if left >= right or top >= bottom or (high - low).prod() > 2 * self.labels.size:
            return False
        whole = np.zeros((high - low)[::-1], np.uint8)
        cv2.fillPoly(whole, [(16 * (points - low)).round().astype(np.int32)], (1,), shift=4)
        window, part = np.s_[top:bottom, left:right], np.s_[top - low[1]:bottom - low[1], left - low[0]:right - low[0]]
        inside, under = whole[part] > 0, self.labels[window]
        if not inside.any() or np.count_nonzero(under[inside]) > self.overlap * np.count_nonzero(inside):
            return False
        depth = cv2.distanceTransform(whole, cv2.DIST_L2, 5)[part]
        if under[depth > 0.7 * depth.max()].any():
            return False
        own, self.count = inside if self.stacked else depth > self.depth[window], self.count + 1
        under[own], self.depth[window][own] = self.count, depth[own]
        return True


def scattered(rng: Rng, shape: tuple[int, int], width: float) -> Layout:
    return scattered_of(Species.random(rng), rng, shape, width)


def scattered_of(species: Species, rng: Rng, shape: tuple[int, int], width: float) -> Layout:
    layout = Layout(shape, rng.choice([0, 0.04, 0.15]), rng.random() < 0.3)
    room = shape[0] * shape[1] / width**2 / species.length
    count = int(rng.integers(1, 5) if rng.random() < 0.15 else min(room * between(rng, 0.02, 1.5), MOST_INSTANCES) + 2)
    outlines = [species.outline(rng, width) for _ in range(count)]
    for outline in sorted(outlines, key=lambda points: -np.ptp(points[:, 1])):
        # Some lie level, lest a rod that does be taken for a scale bar.
        angle = rng.normal(0, 0.05) if rng.random() < 0.2 else rng.uniform(0, np.pi)
        layout.place(outline, rng.random(2) * shape[::-1], angle)
    return layout


def colonies(rng: Rng, shape: tuple[int, int], width: float) -> Layout:
    """Lays each instance against an earlier one: rods side by side or end to end, round ones anywhere."""
    species, layout = Species.random(rng), Layout(shape, rng.choice([0.04, 0.1, 0.18]), rng.random() < 0.15)
    room = shape[0] * shape[1] / width**2 / species.length
    placed: list[tuple[Points, Points, float]] = []
    loners, buds, layout.seamless = between(rng, 0.004, 0.3), rng.choice([0, 0, 0.3]), species.length > 1.6
    for _ in range(int(min(room * between(rng, 0.4, 12), 5 * MOST_INSTANCES)) + 6):
        outline = species.outline(rng, width * (rng.uniform(0.4, 0.7) if rng.random() < buds else 1))
        centre, angle, half = rng.random(2) * shape[::-1], rng.uniform(0, np.pi), np.ptp(outline, axis=0) / 2
        if placed and rng.random() > loners:
            other, other_half, turned = placed[-1 - int(len(placed) * rng.random() ** 2)]
            step, bearing = (half + other_half) * rng.uniform(0.9, 1.05), np.array(unit(rng.uniform(0, 7)))
            if species.length > 1.6 or species.form == "box":
                bearing = np.array((1.0, 0.0) if rng.random() < 0.3 else (rng.uniform(-0.6, 0.6), 1.0))
                bearing *= rng.choice([-1, 1])
                angle = turned + rng.normal(0, 0.3 / species.length)
            cos, sin = unit(turned)
            centre = other + (step * bearing) @ np.array([[cos, sin], [-sin, cos]])
        if layout.count < MOST_INSTANCES and layout.place(outline, centre, angle):
            placed.append((centre, half, angle))
    return layout


def lattice_points(rng: Rng, shape: tuple[int, int], steps: Points, angle: float) -> Points:
    """Returns a square or a hexagonal lattice that covers the picture."""
    reach = np.minimum(np.hypot(*shape) / 2 / steps + 2, 60).astype(int)
    column, row = np.mgrid[-reach[0]:reach[0] + 1, -reach[1]:reach[1] + 1].reshape(2, -1).astype(float)
    if rng.random() < 0.4:
        column, row = column + row % 2 / 2, row * 0.87
    cos, sin = unit(angle)
    points = (np.stack([column, row], 1) + rng.random(2)) * steps @ np.array([[cos, sin], [-sin, cos]])
    return np.asarray(points + np.array(shape[::-1]) / 2)


def lattice(rng: Rng, shape: tuple[int, int], width: float) -> Layout:
    form, length = str(rng.choice(["disc", "disc", "box", "ellipse"])), rng.choice([1, 1, 1.5])
    species, layout = Species(form, length, 0, 0, rng.choice([0, 0.06]), 3), Layout(shape, 0.2)
    tight = rng.uniform(0.92 if form == "disc" else 1.3, 1.4)
    steps = width * np.array([1 if form == "disc" else length, 1])
    steps *= tight if rng.random() < 0.5 else between(rng, 1.3, 4)
    steps[1] *= rng.choice([1, 1, 1.4])
    angle, jitter, gaps = rng.uniform(0, 3) * (rng.random() < 0.4), rng.choice([0, 0.03, 0.07]), rng.choice([0, 0, 0.2])
    outline, margin = species.outline(rng, width), rng.choice([-width, 0.6 * width, 0.12 * min(shape)])
    for centre in lattice_points(rng, shape, steps, angle):
        if margin < min(*centre, *(shape[::-1] - centre)) and rng.random() >= gaps and layout.count < 3000:
            scale = np.exp(rng.normal(0, species.spread))
            layout.place(outline * scale, centre + rng.normal(0, jitter, 2) * steps, angle)
    return layout


def tiling(rng: Rng, shape: tuple[int, int], width: float) -> Layout:
    """Returns grains, or cells that have grown together: a Voronoi diagram, stretched and warped."""
    width, stretch = max(width, 9), np.array([between(rng, 1, 3) if rng.random() < 0.3 else 1, 1])
    sites = lattice_points(rng, shape, 1.15 * width * stretch, 0)
    sites += rng.normal(0, rng.choice([0.03, 0.15, 0.3, 0.6], p=[0.12, 0.3, 0.38, 0.2]), sites.shape) * width * stretch
    heights = rng.random((len(sites), 1)) * width * rng.choice([0, 0.8])  # lifted sites get smaller tiles
    y, x = np.mgrid[:shape[0], :shape[1]].astype(np.float32)
    for wavelength in (3 * width, rng.uniform(0.4, 0.8) * width):
        amount = wavelength * rng.uniform(0.03, 0.17) * (rng.random() < 0.55)
        x, y = x + amount * clouds(rng, shape, wavelength), y + amount * clouds(rng, shape, wavelength)
    places = np.stack([x.ravel() / stretch[0], y.ravel(), np.zeros(x.size)], 1)
    tiles = spatial.KDTree(np.hstack([sites / stretch, heights])).query(places)[1].reshape(shape)
    tiles = np.unique(tiles, return_inverse=True)[1].reshape(shape) + 1
    layout = Layout(shape)
    layout.labels, layout.count, layout.seamless = tiles.astype(np.int16), int(tiles.max()), True
    if rng.random() < 0.35:  # islands, whose outer corners are round
        level = np.bincount(tiles.ravel(), clouds(rng, shape, 3 * width).ravel()) / np.bincount(tiles.ravel()).clip(1)
        kept = (level > rng.uniform(-0.9, 0.4))[tiles].astype(np.float32)
        layout.labels[(cv2.GaussianBlur(kept, (0, 0), width / 7) < 0.6) | (kept == 0)] = 0
    layout.depth = depth_within(layout.labels)
    return layout


def depth_within(labels: Numbers) -> Floats:
    """Returns each pixel's distance from the outline of its instance. The picture's frame is no outline."""
    cross = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
    inner = (labels > 0) & (cv2.erode(labels, cross) == cv2.dilate(labels, cross))
    depth = cv2.distanceTransform(inner.astype(np.uint8), cv2.DIST_L2, 5).clip(0, max(labels.shape))
    return np.asarray((depth + 0.5) * (labels > 0), np.float32)


def deepest(labels: Numbers, depth: Floats) -> Floats:
    """Returns each instance's greatest depth, by its number."""
    greatest = np.full(max(labels.max(), 0) + 1, 0.5, np.float32)
    np.maximum.at(greatest, labels.clip(0).ravel(), depth.ravel())
    return greatest


def random_layout(rng: Rng, shape: tuple[int, int], width: float) -> Layout:
    return [scattered, colonies, lattice, tiling][rng.choice(4, p=[0.33, 0.37, 0.1, 0.2])](rng, shape, width)
