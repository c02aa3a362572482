"""Grids over a picture, and the ways between them. Each function mirrors one in pixelgraph."""
from functools import lru_cache

import torch
from torch import Tensor

PATCH_SIDE = 14
PATCHES_ACROSS = 30


def grid(height: int, width: int, size: float) -> tuple[int, int]:
    """Returns the rows and columns of about size x size nodes in a picture's proportions."""
    scale = size / (height * width) ** 0.5
    return max(round(height * scale), 1), max(round(width * scale), 1)


@lru_cache(maxsize=256)
def area_weights(pixels: int, count: int) -> Tensor:
    """Row i holds the share of sample i that each pixel covers."""
    sample, pixel = torch.arange(count)[:, None], torch.arange(pixels)
    overlap = torch.minimum((sample + 1) * pixels, (pixel + 1) * count) - torch.maximum(sample * pixels, pixel * count)
    return overlap.clamp(min=0) / pixels


def shrink(rgb: Tensor, rows: int, columns: int) -> Tensor:
    """Averages a picture of shape (height, width, 3) by area, to shape (3, rows, columns)."""
    return area_weights(rgb.shape[0], rows) @ rgb.permute(2, 0, 1).float() @ area_weights(rgb.shape[1], columns).T


@lru_cache(maxsize=4096)
def linear_weights(patches: int, nodes: int, stride: int) -> Tensor:
    """Row i interpolates between patches at the centre of the i-th run of stride nodes."""
    centres = (torch.arange(-(-nodes // stride)) + 0.5) * stride / nodes
    position = (centres * patches - 0.5).clamp(0, patches - 1)
    return (1 - (position[:, None] - torch.arange(patches)).abs()).clamp(min=0)


def spread(patches: Tensor, rows: int, columns: int, stride: int) -> Tensor:
    """Carries values of shape (1, channels, ...) from the patches to blocks of stride x stride nodes."""
    down, across = linear_weights(patches.shape[2], rows, stride), linear_weights(patches.shape[3], columns, stride)
    return down @ patches @ across.T


def at_centres(labels: Tensor, rows: int, columns: int) -> Tensor:
    """Takes from labels of shape (references, height, width) the one at the centre of each node."""
    y = (2 * torch.arange(rows) + 1) * labels.shape[1] // (2 * rows)
    x = (2 * torch.arange(columns) + 1) * labels.shape[2] // (2 * columns)
    return labels[:, y][:, :, x]
