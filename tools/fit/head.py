"""The head of pixelgraph/internal/head: from DINOv2's features and the picture to contours, foreground and features."""
from dataclasses import dataclass

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from contours import Contours, conv, hint_layers
from views import TAPS, View

TOKEN_WIDTH = 384
WIDTH = 64
CONTOUR_WIDTHS = (32, 32, 48, 48, 48)
APPEARANCE = 112  # principal components of the last block
GROUPING = 15  # coordinates in which the patches of one region lie together

NEAREST = ((-1, 0), (0, -1), (0, 1), (1, 0))  # down, right
NEARBY = (*NEAREST, (-1, -1), (-1, 1), (1, -1), (1, 1), (-2, 0), (0, -2), (0, 2), (2, 0))


def cue_names() -> list[str]:
    names = []
    for tap in TAPS:
        last = tap == TAPS[-1]
        others = [f"{right:+d}{down:+d}" for down, right in (NEARBY if last else NEAREST)] + ["mean", "rim"]
        names += [f"cosine{tap}:{other}" for other in others + last * ["class", "closest-rim"]]
    return [*names, "x", "y", "radius", "one"]


def cues(patches: Tensor, summary: Tensor) -> Tensor:
    """Compares each patch with those around it, with the whole picture and with its rim, and says where it lies."""
    rows, columns = patches.shape[:2]
    y, x = torch.arange(rows), torch.arange(columns)
    on_rim = ((y == 0) | (y == rows - 1))[:, None] | (x == 0) | (x == columns - 1)
    cosines = []
    for tap in range(len(TAPS)):
        unit, last = F.normalize(patches[:, :, tap], dim=-1), tap == len(TAPS) - 1
        for down, right in NEARBY if last else NEAREST:
            cosines.append((unit * unit[(y + down).clamp(0, rows - 1)][:, (x + right).clamp(0, columns - 1)]).sum(-1))
        cosines += [unit @ F.normalize(part.sum(0), dim=0) for part in (unit.flatten(0, 1), unit[on_rim])]
        if last:
            cosines += [unit @ F.normalize(summary, dim=0), (unit @ unit[on_rim].T).amax(-1)]
    v, u = torch.meshgrid((2 * y + 1) / rows - 1, (2 * x + 1) / columns - 1, indexing="ij")
    return torch.stack([*(3 * cosine - 1.5 for cosine in cosines), u, v, u * u + v * v, torch.ones_like(u)], -1)


@dataclass(frozen=True)
class Output:
    contours: Tensor  # log odds for each span and direction: channels, rows, columns
    foreground: Tensor  # log odds: rows, columns
    grouping: Tensor  # channels, rows and columns of patches


class Head(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.mean = nn.Buffer(torch.zeros(len(TAPS), TOKEN_WIDTH))
        self.gain = nn.Buffer(torch.ones(len(TAPS), TOKEN_WIDTH))
        self.components = nn.Buffer(torch.zeros(TOKEN_WIDTH, APPEARANCE))
        self.project = nn.Linear(len(TAPS) * TOKEN_WIDTH, WIDTH)
        self.context = nn.Linear(TOKEN_WIDTH, WIDTH, bias=False)
        self.mix = nn.ModuleList([conv(WIDTH + len(cue_names()), WIDTH), conv(WIDTH, WIDTH), conv(WIDTH, WIDTH)])
        self.hints = hint_layers(WIDTH, CONTOUR_WIDTHS)
        self.readout = nn.Conv2d(WIDTH, GROUPING + 1, 1)
        self.contours = Contours(CONTOUR_WIDTHS)
        self.sameness = nn.Parameter(torch.tensor(2.0))  # the log odds of one region for equal groupings
        nn.init.zeros_(self.context.weight)

    def calibrate(self, views: list[View]) -> None:
        """Measures the features' mean, spread and principal components."""
        patches = torch.cat([view.patches.flatten(0, 1)[::13] for view in views]).float()
        self.mean.copy_(patches.mean(0))
        self.gain.copy_(1 / patches.std(0))
        last = F.normalize(self.standardize(patches)[:, -1], dim=-1)
        self.components.copy_(torch.linalg.eigh(last.T @ last).eigenvectors[:, -APPEARANCE:])

    def standardize(self, patches: Tensor) -> Tensor:
        return patches.to(torch.float32, copy=True).sub_(self.mean).mul_(self.gain)

    def appearance(self, view: View) -> Tensor:
        """Returns a unit vector for each patch."""
        return F.normalize(self.standardize(view.patches)[:, :, -1] @ self.components, dim=-1)

    def summary(self, view: View) -> Tensor:
        return (view.summary - self.mean[-1]) * self.gain[-1]

    def cues(self, view: View) -> Tensor:
        return cues(self.standardize(view.patches), self.summary(view))

    def forward(self, view: View, cues: Tensor, nodes: Tensor) -> Output:
        def dropped(x: Tensor, share: float) -> Tensor:
            return x * F.dropout(torch.ones(x.shape[-1]), share, self.training)

        patches, summary = self.standardize(view.patches), self.summary(view)
        x = F.linear(patches.flatten(2), dropped(self.project.weight, 0.3), self.project.bias)
        x = F.dropout(x + self.context(dropped(summary, 0.5)), 0.2, self.training)
        x = self.mix[0](torch.cat([x, cues], -1)[None].permute(0, 3, 1, 2)).relu()
        for layer in self.mix[1:]:
            x = x + layer(x).relu()
        coarse = self.readout(x)
        contours, foreground = self.contours.hinted(nodes, [hint(x) for hint in self.hints], coarse[:, GROUPING:])
        return Output(contours[0], foreground[0], coarse[0, :GROUPING])
