"""Fits the student's trunk to the teacher's subject map and features."""
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

import checkpoints
import lessons
import muon
from head import APPEARANCE, GROUPING
from lessons import Batch, Lesson
from student import FEATURES, Filter, Trunk, trunk_input

BATCH = 24
FILTER_RATE, OTHER_RATE = 6e-3, 3e-3
WEIGHT_DECAY = 0.1


def subject_loss(odds: Tensor, chance: Tensor) -> Tensor:
    """Cross-entropy, plus a soft intersection over union for each picture."""
    found = odds.sigmoid()
    both, either = (found * chance).mean((1, 2, 3)), (found + chance - found * chance).mean((1, 2, 3))
    return F.binary_cross_entropy_with_logits(odds, chance) + 0.5 * (1 - (both + 0.01) / (either + 0.01)).mean()


def losses(trunk: Trunk, batch: Batch) -> tuple[dict[str, Tensor], Tensor]:
    """Also returns the log odds of the subject."""
    hidden, coarse, fine = trunk(trunk_input(batch.rgb))
    grouping = batch.features[:, APPEARANCE:]
    return {
        "subject": subject_loss(fine[:, GROUPING:], batch.subject),
        "coarse subject": 0.3 * subject_loss(coarse[:, FEATURES:], F.avg_pool2d(batch.subject, 2)),
        "outlines": 3 * F.binary_cross_entropy_with_logits(trunk.guide(hidden), batch.outlines),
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
    chosen, wanted = odds > 0, batch.subject > 0.5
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
