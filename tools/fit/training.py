"""Trains the head on the views."""
import random
from collections import defaultdict
from functools import cache
from pathlib import Path

import torch
from torch import Tensor

import checkpoints
import grids
import losses
import muon
from contours import network_input, opponent
from head import Head
from pictures import Labels
from views import View

BATCH = 4
GRID_SIZE = 160  # as in pixelgraph
SIDE_STEP = 16
HEAD_RATE, CONTOUR_RATE = 1.5e-3, 2e-3
WEIGHT_DECAY = 0.1
SHARES = {"bsds": 0.39, "outdoors": 0.16, "subject": 0.27, "cutouts": 0.08, "ground": 0.025, "drawn": 0.035,
          "still": 0.02, "collage": 0.02}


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
    size = GRID_SIZE * (random.uniform(0.8, 1.1) if random.random() < 0.85 else random.uniform(0.35, 0.8))
    rows, columns = grids.grid(view.rgb.shape[0], view.rgb.shape[1], size if head.training else GRID_SIZE)
    if head.training:  # PyTorch compiles its filters anew for each shape
        rows, columns = (SIDE_STEP * max(round(side / SIDE_STEP), 2) for side in (rows, columns))
    colors = opponent(grids.shrink(view.rgb, 2 * rows, 2 * columns))
    output = head(view, cues, network_input(recolor(colors) if head.training else colors))
    truths = grids.at_centres(view.truths, rows, columns)
    found = {
        "contours": losses.contour_loss(output.contours, truths, view.labels, rough=view.source == "outdoors"),
        "grouping": losses.grouping_loss(output, head.sameness, view.truths, view.labels),
    }
    if view.labels is not Labels.REGIONS:
        share = grids.shrink(view.truths[0, ..., None] > 0, rows, columns)
        found["foreground"] = 2 * losses.foreground_loss(output.foreground[None, None], share[None])
    return found


def new_head(views: list[View]) -> Head:
    torch.manual_seed(0)
    head = Head()
    head.calibrate([view for view in views if view.number == 0 and view.source in ("bsds", "outdoors", "subject")])
    return head


def report(head: Head, held: list[View]) -> str:
    found = defaultdict(list)
    for view in held:
        for name, loss in view_losses(head.eval(), view, head.cues(view)).items():
            found[f"{view.source} {name}"].append(loss.item())
    return ", ".join(f"{name} {sum(values) / len(values):.4f}" for name, values in found.items())


def fit(head: Head, views: list[View], held: list[View], steps: int, checkpoint: Path) -> None:
    """Reports the losses on the held views as it goes."""
    head.to(memory_format=torch.channels_last)
    optimizers = muon.with_adam(head, [layer.weight for layer in head.contours.filters[:-1]], 0.05, WEIGHT_DECAY)
    by_source = {source: [i for i, view in enumerate(views) if view.source == source] for source in SHARES}

    def view_of(index: int, mirrored: bool) -> View:
        return views[index].mirrored() if mirrored else views[index]

    cues = cache(lambda *which: head.cues(view_of(*which)))
    for step in checkpoints.steps(steps, head, optimizers, checkpoint, lambda: report(head, held)):
        for source in random.choices(list(SHARES), list(SHARES.values()), k=BATCH):
            which = random.choice(by_source[source]), random.random() < 0.5
            found = view_losses(head.train(), view_of(*which), cues(*which))
            torch.stack([*found.values()]).sum().backward()
        torch.nn.utils.clip_grad_norm_(head.parameters(), 1)
        checkpoints.descend(optimizers, [CONTOUR_RATE, HEAD_RATE], min(step / 50, 1 - (step - 1) / steps))
    head.eval()
