"""What the head is asked to get right."""
import torch
import torch.nn.functional as F
from torch import Tensor

import grids
from contours import DIRECTIONS, SPANS, SUBJECT_CHANNEL
from head import Output
from pictures import Labels

SPAN_WEIGHTS = (3, 1.5, 0.6, 0.25)  # the graph is built from the shortest
PAIRS = 4096
INSIDE_SUBJECT = 0.3  # people may still draw parts there


def pair_lessons(a: Tensor, b: Tensor, labels: Labels) -> tuple[Tensor, Tensor]:
    """Returns the share of references that part each pair of cells, and how far that can be trusted."""
    apart = (a != b).sum(0, dtype=torch.uint8) / len(a)
    if labels is Labels.SUBJECT:  # which says nothing of outlines within the ground
        return apart, INSIDE_SUBJECT * (a[0] | b[0])
    return apart, torch.ones(())


def contour_loss(odds: Tensor, truths: Tensor, labels: Labels) -> Tensor:
    rows, columns = truths.shape[1:]
    targets, weights = torch.zeros(odds.shape), torch.zeros(odds.shape)
    for channel in range(SUBJECT_CHANNEL):
        span, (down, right) = SPANS[channel // len(DIRECTIONS)], DIRECTIONS[channel % len(DIRECTIONS)]
        back, ahead = span // 2, span // 2 + 1
        top, bottom = back * down, rows - ahead * down
        left, end = max(back * right, -ahead * right), columns - max(ahead * right, -back * right)
        a, b = (truths[:, top + n * down:bottom + n * down, left + n * right:end + n * right] for n in (-back, ahead))
        targets[channel, top:bottom, left:end], trust = pair_lessons(a, b, labels)
        weights[channel, top:bottom, left:end] = trust * SPAN_WEIGHTS[channel // len(DIRECTIONS)]
    return F.binary_cross_entropy_with_logits(odds.contiguous(), targets, weights, reduction="sum") / (rows * columns)


def subject_loss(odds: Tensor, truth: Tensor) -> Tensor:
    """Cross-entropy, plus a soft intersection over union, which gives a small subject its due."""
    truth, chance = truth.float(), odds.sigmoid()
    both, smoothing = (chance * truth).sum(), 0.01 * truth.numel()
    overlap = (both + smoothing) / (chance.sum() + truth.sum() - both + smoothing)
    return F.binary_cross_entropy_with_logits(odds, truth) + 0.5 * (1 - overlap)


def grouping_loss(output: Output, sameness: Tensor, truths: Tensor, labels: Labels) -> Tensor:
    """Asks of random pairs of patches that their distance tell whether they share a region."""
    points = output.grouping.flatten(1).T
    regions = grids.at_centres(truths, output.grouping.shape[1], output.grouping.shape[2]).flatten(1)
    a, b = torch.randint(len(points), (2, PAIRS))
    apart, trust = pair_lessons(regions[:, a], regions[:, b], labels)
    distance = (points.index_select(0, a) - points.index_select(0, b)).square().sum(1)
    return F.binary_cross_entropy_with_logits(distance - sameness, apart, trust.expand(PAIRS))
