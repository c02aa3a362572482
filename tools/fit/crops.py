"""Crops of specimens at every scale, with what the instance network should say of them."""
import random
from dataclasses import dataclass
from typing import TypeVar

import cv2
import numpy as np
import torch
from numpy.typing import NDArray

import layouts
import surroundings
from contours import CONTRAST_FLOOR, OPPONENT
from layouts import Numbers
from lines import LINE
from painting import Floats
from pictures import Pixels
from specimens import Specimen

USUAL_WIDTHS = (4, 30)  # of a typical instance in a crop, in nodes; Go aims between them
CORE_DEPTH = 0.45  # of the instance's greatest
DRAWN = ("drawn", "dishes", "lines", "bare", "rods")
Layer = TypeVar("Layer", Pixels, Numbers)


@dataclass(frozen=True)
class Pyramid:
    """A specimen, halved again and again."""

    specimen: Specimen
    levels: list[tuple[Pixels, Numbers]]
    mean: Floats  # of the colours
    covariance: Floats

    @staticmethod
    def of(specimen: Specimen) -> "Pyramid":
        levels = [(specimen.rgb, specimen.labels)]
        while min(levels[-1][1].shape) >= 90:
            rows, columns = (side // 2 for side in levels[-1][1].shape)
            rgb, labels = levels[-1][0][:2 * rows, :2 * columns], levels[-1][1][:2 * rows, :2 * columns]
            half = cv2.resize(rgb, (columns, rows), interpolation=cv2.INTER_AREA)
            levels.append((half, keeping_lines(labels[::2, ::2], labels)))
        colors = specimen.rgb[::2, ::2].reshape(-1, 3).astype(np.float32)
        return Pyramid(specimen, levels, colors.mean(0), np.cov(colors.T).astype(np.float32))


def keeping_lines(coarse: Numbers, fine: Numbers) -> Numbers:
    """Marks a line wherever one of the 2 x 2 finer labels does, so that it has no gaps."""
    lined = np.minimum(np.minimum(fine[::2, ::2], fine[1::2, ::2]), np.minimum(fine[::2, 1::2], fine[1::2, 1::2]))
    return np.where(lined == LINE, lined, coarse)


def dye(covariance: Floats, changed: float) -> Floats:
    """Returns a matrix that makes a picture grey, gives it other dyes or turns it into its negative."""
    matrix = np.diag(np.exp([random.gauss(0, 0.1) for _ in range(3)]))
    if random.random() < changed:
        if random.random() < 0.6:  # the grey that keeps the most contrast
            axis = np.linalg.eigh(covariance)[1][:, -1]
            tone = [1, random.random() ** 2, random.random() ** 3] if random.random() < 0.25 else [0.58] * 3
            matrix = np.outer(tone, axis * np.sign(axis.sum()))
        matrix = matrix[random.sample(range(3), 3)] * (-1 if random.random() < 0.3 else 1)
    return np.asarray(matrix * random.uniform(0.5, 1.5), np.float32)


def node_side(specimen: Specimen, side: int) -> float:
    """Returns the pixels to a node, which as in Go are at least 1.

    A third of the crops have any scale, from which the network learns to tell that the scale is wrong.
    """
    whole = min(specimen.labels.shape) / side
    if not specimen.typical or random.random() < 0.36:
        most = whole * (2.5 if random.random() < 0.25 else 1.1)
        return float(max(most ** random.uniform(-0.15, 1.15), 1) if random.random() < 0.85 else max(whole, 1))
    width = USUAL_WIDTHS[0] * (USUAL_WIDTHS[1] / USUAL_WIDTHS[0]) ** random.triangular()
    return float(max(min(specimen.typical / width, 1.05 * whole), 1))


def window(labels: Numbers, extent: float) -> NDArray[np.float64]:
    """Returns the affine map from a square of side 1 around the origin to the labels, mostly with an instance in it."""
    size = np.array(labels.shape[::-1])
    free = extent < 0.8 * size.min() and random.random() < 0.6
    angle = random.uniform(0, 7) if free else random.randrange(4) * np.pi / 2
    warp = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) * [random.choice([-1, 1]), 1]
    if random.random() < 0.5:
        warp = warp @ (np.eye(2) + np.reshape([random.gauss(0, 0.08) for _ in range(4)], (2, 2)))
    margin = np.minimum(extent * (0.6 if free else 0.5), size / 2)
    for _ in range(random.choice([1, 3, 3])):
        centre = (size * [random.random(), random.random()]).clip(margin, size - margin)
        (left, top), (right, bottom) = (centre - margin).astype(int), (centre + margin).astype(int)
        if labels[top:bottom:2, left:right:2].any():
            break
    return np.c_[warp * extent, centre - 0.5]


def sample(layer: Layer, where: NDArray[np.float64], side: int, method: int) -> Layer:
    to_square = np.array([[1, 0, 0.5 - side / 2], [0, 1, 0.5 - side / 2], [0, 0, side]]) / side
    flags = method | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(layer, where @ to_square, (side, side), None, flags, cv2.BORDER_REFLECT)


def degraded(rgb: Floats, contrast: float) -> Floats:
    """Gives a micrograph the faults of another instrument."""
    if random.random() < 0.2:
        rgb = cv2.GaussianBlur(rgb, (0, 0), random.uniform(0.5, 1.4))
    if random.random() < 0.2:
        rgb = rgb + torch.randn(*rgb.shape[:2], 1).numpy() * np.float32(contrast * random.uniform(0.03, 0.4))
    return rgb


def crop(pyramid: Pyramid, side: int) -> tuple[Floats, Numbers, Floats, Floats]:
    """Returns 2 x 2 samples for each of side x side nodes; and the nodes' labels, widths and relative depths."""
    specimen, pixels = pyramid.specimen, node_side(pyramid.specimen, side)
    level = min(max(round(np.log2(pixels / 2) - 0.1), 0), len(pyramid.levels) - 1)
    (colors, numbers), extent = pyramid.levels[level], pixels * side / 2**level
    where, is_real = window(numbers, extent), specimen.source not in DRAWN
    rgb = sample(colors, where, 2 * side if extent > 1.6 * side else round(extent), cv2.INTER_LINEAR)
    rgb = cv2.resize(rgb, (2 * side, 2 * side), interpolation=cv2.INTER_AREA).astype(np.float32)
    labels = sample(numbers, where, side, cv2.INTER_NEAREST)
    if specimen.source == "lines":
        labels = keeping_lines(labels, sample(numbers, where, 2 * side, cv2.INTER_NEAREST))

    mean, covariance = pyramid.mean, pyramid.covariance
    if surround := random.random() < 0.08:
        rng, kept = np.random.default_rng(random.getrandbits(32)), np.ones(rgb.shape[:2], np.int16)
        rgb, fine = (surroundings.annotated(rng, rgb, kept, largest=0.2) if random.random() < 0.55 else
                     surroundings.in_dish(rng, rgb, kept, zoom=random.uniform(2, 9)))
        labels = labels * fine[::2, ::2]
    if is_real or surround:
        rgb = degraded(rgb, float(np.trace(covariance) / 3) ** 0.5)
    if surround or random.random() < 0.3:  # as when Go looks at a part
        mean, covariance = rgb[::4, ::4].mean((0, 1)), np.cov(rgb[::4, ::4].reshape(-1, 3).T)
    matrix = OPPONENT.numpy() @ dye(covariance, 0.3 if is_real else 0.6)
    contrast = np.sqrt(max(np.trace(matrix @ covariance @ matrix.T), 0))
    gain = 2 / (contrast + CONTRAST_FLOOR) * np.exp(random.gauss(0, 0.2))
    if random.random() < 0.15:  # as when the rest of the picture is bare, or has far more contrast
        gain *= 3.5 ** random.uniform(-0.7, 1)
    offset = np.array([random.gauss(0, 0.3), 0, 0]) - gain * matrix @ mean
    samples = cv2.transform(rgb, np.c_[gain * matrix, offset].astype(np.float32))

    depth = layouts.depth_within(labels)
    inward = depth / layouts.deepest(labels, depth)[labels.clip(0)]
    return samples, labels, specimen.widths[labels] / np.float32(pixels), inward
