"""Fits a contour network: alone from nothing, or with the hints of the student's trunk."""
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
import pictures
from contours import SUBJECT_CHANNEL, Contours, network_input, opponent
from pictures import Labels, Picture
from student import Student
from teaching import subject_loss
from training import recolor

BATCH = 5
STORED_SIDE = 280  # of a square with as many pixels
SHAPES = ((80, 112), (112, 80), (96, 96), (64, 88))  # rows and columns of cells
SHARES = {"bsds": 0.5, "outdoors": 0.08, "subject": 0.04, "photos": 0.75, "drawn": 0.07, "still": 0.04}


@dataclass(frozen=True)
class Example:
    source: str
    path: Path
    labels: Path | None  # the start of the names of the teacher's files


@dataclass(frozen=True)
class Sheet:
    """A picture as tensors of the shape (channels, rows, columns)."""

    rgb: Tensor
    truths: Tensor
    subject: Tensor | None  # from 0 to 255

    @staticmethod
    def of(picture: Picture, subject: Image.Image | None = None) -> "Sheet":
        height, width = picture.rgb.shape[:2]
        rows, columns = grids.grid(height, width, min(STORED_SIDE, (height * width) ** 0.5))
        rgb = np.array(Image.fromarray(picture.rgb).resize((columns, rows), Image.Resampling.BOX))
        return Sheet(torch.tensor(rgb).permute(2, 0, 1), grids.at_centres(torch.tensor(picture.truths), rows, columns),
                     torch.tensor(np.array(subject))[None] if subject else None)


@cache
def read(example: Example) -> Sheet:
    """People have marked no regions in the photos, nor in the pictures of a subject."""
    source, labels = example.source, example.labels
    teachers = labels.parent if labels and source in ("photos", "subject") else None
    picture = pictures.read(example.path, Labels.REGIONS, teachers)
    return Sheet.of(picture, lessons.subject_map(source, example.path, labels) if labels else None)


def draw(examples: dict[str, list[Example]], proportion: float) -> Sheet:
    """Prefers a picture of about that width over height."""
    sources = [source for source in SHARES if source in examples or source == "drawn"]
    source = random.choices(sources, [SHARES[source] for source in sources])[0]
    if source == "drawn" and (source not in examples or random.random() < 0.7):
        return Sheet.of(drawings.shapes(np.random.default_rng(random.getrandbits(32))))
    for _ in range(3):
        sheet = read(random.choice(examples[source]))
        if 0.69 < proportion * sheet.rgb.shape[1] / sheet.rgb.shape[2] < 1.45:
            break
    return sheet


def batch_losses(net: Student | Contours, sheets: list[Sheet], shape: tuple[int, int]) -> dict[str, Tensor]:
    rows, columns = shape
    warp = lessons.warps(len(sheets)) if net.training else torch.eye(2, 3).expand(len(sheets), 2, 3)
    samples = F.affine_grid(warp, [len(sheets), 1, 2 * rows, 2 * columns], align_corners=False)
    centres = (samples[:, ::2, ::2] + samples[:, 1::2, 1::2]) / 2

    def sample(layers: Tensor, places: Tensor, mode: str = "bilinear") -> Tensor:
        return F.grid_sample(layers[None].float(), places[None], mode, "reflection", align_corners=False)[0]

    rgb = torch.stack([sample(sheet.rgb, places) for sheet, places in zip(sheets, samples)])
    rgb = lessons.retouch(rgb) if net.training else rgb
    cells = torch.cat([network_input(recolor(opponent(one)) if net.training else opponent(one)) for one in rgb])
    cells = cells.contiguous(memory_format=torch.channels_last)
    if isinstance(net, Contours):
        contours, subjects = net(cells, {}, {})[:, :SUBJECT_CHANNEL], None
    else:
        contours, subjects, _ = net(rgb, cells)
    found = {"contours": torch.zeros(()), "subject": torch.zeros(())}
    for i, (sheet, places, odds) in enumerate(zip(sheets, centres, contours.contiguous().unbind())):
        found["contours"] += losses.contour_loss(odds, sample(sheet.truths, places, "nearest").byte(), Labels.REGIONS)
        if subjects is not None and sheet.subject is not None:
            found["subject"] += 0.5 * subject_loss(subjects[i][None, None], sample(sheet.subject, places)[None] / 255)
    return found


def report(net: Student | Contours, held: list[Example]) -> str:
    found, _ = defaultdict(list), net.eval()
    for example in held:
        sheet = read(example)
        for name, loss in batch_losses(net, [sheet], grids.grid(sheet.rgb.shape[1], sheet.rgb.shape[2], 100)).items():
            found[f"{example.source} {name}"].append(loss.item())
    net.train()
    return ", ".join(f"{name} {sum(values) / len(values):.4f}" for name, values in found.items())


def fit(net: Student | Contours, seen: list[Example], held: list[Example], steps: int, rate: float,
        checkpoint: Path) -> None:
    net.train().to(memory_format=torch.channels_last)
    if isinstance(net, Student):
        net.trunk.requires_grad_(False)
    contours = net.contours if isinstance(net, Student) else net
    optimizers = muon.with_adam(net, [layer.weight for layer in contours.filters[:-1]], 0.02)
    learning = [weights for weights in net.parameters() if weights.requires_grad]
    examples = {source: [e for e in seen if e.source == source] for source in {example.source for example in seen}}
    for step in checkpoints.steps(steps, net, optimizers, checkpoint, lambda: report(net, held)):
        shape = random.choices(SHAPES, (0.45, 0.17, 0.2, 0.18))[0]
        sheets = [draw(examples, shape[1] / shape[0]) for _ in range(BATCH)]
        torch.stack([*batch_losses(net, sheets, shape).values()]).sum().backward()
        torch.nn.utils.clip_grad_norm_(learning, 1)
        checkpoints.descend(optimizers, [rate, rate], min(step / 50, 1 - (step - 1) / steps))
    net.eval()
