"""Pictures with the teacher's labels, and the batches that the student's trunk learns from."""
import random
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image
from torch import Tensor

import grids
import pictures
from student import FEATURES, PATCH_SIDE

FEATURE_SIDE = 22  # as tools/label writes them
STORED_SIDE = 160  # pictures are kept square, whatever their proportions
SHAPES = ((24, 36), (28, 32), (36, 24))  # rows and columns of patches
PASTED_SHARE = 0.25
# The sources whose own references are preferred to the teacher's.
KNOWN_FOREGROUND = ("subject", "cutouts", "still", "collage")
KNOWN_REGIONS = ("bsds", "drawn", "still", "collage")


@dataclass(frozen=True, eq=False)
class Lesson:
    source: str
    fold: int  # -1 for a picture that people have not labelled
    path: Path
    labels: Path  # the start of the names of the teacher's files
    proportion: float  # width over height
    pixels: Tensor  # red, green, blue, the foreground and the outlines, from 0 to 255
    features: Tensor  # channels, rows, columns


def foreground_map(source: str, path: Path, labels: Path) -> Image.Image:
    if source in KNOWN_FOREGROUND:
        return Image.fromarray(255 * pictures.read(path, pictures.Labels.SUBJECT).truths[0].clip(0, 1))
    return Image.open(f"{labels}.foreground.png")


def with_regions(source: str, path: Path, labels: Path) -> pictures.Picture:
    return pictures.read(path, pictures.Labels.REGIONS, None if source in KNOWN_REGIONS else labels.parent)


def outline_map(source: str, path: Path, labels: Path) -> Image.Image:
    """Returns the share of the references that draw an outline through each stored pixel."""
    truths = torch.tensor(with_regions(source, path, labels).truths)
    corners = grids.at_centres(truths, STORED_SIDE + 1, STORED_SIDE + 1)
    crossed = (corners[:, 1:, 1:] != corners[:, :-1, :-1]) | (corners[:, 1:, :-1] != corners[:, :-1, 1:])
    return Image.fromarray((255 * crossed.float().mean(0)).byte().numpy())


def read(source: str, fold: int, path: Path, folder: Path) -> Lesson:
    labels, picture, size = folder / source / path.stem, Image.open(path).convert("RGB"), (STORED_SIDE, STORED_SIDE)
    layers = [picture.resize(size, Image.Resampling.BOX), foreground_map(source, path, labels).resize(size),
              outline_map(source, path, labels)]
    features = np.fromfile(f"{labels}.features", "<f4").reshape(FEATURE_SIDE, FEATURE_SIDE, FEATURES)
    pixels = torch.tensor(np.dstack(layers)).permute(2, 0, 1)
    return Lesson(source, fold, path, labels, picture.width / picture.height, pixels,
                  torch.tensor(features).half().permute(2, 0, 1))


@dataclass(frozen=True)
class Batch:
    rgb: Tensor  # count, 3, rows, columns
    foreground: Tensor  # at the patches
    outlines: Tensor
    features: Tensor  # at blocks of 2 x 2 patches


def warps(count: int) -> Tensor:
    """Zooms, shifts, mirrors and tilts."""
    zoom = (1.08 - 0.45 * torch.rand(count, 1) ** 1.5) * (0.12 * (torch.rand(count, 2) - 0.5)).exp()
    angle = 0.3 * (torch.rand(count) - 0.5) * (torch.rand(count) < 0.5)
    turn = torch.stack([angle.cos(), -angle.sin(), angle.sin(), angle.cos()], 1).reshape(count, 2, 2)
    shift = (1.06 - zoom).abs() * (2 * torch.rand(count, 2) - 1)
    zoom[:, 0] *= 1 - 2 * torch.randint(2, (count,))
    return torch.cat([turn * zoom[:, None], shift[..., None]], 2)


def retouch(rgb: Tensor) -> Tensor:
    def factors(spread: float, channels: int = 1) -> Tensor:
        return (spread * (2 * torch.rand(len(rgb), channels, 1, 1) - 1)).exp()

    rgb = rgb * (factors(0.25) * factors(0.08, 3))
    gray = rgb.mean(1, keepdim=True)
    return gray.lerp(rgb, factors(0.45) * (torch.rand(len(rgb), 1, 1, 1) > 0.1)).clamp_(0, 255)


def paste(batch: Batch, foreground: Tensor, count: int) -> None:
    """Lays the foregrounds of the last pictures over the first, so that no background gives an object away."""
    def cover(under: Tensor, over: Tensor) -> None:
        under[:count] = under[:count].lerp(over, F.adaptive_avg_pool2d(alpha, under.shape[2:]))

    alpha = (6 * (foreground[-count:] - 0.5)).clamp(-0.5, 0.5) + 0.5
    cover(batch.rgb, batch.rgb[-count:])
    cover(batch.foreground, torch.ones(()))
    cover(batch.outlines, batch.outlines[-count:])
    inside = F.avg_pool2d(alpha, PATCH_SIDE)
    batch.outlines[:count] = batch.outlines[:count].maximum(4 * inside * (1 - inside))
    cover(batch.features, batch.features[-count:])


def batch(lessons: list[Lesson], shape: tuple[int, int], varied: bool) -> Batch:
    count, (rows, columns) = len(lessons), shape
    warp = warps(count) if varied else torch.eye(2, 3).expand(count, 2, 3)

    def sample(layers: list[Tensor], rows: int, columns: int) -> Tensor:
        places = F.affine_grid(warp, [count, 1, rows, columns], align_corners=False)
        return F.grid_sample(torch.stack(layers).float(), places, padding_mode="reflection", align_corners=False)

    pixels = sample([lesson.pixels for lesson in lessons], rows * PATCH_SIDE, columns * PATCH_SIDE)
    rgb, foreground = pixels[:, :3], pixels[:, 3:4] / 255
    outlines = (F.avg_pool2d(pixels[:, 4:], PATCH_SIDE) * (0.8 * PATCH_SIDE / 255)).clamp_(0, 1)
    features = sample([lesson.features for lesson in lessons], rows // 2, columns // 2)
    made = Batch(retouch(rgb) if varied else rgb, F.avg_pool2d(foreground, PATCH_SIDE), outlines, features)
    if varied:
        paste(made, foreground, int(PASTED_SHARE * count))
    return made


def random_batch(lessons: list[Lesson], count: int) -> Batch:
    """Draws pictures of about one shape."""
    proportion = random.choice(lessons).proportion * random.uniform(0.8, 1.25)
    shape = min(SHAPES, key=lambda shape: abs(np.log(shape[1] / shape[0] / proportion)))
    fitting = [lesson for lesson in lessons if 0.66 < lesson.proportion * shape[0] / shape[1] < 1.5]
    return batch(random.choices(fitting or lessons, k=count), shape, varied=True)
