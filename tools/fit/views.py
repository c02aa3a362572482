"""Runs DINOv2 once on each view of the training pictures, and keeps the features on disk."""
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from transformers import Dinov2Model

import drawings
import grids
import pictures
from pictures import Labels, Picture

MODEL = "facebook/dinov2-small"
TAPS = (6, 9, 12)  # the blocks whose output is kept, counted from 1
FOLDS = 3
DRAWINGS_A_ROUND = 25


@dataclass(frozen=True)
class Source:
    """A folder of labelled pictures."""

    name: str
    folder: Path
    labels: Labels
    views: int


@dataclass(frozen=True)
class View:
    source: str
    fold: int  # -1 for a drawing, which no fold holds out
    number: int
    labels: Labels
    rgb: Tensor
    truths: Tensor
    patches: Tensor  # rows, columns, taps, 384
    summary: Tensor  # the last block's class token


@cache
def transformer() -> Dinov2Model:
    return Dinov2Model.from_pretrained(MODEL).eval()


def features(rgb: Tensor) -> tuple[Tensor, Tensor]:
    rows, columns = grids.grid(rgb.shape[0], rgb.shape[1], grids.PATCHES_ACROSS)
    pixels = grids.shrink(rgb, rows * grids.PATCH_SIDE, columns * grids.PATCH_SIDE) / 255
    mean, deviation = torch.tensor([[0.485, 0.456, 0.406], [0.229, 0.224, 0.225]])[..., None, None]
    with torch.no_grad():
        states = transformer()(((pixels - mean) / deviation)[None], output_hidden_states=True).hidden_states
        tokens = torch.stack([transformer().layernorm(states[tap][0]) for tap in TAPS], 1).half()
    return tokens[1:].reshape(rows, columns, len(TAPS), -1).clone(), tokens[0, -1].clone()


Maker = Callable[[np.random.Generator], Picture | None]


def read_view(path: Path, labels: Labels, number: int, rng: np.random.Generator) -> Picture:
    return pictures.view(pictures.read(path, labels), number, rng)


def read_ground(path: Path, rng: np.random.Generator) -> Picture | None:
    return pictures.ground(pictures.read(path, Labels.SUBJECT), rng)


def plan(sources: list[Source]) -> Iterator[tuple[str, int, int, Maker]]:
    """Yields the source, picture and number of each view, and what makes it."""
    for number in range(max(source.views for source in sources)):
        for source in (source for source in sources if number < source.views):
            for index, path in enumerate(pictures.image_paths(source.folder)):
                yield source.name, index, number, partial(read_view, path, source.labels, number)
                if source.labels is Labels.SUBJECT and number == 0:
                    yield "ground", index, number, partial(read_ground, path)
        for index in range(DRAWINGS_A_ROUND):
            yield "drawn", index, number, drawings.shapes


def prepare(sources: list[Source], folder: Path) -> None:
    """Writes the views that are missing from the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for source, index, number, make in plan(sources):
        path = folder / f"{source}-{index}-{number}.pt"
        if path.exists() or not (picture := make(np.random.default_rng([index, number, *source.encode()]))):
            continue
        rgb, truths = torch.tensor(picture.rgb.copy()), torch.tensor(picture.truths.copy())
        fold = -1 if source == "drawn" else index % FOLDS
        torch.save((source, fold, number, picture.labels.value, rgb, truths, *features(rgb)), path.with_suffix(".part"))
        path.with_suffix(".part").rename(path)


def load(folder: Path) -> list[View]:
    stored = (torch.load(path, mmap=True) for path in sorted(folder.glob("*.pt")))
    return [View(source, fold, number, Labels(labels), *tensors) for source, fold, number, labels, *tensors in stored]
