"""Fits the spotter of pixelgraph/internal/field, which marks a field's things, their cores and its lines."""
import random
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image
from scipy import ndimage
from torch import Tensor, nn

import checkpoints
import muon
from contours import CONTRAST_FLOOR, OPPONENT, Contours, stacked
from fields import LINE, Field, Numbers

OUTPUTS = ("right", "down", "thing", "line", "core")
CROP = 64  # cells
BATCH = 6
MICROGRAPH_SHARE = 0.55
SIZES = (10, 34)  # of a typical thing in a crop, in samples; Go aims between them
CORE_DEPTH = 0.4  # of the thing's greatest


class Spotter(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.contours = Contours()

    def forward(self, cells: Tensor) -> Tensor:
        """Returns the log odds of the OUTPUTS. The input is compressed, so that dim things show beside bright ones."""
        return self.contours(cells / (1 + cells.abs()).sqrt(), {}, {})[:, :len(OUTPUTS)]


def cores(labels: Numbers) -> Numbers:
    things = labels.clip(0)
    inner = (things > 0) & (ndimage.minimum_filter(things, 3) == ndimage.maximum_filter(things, 3))
    depth = ndimage.distance_transform_edt(inner) + (things > 0)
    deepest = np.zeros(things.max() + 1)
    np.maximum.at(deepest, things[things > 0], depth[things > 0])
    return np.asarray(depth > CORE_DEPTH * deepest[things], np.int16)


@dataclass(frozen=True)
class Slide:
    """A field, ready to be cropped."""

    rgb: Image.Image
    labels: Image.Image
    marks: Image.Image  # thing, line and core, as its three bands
    size: float
    mean: Tensor  # of the colours
    covariance: Tensor

    @staticmethod
    def of(field: Field) -> "Slide":
        marks = 255 * np.dstack([field.labels > 0, field.labels == LINE, cores(field.labels)]).astype(np.uint8)
        colors = torch.tensor(field.rgb.reshape(-1, 3)).float()
        return Slide(Image.fromarray(field.rgb), Image.fromarray(field.labels.astype(np.int32)), Image.fromarray(marks),
                     field.size, colors.mean(0), colors.T.cov())


def stain() -> Tensor:
    """Returns a matrix that gives a micrograph other dyes, or turns it into its negative."""
    kind, swap = random.random(), torch.eye(3)[torch.randperm(3)]
    if kind < 0.7:
        return torch.diag((0.1 * torch.randn(3)).exp()) if kind < 0.25 else torch.eye(3)
    if kind < 0.85:
        return swap @ torch.diag(torch.tensor([1, random.random() ** 2, random.random() ** 3]))
    return swap * (-1 if kind < 0.93 else 1)


def crop(slide: Slide, is_micrograph: bool) -> tuple[Tensor, Tensor, Tensor]:
    """Returns the network's input, the cells' labels and their marks."""
    wanted = SIZES[0] * (SIZES[1] / SIZES[0]) ** random.triangular()
    zoom = min(wanted / slide.size, 2) if slide.size else 1
    if not is_micrograph and random.random() < 0.6:
        zoom = 1 if slide.size > 10 or random.random() < 0.3 else 2
    side = min(2 * CROP / zoom, *slide.rgb.size)
    for _ in range(2):  # once more, if the crop is bare
        left, top = (random.uniform(-0.1, 1.1) * (extent - side) for extent in slide.rgb.size)
        left, top = (int(min(max(at, 0), extent - side)) for at, extent in zip((left, top), slide.rgb.size))
        box = (left, top, left + side, top + side)
        marks_there = slide.marks.resize((CROP, CROP), Image.Resampling.BOX, box)
        if marks_there.getbbox():
            break
    dye = OPPONENT @ (stain() if is_micrograph else torch.eye(3)) * (random.uniform(0.6, 1.5) if is_micrograph else 1)
    spread = (dye @ slide.covariance @ dye.T).trace().clamp(0).sqrt()
    rgb = torch.tensor(np.asarray(slide.rgb.resize((2 * CROP, 2 * CROP), Image.Resampling.BOX, box))).float()
    if is_micrograph and random.random() < 0.15:
        rgb += torch.randn(2 * CROP, 2 * CROP, 1) * spread * random.uniform(0, 0.3)
    # The rest of a picture may be barer or busier.
    gain = 2 / (spread * (random.uniform(0.4, 1.4) if random.random() < 0.4 else 1) + CONTRAST_FLOOR)
    layers = [((rgb - slide.mean) @ dye.T * gain).permute(2, 0, 1),
              torch.tensor(np.asarray(slide.labels.resize((CROP, CROP), Image.Resampling.NEAREST, box)))[None],
              torch.tensor(np.asarray(marks_there)).permute(2, 0, 1) / 255]
    flips, turned = [axis for axis in (1, 2) if random.random() < 0.5], random.random() < 0.5
    colors, labels, marks = ((layer.mT if turned else layer).flip(flips) for layer in layers)
    return stacked(colors)[0], labels[0], marks


def losses(spotter: Spotter, crops: list[tuple[Tensor, Tensor, Tensor]]) -> dict[str, Tensor]:
    cells, labels, marks = (torch.stack(part) for part in zip(*crops))
    odds = spotter(cells.contiguous(memory_format=torch.channels_last))

    def outline(odds: Tensor, a: Tensor, b: Tensor) -> Tensor:
        between_things = (a != b) & (a > 0) & (b > 0)  # rare, and what counting depends on
        return F.binary_cross_entropy_with_logits(odds, (a != b).float(), 1 + 3 * between_things)

    chances = odds[:, 2:].sigmoid()
    both, either = (chances * marks).sum((2, 3)), (chances + marks).sum((2, 3))
    return {
        "outlines": outline(odds[:, 0, :, :-1], labels[..., :-1], labels[..., 1:]) +
        outline(odds[:, 1, :-1], labels[:, :-1], labels[:, 1:]),
        "marks": 3 * F.binary_cross_entropy_with_logits(odds[:, 2:], marks),
        "overlap": 0.5 * (1 - (2 * both + 20) / (either + 20)).mean(),  # which gives a bare crop's few things their due
    }


def fit(micrographs: list[Field], drawn: list[Field], steps: int, checkpoint: Path) -> Spotter:
    real = [Slide.of(field) for field in micrographs]
    unreal = [Slide.of(field) for field in drawn if not 0 < field.size < 4.5]

    def batch(count: int) -> list[tuple[Tensor, Tensor, Tensor]]:
        kinds = [random.random() < MICROGRAPH_SHARE for _ in range(count)]
        return [crop(random.choice(real if kind else unreal), kind) for kind in kinds]

    def report() -> str:
        return ", ".join(f"{name} {loss:.4f}" for name, loss in losses(spotter, batch(100)).items())

    torch.manual_seed(0)
    spotter = Spotter().to(memory_format=torch.channels_last)
    optimizers = muon.with_adam(spotter, [layer.weight for layer in spotter.contours.filters[:-1]], 0.03)
    for step in checkpoints.steps(steps, spotter, optimizers, checkpoint, report):
        torch.stack([*losses(spotter, batch(BATCH)).values()]).sum().backward()
        torch.nn.utils.clip_grad_norm_(spotter.parameters(), 2)
        checkpoints.descend(optimizers, [3e-3, 2e-3], checkpoints.rate_share(step, steps))
    return spotter
