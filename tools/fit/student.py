"""The network of pixelgraph/internal/student, which stands in for DINOv2 and its head where there is no model."""
import torch
import torch.nn.functional as F
from torch import Tensor, nn

import grids
from contours import CONTRAST_FLOOR, OPPONENT, Contours, Filter, add_doubled, halve, hint_layers
from head import APPEARANCE, GROUPING

PATCH_SIDE = 4
PATCHES_ACROSS = 32
WIDTHS = (32, 64, 128, 192)
CONTOUR_WIDTHS = (16, 32, 48, 48, 48)
HIDDEN = 64
FEATURES = APPEARANCE + GROUPING
CUE_NAMES = ["brightness", "red-green", "yellow-blue", "x", "y", "radius", "one"]


def trunk_input(rgb: Tensor) -> Tensor:
    """Turns pictures of shape (count, 3, rows, columns) into nodes of 2 x 2 samples, with what is known of each node.

    The samples lose their mean and contrast, as in contours.network_input. The mean stays as an input of its own,
    since sky is blue.
    """
    colors = torch.einsum("oc,ncyx->noyx", OPPONENT, rgb)
    mean = colors.mean((2, 3), keepdim=True)
    colors = colors - mean
    colors = colors * 2 / (colors.square().sum(1, keepdim=True).mean((2, 3), keepdim=True).sqrt() + CONTRAST_FLOOR)
    count, rows, columns = len(rgb), rgb.shape[2] // 2, rgb.shape[3] // 2
    nodes = colors.reshape(count, 3, rows, 2, columns, 2).permute(0, 2, 4, 3, 5, 1).reshape(count, rows, columns, 12)
    y, x = torch.meshgrid((2 * torch.arange(rows) + 1) / rows - 1, (2 * torch.arange(columns) + 1) / columns - 1,
                          indexing="ij")
    mean = (mean.permute(0, 2, 3, 1) - torch.tensor([128, 0, 0])) / 64
    place = torch.stack([x, y, x * x + y * y, torch.ones_like(x)], -1)
    known = [mean.expand(count, rows, columns, 3), place.expand(count, rows, columns, 4)]
    return torch.cat([nodes, *known], -1).permute(0, 3, 1, 2)


class Trunk(nn.Module):
    """Sees the whole picture, small, and says for each patch what it shows."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = Filter(19, WIDTHS[0])
        self.enter = nn.ModuleList(Filter(a, b) for a, b in zip(WIDTHS, WIDTHS[1:]))
        self.dwell = nn.ModuleList(Filter(width, width) for width in WIDTHS[1:])
        self.context = nn.Linear(WIDTHS[-1], WIDTHS[-1])
        self.ponder = nn.ModuleList(Filter(WIDTHS[-1], WIDTHS[-1]) for _ in range(2))
        self.narrow = nn.ModuleList(nn.Conv2d(a, b, 1) for a, b in ((WIDTHS[3], WIDTHS[2]), (WIDTHS[2], WIDTHS[1])))
        self.leave = nn.ModuleList([Filter(WIDTHS[2], WIDTHS[2]), Filter(WIDTHS[1], HIDDEN)])
        self.describe = nn.Conv2d(WIDTHS[2], FEATURES + 1, 1)
        self.readout = nn.Conv2d(HIDDEN, GROUPING + 1, 1)
        self.guide = nn.Conv2d(HIDDEN, 1, 1)  # finds outlines, only so that the hidden values will tell of them

    def forward(self, x: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Returns the hidden values, the features and foreground at half their resolution, and a finer correction."""
        x, skips = self.stem(x), []
        for enter, dwell in zip(self.enter, self.dwell):
            x = enter(halve(x))
            x = x + dwell(x)
            skips.append(x)
        x = x + self.context(x.mean((2, 3)))[..., None, None]
        for ponder in self.ponder:
            x = x + ponder(x)
        middle = self.leave[0](add_doubled(skips[1], self.narrow[0](x)))
        hidden = self.leave[1](add_doubled(skips[0], self.narrow[1](middle)))
        return hidden, self.describe(middle), self.readout(hidden)


class Student(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.trunk = Trunk()
        self.hints = hint_layers(HIDDEN, CONTOUR_WIDTHS)
        self.contours = Contours(CONTOUR_WIDTHS)

    def forward(self, rgb: Tensor, nodes: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Returns the log odds of the contours and of the foreground, and each patch's features, for several pictures.

        rgb has the shape (count, 3, rows, columns). The trunk stays fixed, and its answer is averaged with that for
        the mirror image.
        """
        height, width = rgb.shape[2:]
        rows, columns = grids.grid(height, width, PATCHES_ACROSS)
        with torch.no_grad():
            down = grids.area_weights(height, rows * PATCH_SIDE)
            across = grids.area_weights(width, columns * PATCH_SIDE)
            small = down @ rgb @ across.T
            with torch.autocast("cpu", torch.bfloat16, enabled=self.training):
                hidden, coarse, fine = self.trunk.eval()(trunk_input(torch.cat([small, small.flip(3)])))
            coarse = F.interpolate(F.normalize(coarse[:, :APPEARANCE].float()), scale_factor=2.0)[..., :rows, :columns]
            hidden, coarse, fine = (both[:len(rgb)].float().lerp(both[len(rgb):].flip(3).float(), 0.5)
                                    for both in (hidden, coarse, fine))
        hints = [hint(F.dropout2d(hidden, 0.1, self.training)) for hint in self.hints]
        features = torch.cat([F.normalize(coarse), fine[:, :GROUPING]], 1).permute(0, 2, 3, 1)
        return *self.contours.hinted(nodes, hints, fine[:, GROUPING:]), features
