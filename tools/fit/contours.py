"""The contour network of pixelgraph/internal/contour, layer for layer."""
import torch
import torch.nn.functional as F
from torch import Tensor, nn

import grids

WIDTHS = (16, 32, 32, 32, 32)
SPANS = (1, 3, 7, 15)
DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1))  # down, right
SUBJECT_CHANNEL = 15  # in place of the longest diagonal
HINT = 32  # channels
CONTRAST_FLOOR = 8
OPPONENT = torch.tensor([[0.3, 0.59, 0.11], [1, -1, 0], [0.5, 0.5, -1]])


def opponent(rgb: Tensor) -> Tensor:
    """Turns samples of shape (3, rows, columns) into brightness, red against green and yellow against blue."""
    return torch.einsum("oc,cyx->oyx", OPPONENT, rgb)


def network_input(colors: Tensor) -> Tensor:
    """Takes the mean and the contrast out of opponent colours, and stacks each cell's 2 x 2 samples."""
    colors = colors - colors.mean((1, 2), keepdim=True)
    colors = colors * 2 / (colors.square().sum(0).mean().sqrt() + CONTRAST_FLOOR)
    return stacked(colors)


def stacked(colors: Tensor) -> Tensor:
    rows, columns = colors.shape[1] // 2, colors.shape[2] // 2
    cells = colors.reshape(3, rows, 2, columns, 2).permute(1, 3, 2, 4, 0).reshape(1, rows, columns, 12)
    return cells.permute(0, 3, 1, 2)


def conv(inputs: int, outputs: int) -> nn.Conv2d:
    return nn.Conv2d(inputs, outputs, 3, padding=1)


def halve(x: Tensor) -> Tensor:
    return F.avg_pool2d(x, 2, ceil_mode=True, divisor_override=4)


def add_doubled(fine: Tensor, coarse: Tensor) -> Tensor:
    return fine + F.interpolate(coarse, scale_factor=2.0)[..., :fine.shape[2], :fine.shape[3]]


class Contours(nn.Module):
    """A U-Net whose output holds, for each span and direction, the log odds that two cells lie in different regions."""

    def __init__(self) -> None:
        super().__init__()
        shapes, channels = [], 12
        for width in WIDTHS:
            shapes += [(channels, width), (width, width)]
            channels = width
        for width in WIDTHS[-2::-1]:
            shapes += [(channels, width)] * (channels != width) + [(width, width)]
            channels = width
        self.filters = nn.ModuleList(conv(*shape) for shape in [*shapes, (channels, len(SPANS) * len(DIRECTIONS))])
        for layer in self.filters[:-1]:
            nn.init.kaiming_normal_(layer.weight)

    def start_from(self, plain: "Contours") -> None:
        """Takes the weights of a network that was fitted without hints or a subject."""
        self.load_state_dict(plain.state_dict())
        for last in self.filters[-1].parameters():
            last.data[SUBJECT_CHANNEL] = 0

    def hinted(self, cells: Tensor, hints: list[Tensor], subject: Tensor) -> tuple[Tensor, Tensor]:
        """Returns the log odds of the contours and of the subject, given three hints and a subject map of patches."""
        def spread(patches: Tensor, scale: int) -> Tensor:
            cells_there = grids.spread(patches, cells.shape[2], cells.shape[3], 2**scale)
            return cells_there.contiguous(memory_format=torch.channels_last)

        down, up, finer = (spread(hint, scale) for hint, scale in zip(hints, (2, 2, 1)))
        odds = self(cells, {2: down}, {2: up, 1: finer})
        return odds[:, :SUBJECT_CHANNEL], odds[:, SUBJECT_CHANNEL] + spread(subject, 0)[:, 0]

    def forward(self, x: Tensor, down: dict[int, Tensor], up: dict[int, Tensor]) -> Tensor:
        """down and up are added at their scales, to what enters the scale on the way down and on the way up."""
        filters, skips = iter(self.filters), []
        for scale in range(len(WIDTHS)):
            if scale > 0:
                x = halve(x)
            if scale in down:
                x = x + down[scale]
            for _ in range(2):
                x = next(filters)(x).relu_()
            skips.append(x)
        for scale in reversed(range(len(WIDTHS) - 1)):
            fine = skips[scale]
            if x.shape[1] != fine.shape[1]:
                x = next(filters)(x).relu_()
            x = add_doubled(fine, x)
            if scale in up:
                x = x + up[scale]
            x = next(filters)(x).relu_()
        return next(filters)(x)
