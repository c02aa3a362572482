"""Fits the head to the views."""
import random
from collections import defaultdict
from functools import cache
from pathlib import Path

import torch
from torch import Tensor

import checkpoints
import grids
import losses
from contours import Contours, network_input, opponent
from head import Head
from pictures import Labels
from views import View

BATCH = 4
SIDE_STEP = 11
HEAD_RATE, CONTOUR_RATE = 1.5e-3, 1e-3
WEIGHT_DECAY = 0.1
SHARES = {"bsds": 0.44, "outdoors": 0.24, "subject": 0.24, "ground": 0.035, "drawn": 0.045}


def recolor(colors: Tensor) -> Tensor:
    """Changes the hue, saturation and noise that the contour network sees. DINOv2's features stay as they were."""
    angle = torch.tensor(random.uniform(-3.2, 3.2) if random.random() < 0.3 else random.uniform(-0.4, 0.4))
    cos, sin = random.uniform(0.6, 1.4) * torch.stack([angle.cos(), angle.sin()])
    light = colors[0] + random.uniform(-0.6, 0.6) * colors[0] * (1 - colors[0] / 255)
    if random.random() < 0.15:
        light = light + random.uniform(0, 20) * (torch.rand_like(light) - 0.5)
    colors = torch.stack([light, colors[1] * cos - colors[2] * sin, colors[1] * sin + colors[2] * cos])
    return colors * random.uniform(0.5, 1.2)


def view_losses(head: Head, view: View, cues: Tensor) -> dict[str, Tensor]:
    rows, columns = grids.grid(view.rgb.shape[0], view.rgb.shape[1], random.uniform(60, 108) if head.training else 100)
    if head.training:  # PyTorch compiles its filters anew for each shape
        rows, columns = (SIDE_STEP * round(side / SIDE_STEP) for side in (rows, columns))
    colors = opponent(grids.shrink(view.rgb, 2 * rows, 2 * columns))
    output = head(view, cues, network_input(recolor(colors) if head.training else colors))
    truths = grids.at_centres(view.truths, rows, columns)
    found = {
        "contours": losses.contour_loss(output.contours, truths, view.labels),
        "grouping": losses.grouping_loss(output, head.sameness, view.truths, view.labels),
    }
    if view.labels is Labels.SUBJECT:
        found["subject"] = 2 * losses.subject_loss(output.subject, truths[0])
    return found


def new_head(views: list[View], start: Contours) -> Head:
    torch.manual_seed(0)
    head = Head()
    head.calibrate([view for view in views if view.number == 0 and view.source not in ("drawn", "ground")])
    head.contours.start_from(start)
    return head


def report(head: Head, held: list[View]) -> str:
    found = defaultdict(list)
    for view in held:
        for name, loss in view_losses(head.eval(), view, head.cues(view)).items():
            found[f"{view.source} {name}"].append(loss.item())
    return ", ".join(f"{name} {sum(values) / len(values):.4f}" for name, values in found.items())


def fit(head: Head, views: list[View], held: list[View], steps: int, checkpoint: Path) -> None:
    """Fits the head to the views, and reports its losses on the held ones."""
    head.to(memory_format=torch.channels_last)
    own = [weights for name, weights in head.named_parameters() if not name.startswith("contours.")]
    groups = [{"params": own}, {"params": head.contours.parameters(), "weight_decay": WEIGHT_DECAY / 5}]
    optimizers = [torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=WEIGHT_DECAY, fused=True)]
    by_source = {source: [i for i, view in enumerate(views) if view.source == source] for source in SHARES}
    cues = cache(lambda index: head.cues(views[index]))
    for step in checkpoints.steps(steps, head, optimizers, checkpoint, lambda: report(head, held)):
        for source in random.choices(list(SHARES), list(SHARES.values()), k=BATCH):
            index = random.choice(by_source[source])
            torch.stack([*view_losses(head.train(), views[index], cues(index)).values()]).sum().backward()
        torch.nn.utils.clip_grad_norm_(head.parameters(), 1)
        checkpoints.descend(optimizers, [HEAD_RATE, CONTOUR_RATE], min(step / 50, 1 - (step - 1) / steps))
    head.eval()
