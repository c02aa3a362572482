"""What the head and the student are asked to get right."""
import torch
import torch.nn.functional as F
from torch import Tensor

import grids
from contours import DIRECTIONS, SPANS, FOREGROUND_CHANNEL
from head import Output
from pictures import Labels

SPAN_WEIGHTS = (4, 1.5, 0.6, 0.25)  # the graph is built from the shortest
ROUGH_WEIGHTS = (1, 1, 0.6, 0.25)  # for references whose outlines are a few pixels off
PAIRS = 4096
INSIDE_SUBJECT = 0.3  # people may still draw parts there


def pair_lessons(a: Tensor, b: Tensor, labels: Labels) -> tuple[Tensor, Tensor]:
    """Returns the share of references that part each pair of nodes, and how far that can be trusted."""
    apart = (a != b).sum(0, dtype=torch.uint8) / len(a)
    if labels is Labels.SUBJECT:  # which says nothing of outlines within the ground
        return apart, INSIDE_SUBJECT * (a[0] | b[0])
    if labels is Labels.OBJECTS:
        return apart, 1 - (1 - INSIDE_SUBJECT) * ((a[0] == b[0]) & (a[0] > 0))
    return apart, torch.ones(())


def contour_loss(odds: Tensor, truths: Tensor, labels: Labels, rough: bool = False) -> Tensor:
    rows, columns = truths.shape[1:]
    targets, weights = torch.zeros(odds.shape), torch.zeros(odds.shape)
    by_span = ROUGH_WEIGHTS if rough else SPAN_WEIGHTS
    for channel in range(FOREGROUND_CHANNEL):
        span, (down, right) = SPANS[channel // len(DIRECTIONS)], DIRECTIONS[channel % len(DIRECTIONS)]
        back, ahead = span // 2, span // 2 + 1
        top, bottom = back * down, rows - ahead * down
        left, end = max(back * right, -ahead * right), columns - max(ahead * right, -back * right)
        a, b = (truths[:, top + n * down:bottom + n * down, left + n * right:end + n * right] for n in (-back, ahead))
        targets[channel, top:bottom, left:end], trust = pair_lessons(a, b, labels)
        weights[channel, top:bottom, left:end] = trust * by_span[channel // len(DIRECTIONS)]
    return F.binary_cross_entropy_with_logits(odds.contiguous(), targets, weights, reduction="sum") / (rows * columns)


def foreground_loss(odds: Tensor, share: Tensor) -> Tensor:
    """Cross-entropy, heavier along the outlines, plus a soft IoU for each picture, which gives a small object its due.

    Both have the shape (count, 1, rows, columns).
    """
    found, weight = odds.sigmoid(), 1 + 6 * (F.avg_pool2d(share, 5, 1, 2, count_include_pad=False) - share).abs()
    both, either = (found * share).mean((1, 2, 3)), (found + share - found * share).mean((1, 2, 3))
    return F.binary_cross_entropy_with_logits(odds, share, weight) + 0.5 * (1 - (both + 0.01) / (either + 0.01)).mean()


def grouping_loss(output: Output, sameness: Tensor, truths: Tensor, labels: Labels) -> Tensor:
    """Asks of random pairs of patches that their distance tell whether they share a region."""
    points = output.grouping.flatten(1).T
    regions = grids.at_centres(truths, output.grouping.shape[1], output.grouping.shape[2]).flatten(1)
    a, b = torch.randint(len(points), (2, PAIRS))
    apart, trust = pair_lessons(regions[:, a], regions[:, b], labels)
    distance = (points.index_select(0, a) - points.index_select(0, b)).square().sum(1)
    return F.binary_cross_entropy_with_logits(distance - sameness, apart, trust.expand(PAIRS))
