"""Writes what the Go code reads: the head's weights, and trials for the merging model."""
from pathlib import Path

import numpy as np
import torch
from safetensors.torch import save_file
from skimage.color import rgb2lab
from torch import Tensor, nn

import grids
from contours import network_input, opponent
from head import TOKEN_WIDTH, Head, cue_names
from pictures import Labels
from views import TAPS, View


def matrix(layer: nn.Conv2d | nn.Linear) -> Tensor:
    """Returns a column for each output, a row for each (dy, dx, input), and a last row of biases."""
    weights = layer.weight.detach().movedim(0, -1).movedim(0, -2).flatten(0, -2)
    return weights if layer.bias is None else torch.cat([weights, layer.bias.detach()[None]])


def write_head(head: Head, path: Path) -> None:
    layers = {name: matrix(layer) for name, layer in head.named_modules() if isinstance(layer, nn.Conv2d | nn.Linear)}
    tensors = {name: values.half().contiguous() for name, values in {**layers, **dict(head.named_buffers())}.items()}
    save_file(tensors, path, {"inputs": " ".join([*(f"block{tap}" for tap in TAPS), *cue_names()])})


def perceive(head: Head, view: View, rgb: Tensor) -> list[Tensor]:
    """Returns the arrays of affinity.Evidence, for 2 x 2 samples of rgb to a cell."""
    with torch.no_grad():
        output = head(view, head.cues(view), network_input(opponent(rgb)))
        features = torch.cat([head.appearance(view), output.grouping.permute(1, 2, 0)], -1)
    return [output.contours[:2].sigmoid().permute(1, 2, 0), output.subject.sigmoid(), features]


def write_trial(head: Head, view: View, path: Path) -> None:
    """Writes the file that dataset.ReadTrial reads."""
    rows, columns = grids.grid(view.rgb.shape[0], view.rgb.shape[1], 100)
    colors = rgb2lab(grids.shrink(view.rgb, rows, columns).permute(1, 2, 0).numpy() / 255)
    truths = grids.at_centres(view.truths, rows, columns).numpy()
    header = [columns, rows, len(truths), view.labels is Labels.SUBJECT, view.patches.shape[1], view.patches.shape[0]]
    evidence = perceive(head, view, grids.shrink(view.rgb, 2 * rows, 2 * columns))
    arrays = [np.array(header, "<i4"), colors.astype("<f4"), *(a.numpy().astype("<f4") for a in evidence)]
    path.write_bytes(b"".join(array.tobytes() for array in [*arrays, truths.astype("<u2")]))


def write_check(head: Head, path: Path) -> None:
    """Writes PyTorch's answer to the made-up input of the head's Go test."""
    def wave(*shape: int) -> Tensor:
        return (0.001 * torch.arange(torch.Size(shape).numel()).double() ** 2).sin().float().reshape(shape)

    rows, columns, patch_rows, patch_columns = 18, 21, 4, 5
    tokens = wave(len(TAPS), 1 + patch_rows * patch_columns, TOKEN_WIDTH)
    patches = tokens[:, 1:].transpose(0, 1).reshape(patch_rows, patch_columns, len(TAPS), TOKEN_WIDTH)
    rgb = 128 + 100 * wave(2 * rows, 2 * columns, 3)
    view = View("check", -1, 0, Labels.REGIONS, rgb, torch.empty(0), patches, tokens[-1, 0])
    evidence = perceive(head, view, rgb.permute(2, 0, 1))
    save_file({name: a.half().contiguous() for name, a in zip(("contours", "subject", "features"), evidence)}, path)
