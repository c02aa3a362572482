"""The contour network of pixelgraph/internal/contour, layer for layer."""
import torch
import torch.nn.functional as F
from torch import Tensor, nn

import grids

SCALES = 5
SPANS = (1, 3, 7, 15)
DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1))  # down, right
FOREGROUND_CHANNEL = 15  # in place of the longest diagonal
HINTED_SCALES = (2, 2, 1)  # the first on the way down, the others on the way up
CONTRAST_FLOOR = 8
OPPONENT = torch.tensor([[0.3, 0.59, 0.11], [1, -1, 0], [0.5, 0.5, -1]])


def opponent(rgb: Tensor) -> Tensor:
    """Turns samples of shape (3, rows, columns) into brightness, red against green and yellow against blue."""
    return torch.einsum("oc,cyx->oyx", OPPONENT, rgb)


def network_input(colors: Tensor) -> Tensor:
    """Takes the mean and the contrast out of opponent colours, and stacks each node's 2 x 2 samples."""
    colors = colors - colors.mean((1, 2), keepdim=True)
    colors = colors * 2 / (colors.square().sum(0).mean().sqrt() + CONTRAST_FLOOR)
    return stacked(colors)


def stacked(colors: Tensor) -> Tensor:
    rows, columns = colors.shape[1] // 2, colors.shape[2] // 2
    nodes = colors.reshape(3, rows, 2, columns, 2).permute(1, 3, 2, 4, 0).reshape(1, rows, columns, 12)
    return nodes.permute(0, 3, 1, 2)


def conv(inputs: int, outputs: int) -> nn.Conv2d:
    return nn.Conv2d(inputs, outputs, 3, padding=1)


class Filter(nn.Module):
    """A rectified convolution, with a batch normalization that is folded into it for Go."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.conv, self.norm = nn.Conv2d(inputs, outputs, 3, padding=1, bias=False), nn.BatchNorm2d(outputs)

    def forward(self, x: Tensor) -> Tensor:
        return self.norm(self.conv(x)).relu_()

    def folded(self) -> nn.Conv2d:
        return nn.utils.fuse_conv_bn_eval(self.conv, self.norm)


def halve(x: Tensor) -> Tensor:
    return F.avg_pool2d(x, 2, ceil_mode=True, divisor_override=4)


def add_doubled(fine: Tensor, coarse: Tensor) -> Tensor:
    return fine + F.interpolate(coarse, scale_factor=2.0)[..., :fine.shape[2], :fine.shape[3]]


class Contours(nn.Module):
    """A U-Net whose output holds, for each span and direction, the log odds that two nodes lie in different regions."""

    def __init__(self, widths: tuple[int, ...]) -> None:
        super().__init__()
        shapes, channels = [], 12
        for width in widths:
            shapes += [(channels, width), (width, width)]
            channels = width
        for width in widths[-2::-1]:
            shapes += [(channels, width)] * (channels != width) + [(width, width)]
            channels = width
        self.filters = nn.ModuleList(conv(*shape) for shape in [*shapes, (channels, len(SPANS) * len(DIRECTIONS))])
        for layer in self.filters[:-1]:
            nn.init.kaiming_normal_(layer.weight)

    def hinted(self, nodes: Tensor, hints: list[Tensor], foreground: Tensor) -> tuple[Tensor, Tensor]:
        """Returns the log odds of the contours and of the foreground, given the hints and foreground of patches."""
        def spread(patches: Tensor, scale: int) -> Tensor:
            cells_there = grids.spread(patches, nodes.shape[2], nodes.shape[3], 2**scale)
            return cells_there.contiguous(memory_format=torch.channels_last)

        down, up, finer = (spread(hint, scale) for hint, scale in zip(hints, HINTED_SCALES))
        with torch.autocast("cpu", torch.bfloat16, enabled=self.training):
            odds = self(nodes, {2: down}, {2: up, 1: finer}).float()
        return odds[:, :FOREGROUND_CHANNEL], odds[:, FOREGROUND_CHANNEL] + spread(foreground, 0)[:, 0]

    def forward(self, x: Tensor, down: dict[int, Tensor], up: dict[int, Tensor]) -> Tensor:
        """down and up are added at their scales, to what enters the scale on the way down and on the way up."""
        filters, skips = iter(self.filters), []
        for scale in range(SCALES):
            if scale > 0:
                x = halve(x)
            if scale in down:
                x = x + down[scale].to(x.dtype)
            for _ in range(2):
                x = next(filters)(x).relu_()
            skips.append(x)
        for scale in reversed(range(SCALES - 1)):
            fine = skips[scale]
            if x.shape[1] != fine.shape[1]:
                x = next(filters)(x).relu_()
            x = add_doubled(fine, x)
            if scale in up:
                x = x + up[scale].to(x.dtype)
            x = next(filters)(x).relu_()
        return next(filters)(x)


def hint_layers(inputs: int, widths: tuple[int, ...]) -> nn.ModuleList:
    """Returns the layers that make a contour network's hints. They start silent."""
    layers = nn.ModuleList(nn.Conv2d(inputs, widths[scale - (i == 0)], 1) for i, scale in enumerate(HINTED_SCALES))
    for weights in layers.parameters():
        nn.init.zeros_(weights)
    return layers
