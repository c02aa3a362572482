"""Writes what the Go code reads: the networks' weights and their answers for its tests."""
from pathlib import Path

import torch
import torch.nn.functional as F
from safetensors.torch import save_file
from torch import Tensor, nn

from contours import Filter, network_input, opponent
from head import TOKEN_WIDTH, Head, cue_names
from instances import CORE, OCTAVES, OUTLINES, ROLES, InstanceNetwork
from modes import Classifier
from pictures import Labels
from student import CUE_NAMES, PATCH_SIDE, PATCHES_ACROSS, Student
from views import TAPS, View

# As in internal/kernel.
FILTER_LENGTH = 32767
INPUT_MULTIPLE = 4
PANEL = 16


def matrix(layer: nn.Conv2d | nn.Linear) -> Tensor:
    """Returns a column for each output, a row for each (dy, dx, input), and a last row of biases."""
    weights = layer.weight.detach().movedim(0, -1).movedim(0, -2).flatten(0, -2)
    return weights if layer.bias is None else torch.cat([weights, layer.bias.detach()[None]])


def packed(name: str, weights: Tensor, side: int) -> dict[str, Tensor]:
    """Turns the matrix of a layer of side x side filters into the values and terms of a kernel.Filters."""
    outputs = weights.shape[1]
    taps = weights[:-1].double().reshape(side * side, -1, outputs)
    steps = F.pad(taps, (0, 0, 0, -taps.shape[1] % INPUT_MULTIPLE)).flatten(0, 1)
    room = FILTER_LENGTH - 1 - len(steps) ** 0.5 / 2  # rounding adds at most a half to each weight
    units = (steps.norm(dim=0).clamp(min=1e-10) / room).float()
    panels = (steps / units).round().short().reshape(-1, 2, outputs // PANEL, PANEL).permute(2, 0, 3, 1)
    return {name: panels, f"{name}.terms": torch.stack([units, weights[-1].float()])}


def halves(tensors: dict[str, Tensor]) -> dict[str, Tensor]:
    return {name: values.half().contiguous() for name, values in tensors.items()}


def write_weights(net: Head | Student | Classifier | InstanceNetwork, path: Path) -> None:
    tensors = dict(net.named_buffers(recurse=False))
    for name, layer in net.eval().named_modules():
        if name == "trunk.guide" or name.removesuffix(".conv") in tensors:
            continue
        if isinstance(layer, Filter):
            tensors |= packed(name, matrix(layer.folded()), 3)
        elif isinstance(layer, nn.Conv2d):
            tensors |= packed(name, matrix(layer), layer.kernel_size[0])
        elif isinstance(net, Head) and layer is net.project:  # it is applied to each patch
            tensors |= packed(name, matrix(layer), 1)
        elif isinstance(layer, nn.Linear):
            tensors[name] = matrix(layer)
    inputs = [*(f"block{tap}" for tap in TAPS), *cue_names()] if isinstance(net, Head) else ["samples"]
    inputs += CUE_NAMES if isinstance(net, Student) else []
    save_file({name: values.contiguous() for name, values in tensors.items()}, path, {"inputs": " ".join(inputs)})


def perceive(net: Head | Student, view: View, samples: Tensor) -> list[Tensor]:
    """Returns the arrays of affinity.Evidence, for 2 x 2 samples to a node."""
    nodes = network_input(opponent(samples))
    with torch.no_grad():
        if isinstance(net, Head):
            output = net(view, net.cues(view), nodes)
            contours, subject = output.contours, output.foreground
            features = torch.cat([net.appearance(view), output.grouping.permute(1, 2, 0)], -1)
        else:
            contours, subject, features = (part[0] for part in net(view.rgb.permute(2, 0, 1)[None].float(), nodes))
    return [contours[:2].sigmoid().permute(1, 2, 0), subject.sigmoid(), features]


def wave(*shape: int) -> Tensor:
    return (0.001 * torch.arange(torch.Size(shape).numel()).double() ** 2).sin().float().reshape(shape)


def write_square_check(net: Classifier | InstanceNetwork, path: Path) -> None:
    """As write_check. The made-up input has a bright square, so that there is something to find."""
    samples = 100 + 10 * wave(36, 42, 3)
    samples[8:24, 10:26] += 100
    with torch.no_grad():
        odds = net.eval()(network_input(opponent(samples.permute(2, 0, 1))))[0]
    if isinstance(net, Classifier):
        answer = odds.softmax(0)
    else:
        octave = (odds[OCTAVES].softmax(0) * torch.arange(7)[:, None, None]).sum(0, keepdim=True)
        parts = odds[OUTLINES].sigmoid(), odds[ROLES].softmax(0)[1:], odds[CORE, None].sigmoid(), octave
        answer = torch.cat(parts).permute(1, 2, 0)
    save_file(halves({"answer": answer}), path)


def write_check(net: Head | Student, path: Path) -> None:
    """Writes PyTorch's answer to the made-up input of the network's Go test."""
    rows, columns, patch_rows, patch_columns = 18, 21, 4, 5
    tokens = wave(len(TAPS), 1 + patch_rows * patch_columns, TOKEN_WIDTH)
    patches = tokens[:, 1:].transpose(0, 1).reshape(patch_rows, patch_columns, len(TAPS), TOKEN_WIDTH)
    small = 128 + 100 * wave((PATCHES_ACROSS - 3) * PATCH_SIDE, (PATCHES_ACROSS + 3) * PATCH_SIDE, 3)
    view = View("check", -1, 0, Labels.REGIONS, small, torch.empty(0), patches, tokens[-1, 0])
    contours, subject, features = perceive(net, view, 128 + 100 * wave(2 * rows, 2 * columns, 3).permute(2, 0, 1))
    last_patches = features.flatten(0, 1)[-patch_rows * patch_columns:]
    save_file(halves({"contours": contours, "subject": subject, "features": last_patches}), path)


def ship(net: Head | Student | Classifier | InstanceNetwork, package: Path) -> None:
    """Writes a network's weights, and its answer for the test, into its Go package."""
    write_weights(net, package / f"{package.name}.safetensors")
    if isinstance(net, Head | Student):
        write_check(net, package / "testdata/check.safetensors")
    else:
        write_square_check(net, package / "testdata/check.safetensors")
