"""Distils the teacher's foreground and features into the student's trunk."""
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

import checkpoints
import lessons
import muon
from contours import Filter
from head import APPEARANCE, GROUPING
from lessons import Batch, Lesson
from losses import foreground_loss
from student import FEATURES, Trunk, trunk_input

BATCH = 24
FILTER_RATE, OTHER_RATE = 6e-3, 3e-3
WEIGHT_DECAY = 0.1


def losses(trunk: Trunk, batch: Batch) -> tuple[dict[str, Tensor], Tensor]:
    """Also returns the log odds of the foreground."""
    nodes = trunk_input(batch.rgb)
    with torch.autocast("cpu", torch.bfloat16):
        hidden, coarse, fine = trunk(nodes)
        outlines = trunk.guide(hidden).float()
    coarse, fine = coarse.float(), fine.float()
    grouping = batch.features[:, APPEARANCE:]
    return {
        "foreground": foreground_loss(fine[:, GROUPING:], batch.foreground),
        "coarse foreground": 0.3 * foreground_loss(coarse[:, FEATURES:], F.avg_pool2d(batch.foreground, 2)),
        "outlines": 3 * F.binary_cross_entropy_with_logits(outlines, batch.outlines),
        "appearance": 2 * (1 - F.cosine_similarity(coarse[:, :APPEARANCE], batch.features[:, :APPEARANCE]).mean()),
        "grouping": grouping_loss(coarse[:, APPEARANCE:FEATURES], grouping) +
        grouping_loss(F.avg_pool2d(fine[:, :GROUPING], 2), grouping),
    }, fine[:, GROUPING:]


def grouping_loss(found: Tensor, wanted: Tensor) -> Tensor:
    """Only distances within a picture matter, so a shift of all its patches is forgiven."""
    error = found - wanted
    return 0.15 * (error - error.mean((2, 3), keepdim=True)).square().sum(1).mean()


def report(trunk: Trunk, held: list[Lesson]) -> str:
    batch = lessons.batch([lesson for lesson in held if lesson.source == "subject"], lessons.SHAPES[1], varied=False)
    found, odds = losses(trunk.eval(), batch)
    chosen, wanted = odds > 0, batch.foreground > 0.5
    found["IoU"] = ((chosen & wanted).sum((1, 2, 3)) / (chosen | wanted).sum((1, 2, 3))).mean()
    return ", ".join(f"{name} {value:.4f}" for name, value in found.items())


def fit(trunk: Trunk, seen: list[Lesson], held: list[Lesson], steps: int, checkpoint: Path) -> None:
    trunk.to(memory_format=torch.channels_last)
    filters = [layer.conv.weight for layer in trunk.modules() if isinstance(layer, Filter)]
    optimizers = muon.with_adam(trunk, filters, WEIGHT_DECAY)
    for step in checkpoints.steps(steps, trunk, optimizers, checkpoint, lambda: report(trunk, held)):
        found, _ = losses(trunk.train(), lessons.random_batch(seen, BATCH))
        torch.stack([*found.values()]).sum().backward()
        checkpoints.descend(optimizers, [FILTER_RATE, OTHER_RATE], checkpoints.rate_share(step, steps))
    trunk.eval()
