"""Trains the student's contour network, with the hints of its trunk."""
import random
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image
from torch import Tensor

import checkpoints
import drawings
import grids
import lessons
import losses
import muon
from contours import network_input, opponent
from lessons import Lesson
from pictures import Labels, Picture
from student import Student
from training import recolor

BATCH = 5
RATE = 2.5e-3
GRID_SIZE = 128  # as in pixelgraph
STORED_SIDE = 340  # of a square with as many pixels
SHAPES = ((96, 144), (144, 96), (112, 112), (64, 96))  # rows and columns of nodes
SHARES = {"bsds": 0.2, "outdoors": 0.06, "subject": 0.07, "photos": 0.55, "cutouts": 0.02, "drawn": 0.05, "still": 0.03,
          "collage": 0.02}


@dataclass(frozen=True)
class Sheet:
    """A picture as tensors of the shape (channels, rows, columns)."""

    rgb: Tensor
    truths: Tensor
    foreground: Tensor | None  # from 0 to 255

    @staticmethod
    def of(picture: Picture, foreground: Image.Image | None = None) -> "Sheet":
        height, width = picture.rgb.shape[:2]
        rows, columns = grids.grid(height, width, min(STORED_SIDE, (height * width) ** 0.5))
        rgb = np.array(Image.fromarray(picture.rgb).resize((columns, rows), Image.Resampling.BOX))
        return Sheet(torch.tensor(rgb).permute(2, 0, 1), grids.at_centres(torch.tensor(picture.truths), rows, columns),
                     torch.tensor(np.array(foreground))[None] if foreground else None)


@cache
def read(lesson: Lesson) -> Sheet:
    files = lesson.source, lesson.path, lesson.labels
    return Sheet.of(lessons.with_regions(*files), lessons.foreground_map(*files))


def draw(by_source: dict[str, list[Lesson]], proportion: float) -> Sheet:
    """Prefers a picture of about that width over height."""
    source = random.choices(list(SHARES), list(SHARES.values()))[0]
    if source == "drawn" and random.random() < 0.7:
        return Sheet.of(drawings.shapes(np.random.default_rng(random.getrandbits(32))))
    some = random.choices(by_source[source], k=3)
    return read(next((lesson for lesson in some if 0.69 < proportion / lesson.proportion < 1.45), some[0]))


def batch_losses(net: Student, sheets: list[Sheet], shape: tuple[int, int]) -> dict[str, Tensor]:
    rows, columns = shape
    warp = lessons.warps(len(sheets)) if net.training else torch.eye(2, 3).expand(len(sheets), 2, 3)
    samples = F.affine_grid(warp, [len(sheets), 1, 2 * rows, 2 * columns], align_corners=False)
    centres = (samples[:, ::2, ::2] + samples[:, 1::2, 1::2]) / 2

    def sample(layers: Tensor, places: Tensor, mode: str = "bilinear") -> Tensor:
        return F.grid_sample(layers[None].float(), places[None], mode, "reflection", align_corners=False)[0]

    rgb = torch.stack([sample(sheet.rgb, places) for sheet, places in zip(sheets, samples)])
    rgb = lessons.retouch(rgb) if net.training else rgb
    nodes = torch.cat([network_input(recolor(opponent(one)) if net.training else opponent(one)) for one in rgb])
    contours, foregrounds, _ = net(rgb, nodes.contiguous(memory_format=torch.channels_last))
    found = {"contours": torch.zeros(()), "foreground": torch.zeros(())}
    for sheet, places, odds, foreground in zip(sheets, centres, contours.contiguous().unbind(), foregrounds.unbind()):
        found["contours"] += losses.contour_loss(odds, sample(sheet.truths, places, "nearest").byte(), Labels.REGIONS)
        if sheet.foreground is not None:
            share = sample(sheet.foreground, places)[None] / 255
            found["foreground"] += 0.7 * losses.foreground_loss(foreground[None, None], share)
    return found


def report(net: Student, held: list[Lesson]) -> str:
    found = defaultdict(list)
    for lesson in held:
        sheet = read(lesson)
        shape = grids.grid(sheet.rgb.shape[1], sheet.rgb.shape[2], GRID_SIZE)
        for name, loss in batch_losses(net.eval(), [sheet], shape).items():
            found[f"{lesson.source} {name}"].append(loss.item())
    return ", ".join(f"{name} {sum(values) / len(values):.4f}" for name, values in found.items())


def fit(net: Student, seen: list[Lesson], held: list[Lesson], steps: int, checkpoint: Path) -> None:
    net.to(memory_format=torch.channels_last).trunk.requires_grad_(False)
    optimizers = muon.with_adam(net, [layer.weight for layer in net.contours.filters[:-1]], 0.02)
    learning = [weights for weights in net.parameters() if weights.requires_grad]
    by_source = {source: [lesson for lesson in seen if lesson.source == source] for source in SHARES}
    for step in checkpoints.steps(steps, net, optimizers, checkpoint, lambda: report(net, held)):
        shape = random.choices(SHAPES, (0.5, 0.18, 0.2, 0.12))[0]
        sheets = [draw(by_source, shape[1] / shape[0]) for _ in range(BATCH)]
        torch.stack([*batch_losses(net.train(), sheets, shape).values()]).sum().backward()
        torch.nn.utils.clip_grad_norm_(learning, 1)
        checkpoints.descend(optimizers, [RATE, RATE], min(step / 50, 1 - (step - 1) / steps))
    net.eval()
