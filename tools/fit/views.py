"""Runs DINOv2 once on each view of the training pictures, and keeps the features on disk."""
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from transformers import Dinov2Model

import composites
import drawings
import grids
import pictures
from pictures import FOLDS, Labels, Picture

MODEL, REVISION = "facebook/dinov2-small", "ed25f3a31f01632728cabb09d1542f84ab7b0056"
TAPS = (6, 9, 12)  # the blocks whose output is kept, counted from 1


@dataclass(frozen=True)
class View:
    source: str
    fold: int
    number: int
    labels: Labels
    rgb: Tensor
    truths: Tensor
    patches: Tensor  # rows, columns, taps, 384
    summary: Tensor  # the last block's class token

    def mirrored(self) -> "View":
        """The features of the mirror image would differ a little. The head should not mind."""
        return replace(self, rgb=self.rgb.flip(1), truths=self.truths.flip(2), patches=self.patches.flip(1))


@cache
def transformer() -> Dinov2Model:
    return Dinov2Model.from_pretrained(MODEL, revision=REVISION).eval()


def features(rgb: Tensor) -> tuple[Tensor, Tensor]:
    rows, columns = grids.grid(rgb.shape[0], rgb.shape[1], grids.PATCHES_ACROSS)
    pixels = grids.shrink(rgb, rows * grids.PATCH_SIDE, columns * grids.PATCH_SIDE) / 255
    mean, deviation = torch.tensor([[0.485, 0.456, 0.406], [0.229, 0.224, 0.225]])[..., None, None]
    with torch.no_grad(), torch.autocast("cpu", torch.bfloat16):
        states = transformer()(((pixels - mean) / deviation)[None], output_hidden_states=True).hidden_states
        tokens = torch.stack([transformer().layernorm(states[tap][0].float()) for tap in TAPS], 1).half()
    return tokens[1:].reshape(rows, columns, len(TAPS), -1).clone(), tokens[0, -1].clone()


Maker = Callable[[np.random.Generator], Picture | None]


def read_view(path: Path, labels: Labels, number: int, rng: np.random.Generator) -> Picture:
    return pictures.view(pictures.read(path, labels), number, rng)


def read_ground(path: Path, rng: np.random.Generator) -> Picture | None:
    return pictures.ground(pictures.read(path, Labels.SUBJECT), rng)


def plan(bsds: Path, outdoors: Path, subject: Path, photos: Path) -> Iterator[tuple[str, int, int, Maker]]:
    """Yields the source, picture and number of each view, and what makes it."""
    for source, folder, labels, count in (("bsds", bsds, Labels.REGIONS, 6), ("outdoors", outdoors, Labels.REGIONS, 3),
                                          ("subject", subject, Labels.SUBJECT, 5)):
        for index, path in enumerate(pictures.image_paths(folder)):
            for number in range(count):
                yield source, index, number, partial(read_view, path, labels, number)
    subjects, others = pictures.image_paths(subject), pictures.image_paths(photos)
    for index, path in enumerate(subjects):
        yield "ground", index, 0, partial(read_ground, path)
    for index in range(450):  # each from the pictures of one fold
        yield "cutouts", index, 0, partial(composites.cutouts, subjects=subjects[index % FOLDS::FOLDS])
    for index in range(120):
        yield "drawn", index, 0, drawings.shapes
        yield "still", index, 0, partial(composites.still_life, photos=others)
        yield "collage", index, 0, partial(composites.collage, photos=others)


def prepare(planned: Iterator[tuple[str, int, int, Maker]], folder: Path) -> list[View]:
    """Writes the views that are missing from the folder, and returns all."""
    folder.mkdir(parents=True, exist_ok=True)
    for source, index, number, make in planned:
        path = folder / f"{source}-{index}-{number}.pt"
        if path.exists() or not (picture := make(np.random.default_rng([index, number, *source.encode()]))):
            continue
        rgb, truths = torch.tensor(picture.rgb.copy()), torch.tensor(picture.truths.copy())
        stored = source, index % FOLDS, number, picture.labels.value, rgb, truths, *features(rgb)
        torch.save(stored, path.with_suffix(".part"))
        path.with_suffix(".part").rename(path)
    loaded = (torch.load(path, mmap=True) for path in sorted(folder.glob("*.pt")))
    return [View(source, fold, number, Labels(labels), *tensors) for source, fold, number, labels, *tensors in loaded]
