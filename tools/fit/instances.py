"""Trains the instance network of pixelgraph/internal/instance: a U-Net that marks instances, their cores and lines."""
import random
from collections import defaultdict
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

import checkpoints
import crops
import muon
from contours import Contours
from crops import Pyramid
from lines import LINE
from specimens import Specimen

WIDTHS = (32, 48, 64, 96, 96)
# The outputs: outlines to the right and below; the core; the relative depth, which only guides the training;
# background, instance or line; and a width of 1, 2, 4 ... 64 nodes.
OUTLINES, CORE, DEPTH, ROLES, OCTAVES = slice(0, 2), 2, 3, slice(4, 7), slice(7, 14)
SHAPES = ((48, 22), (64, 12), (96, 6))  # the side of a crop in nodes, and how many make a batch
SHARES = {"particles": 0.19, "nuclei": 0.15, "tissue": 0.08, "hela": 0.045, "phase": 0.045, "membranes": 0.05,
          "drawn": 0.34, "dishes": 0.035, "lines": 0.05, "bare": 0.015, "rods": 0.14}


class InstanceNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.contours = Contours(WIDTHS)

    def forward(self, nodes: Tensor) -> Tensor:
        """The input is compressed, so that dim instances show beside bright ones."""
        return self.contours(nodes / (1 + nodes.abs()).sqrt(), {}, {})


def losses(net: InstanceNetwork, pyramids: list[Pyramid], side: int) -> dict[str, Tensor]:
    samples, labels, widths, inward = (torch.from_numpy(np.stack(part))
                                       for part in zip(*(crops.crop(one, side) for one in pyramids)))
    nodes = samples.reshape(-1, side, 2, side, 2, 3).transpose(2, 3).reshape(-1, side, side, 12).permute(0, 3, 1, 2)
    with torch.autocast("cpu", torch.bfloat16):
        odds = net(nodes)
    odds = odds.float().contiguous()

    marked, octave = labels != 0, widths.clamp(1, 64).log2()
    # Outlines are asked for only at scales that show them. A small instance counts as much in a count as a large one.
    resolved = torch.where(marked, (widths - 1.5).clamp(0, 1) * ((60 - widths) / 25).clamp(0, 1), 0)
    weight = torch.where(marked, (10 / widths.clamp(min=5)).sqrt(), 1)
    outlines = []
    for channel, (a, b) in enumerate(((np.s_[..., :-1], np.s_[..., 1:]), (np.s_[:, :-1], np.s_[:, 1:]))):
        parted, touching = labels[a] != labels[b], marked[a] & marked[b]
        trust = resolved[a].maximum(resolved[b]) * (1 + parted * touching) + 0.3 * ~(marked[a] | marked[b])
        outlines.append(F.binary_cross_entropy_with_logits(odds[:, channel][a], parted.float(), trust))
    inside = resolved * weight * (labels > 0) + 0.2 * (labels <= 0)
    shares = (1 - (octave[:, None] - torch.arange(7)[:, None, None]).abs()).clamp(min=0)
    role = (labels > 0) + 2 * (labels == LINE).long()
    return {
        "outlines": 2 * (outlines[0] + outlines[1]),
        "core": 1.5 * F.binary_cross_entropy_with_logits(odds[:, CORE], (inward > crops.CORE_DEPTH).float(), inside),
        "depth": 6 * ((odds[:, DEPTH] - inward).square() * inside).mean(),
        "role": 1.5 * (F.cross_entropy(odds[:, ROLES], role, reduction="none") * weight).mean(),
        "width": 0.5 * (F.cross_entropy(odds[:, OCTAVES], shares, reduction="none") * marked * weight).mean(),
    }


def by_source(specimens: list[Specimen]) -> dict[str, list[Pyramid]]:
    piles = defaultdict(list)
    for one in specimens:
        piles[one.source].append(Pyramid.of(one))
    return piles


def fit(seen: list[Specimen], held: list[Specimen], steps: int, checkpoint: Path,
        start: InstanceNetwork | None = None) -> InstanceNetwork:
    """A network that is given as the start is trained on at a quarter of the rate."""
    def report() -> str:
        random.seed(0)
        return ", ".join(f"{source} {sum(losses(net, random.choices(pile, k=64), 64).values()):.3f}"
                         for source, pile in by_source(held).items())

    torch.manual_seed(0)
    net, piles = start or InstanceNetwork().to(memory_format=torch.channels_last), by_source(seen)
    shares = {source: share for source, share in SHARES.items() if source in piles}
    optimizers = muon.with_adam(net, [layer.weight for layer in net.contours.filters[:-1]], 0.05)
    for step in checkpoints.steps(steps, net, optimizers, checkpoint, report):
        side, count = random.choice(SHAPES)
        batch = [random.choice(piles[source]) for source in random.choices([*shares], [*shares.values()], k=count)]
        torch.stack([*losses(net, batch, side).values()]).sum().backward()
        torch.nn.utils.clip_grad_norm_(net.parameters(), 2)
        checkpoints.descend(optimizers, [2e-3, 1.5e-3], checkpoints.rate_share(step, steps) / (4 if start else 1))
    return net
