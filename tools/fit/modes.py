"""Trains the mode classifier of pixelgraph/internal/mode, which tells pictures of regions from those of instances."""
import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image
from torch import Tensor, nn

import checkpoints
import composites
import crops
import drawings
import lines
import muon
import painting
import pictures
from contours import CONTRAST_FLOOR, OPPONENT, Filter, halve
from painting import Floats
from pictures import Pixels
from specimens import Specimen

WIDTHS = (16, 32, 48, 64, 96)
FIRST_POOLED = 2  # the scale from which there are two layers to each, and their values are pooled
REGIONS, INSTANCES, UNRESOLVED = range(3)  # the last is bare, or has instances too small to see: Go then zooms in
FAINTEST = 2  # the width, in samples, of instances that can just be seen
SIDE = 200  # samples
SHAPES = ((200, 200), (168, 240), (88, 456), (44, 912))  # or these, turned
BATCH = 24
SHARES = {"photos": 0.39, "diagrams": 0.08, "drawn": 0.16, "large": 0.06, "dishes": 0.05, "lines": 0.03, "bare": 0.02,
          "particles": 0.09, "nuclei": 0.055, "tissue": 0.02, "hela": 0.015, "phase": 0.015, "membranes": 0.015,
          "objects": 0.1}


class Classifier(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.filters = nn.ModuleList(Filter(a, b) for a, b in zip((12, *WIDTHS), WIDTHS))
        self.residuals = nn.ModuleList(Filter(width, width) for width in WIDTHS[FIRST_POOLED:])
        self.weigh = nn.Linear(2 * sum(WIDTHS[FIRST_POOLED:]), 64)
        self.answer = nn.Linear(64, 3)

    def forward(self, x: Tensor) -> Tensor:
        pooled = []
        for scale, layer in enumerate(self.filters):
            x = layer(halve(x) if scale else x)
            if scale >= FIRST_POOLED:
                x = x + self.residuals[scale - FIRST_POOLED](x)
                pooled += [x.mean((2, 3)), x.amax((2, 3))]
        features = (torch.cat(pooled, 1).float() + 0.02).log() / 2
        return self.answer(self.weigh(F.dropout(features, 0.2, self.training)).relu()).float()


@dataclass(frozen=True)
class Example:
    source: str
    rgb: Pixels
    specimen: Specimen | None = None  # None for a picture of regions


def diagrams(rng: np.random.Generator, photos: list[Path]) -> Iterator[Pixels]:
    """Yields drawings of regions: large shapes, cartoons, patterns, still lifes, collages and print."""
    for _ in range(1500):
        shapes = drawings.shapes(rng)
        if np.sort(np.bincount(shapes.truths.ravel(), minlength=2))[-2] > 0.05 * shapes.truths.size:
            yield drawings.inked(rng, shapes) if rng.random() < 0.25 and shapes.truths.max() > 2 else shapes.rgb
    for _ in range(300):
        yield from (drawings.patchwork(rng), composites.still_life(rng, photos).rgb)
    for _ in range(120):
        paper, ink = painting.color(rng), lines.lettering(rng, (SIDE, SIDE), painting.between(rng, 2.5, 30), 60)
        yield painting.photograph(rng, paper + ink[..., None] * (painting.color_unlike(rng, paper, 150) - paper), 99, 1)
        yield composites.collage(rng, photos).rgb


def gather(photos: list[Path], specimens: list[Specimen]) -> list[Example]:
    """Leaves out drawings of a few large instances, which might as well be regions."""
    found = [Example("photos", np.asarray(Image.open(path).convert("RGB"))) for path in photos]
    found += [Example("diagrams", rgb) for rgb in diagrams(np.random.default_rng(0), photos)]
    for one in specimens:
        is_large = one.source == "drawn" and one.widths.max() > 0.1 * one.labels.size**0.5
        if not is_large or np.ptp(one.labels) > 7:
            found.append(Example("large" if is_large else one.source, one.rgb, one))
    return found


def objects_on_patterns(count: int, specimens: list[Specimen], subjects: list[Path]) -> Iterator[Example]:
    """Lays a photograph's foreground on a crowd of instances, as on gravel or a printed cloth. That is a photograph."""
    rng = np.random.default_rng(0)
    crowds = [one for one in specimens if one.source == "drawn" and one.labels.max() > 25]
    for _ in range(count):
        canvas = composites.Canvas(crowds[rng.integers(len(crowds))].rgb.astype(np.float32))
        subject = pictures.read(subjects[rng.integers(len(subjects))], pictures.Labels.SUBJECT)
        inside, (rows, columns) = (subject.truths[0] > 0).astype(np.float32), canvas.truth.shape
        side = (rows * columns * rng.uniform(0.12, 0.4) / max(inside.mean(), 0.05)) ** 0.5
        centre = columns * rng.uniform(0.4, 0.6), rows * rng.uniform(0.4, 0.6)
        canvas.lay_picture(subject.rgb, inside, centre, side, rng.normal(0, 20))
        yield Example("objects", canvas.rgb.clip(0, 255).astype(np.uint8))


def glance(example: Example, shape: tuple[int, int], varied: bool) -> tuple[Pixels, int]:
    """Returns some of the picture, or for a strip or a wider view several copies of it, and its class."""
    rgb, specimen, size = example.rgb, example.specimen, np.array(example.rgb.shape[:2])
    window, copies = np.s_[:, :], np.ones(2, int)
    if varied:
        zoom = min(size / shape) * (random.uniform(0.8, 1) if random.random() < 0.7 else random.uniform(0.4, 0.8))
        if shape[0] < 100:
            zoom = size[0] / shape[0] * random.uniform(0.3, 1)
        elif specimen and random.random() < 0.3:
            zoom *= random.uniform(1.5, 5)
        extent = np.maximum(zoom * np.array(shape), 8).astype(int)
        copies = np.ceil(extent / size).astype(int)
        extent //= copies
        top, left = (random.randint(0, spare) for spare in size - extent)
        window = np.s_[top:top + extent[0], left:left + extent[1]]
    part = rgb[window]
    rows, columns = (int(side) for side in -(-np.array(shape) // copies))
    tile = cv2.resize(part, (columns, rows), interpolation=cv2.INTER_AREA)
    seen = np.pad(tile, [(0, shape[0] - rows), (0, shape[1] - columns), (0, 0)], "symmetric")
    if not specimen:
        return seen, REGIONS
    visible = specimen.labels[window].any() and specimen.typical * rows / part.shape[0] > FAINTEST
    return seen, INSTANCES if visible else UNRESOLVED


def network_input(examples: list[Example], shape: tuple[int, int], varied: bool) -> tuple[Tensor, Tensor]:
    """As contours.network_input, for several pictures at once. Also returns their classes."""
    samples, classes = [], []
    for example in examples:
        rgb, kind = glance(example, shape, varied)
        covariance = np.cov(rgb[::5, ::5].reshape(-1, 3).T)
        dye: Floats = np.eye(3, dtype=np.float32)
        if varied and example.source == "photos":
            gray = np.tile(pictures.LUMA, (3, 1))
            dye = crops.dye(covariance, 0) @ (gray + (dye - gray) * random.choice([0, random.uniform(0.3, 1.4), 1, 1]))
        elif varied:
            dye = crops.dye(covariance, 0.6 if example.source in (*crops.DRAWN, "large") else 0.25)
        dye = OPPONENT.numpy() @ dye
        dye *= 2 / (np.sqrt(max(np.trace(dye @ covariance @ dye.T), 0)) + CONTRAST_FLOOR)
        samples.append(cv2.transform(rgb.astype(np.float32), np.c_[dye, -dye @ cv2.mean(rgb)[:3]]))
        if varied and (example.specimen or example.source == "diagrams") and random.random() < 0.5:
            samples[-1] = samples[-1][::-1]
        classes.append(kind)
    x = torch.from_numpy(np.stack(samples))
    x = x.flip(2) if varied and random.random() < 0.5 else x
    x = x.transpose(1, 2) if varied and random.random() < 0.3 else x
    rows, columns = x.shape[1] // 2, x.shape[2] // 2
    nodes = x.reshape(-1, rows, 2, columns, 2, 3).transpose(2, 3).reshape(-1, rows, columns, 12)
    return nodes.permute(0, 3, 1, 2), torch.tensor(classes)


def report(net: Classifier, held: list[Example]) -> str:
    """Gives the share of each source that would be counted, at several thresholds. pixelgraph's is read from this."""
    found = defaultdict(list)
    for one in held:
        rows, columns = (2 * round(side * SIDE / 2 / (one.rgb.size / 3) ** 0.5) for side in one.rgb.shape[:2])
        answer = net.eval()(network_input([one], (rows, columns), False)[0])[0].softmax(0)
        found[one.source].append(float(answer[INSTANCES]))
    return "".join(f"\n  {threshold}: " + ", ".join(f"{source} {np.mean(np.array(values) > threshold):.3f}"
                                                    for source, values in found.items())
                   for threshold in (0.3, 0.5, 0.7, 0.9))


def fit(examples: list[Example], steps: int, checkpoint: Path, start: Classifier | None = None) -> Classifier:
    """Holds out every 9th picture. A classifier that is given as the start is trained on at a quarter of the rate."""
    piles = defaultdict(list)
    for one in (one for i, one in enumerate(examples) if i % 9):
        piles[one.source].append(one)
    torch.manual_seed(0)
    net = start or Classifier().to(memory_format=torch.channels_last)
    shares = {source: share for source, share in SHARES.items() if source in piles}
    if "objects" in shares:  # They look most like large instances, which must not lose by it.
        shares["large"] += 0.14
    optimizers = muon.with_adam(net, [layer.conv.weight for layer in (*net.filters, *net.residuals)], 0.1)
    for step in checkpoints.steps(steps, net, optimizers, checkpoint, lambda: report(net, examples[::9])):
        batch = [random.choice(piles[source]) for source in random.choices([*shares], [*shares.values()], k=BATCH)]
        nodes, classes = network_input(batch, random.choices(SHAPES, (0.4, 0.53, 0.04, 0.03))[0], True)
        with torch.autocast("cpu", torch.bfloat16):
            odds = net.train()(nodes)
        F.cross_entropy(odds, classes, label_smoothing=0.01).backward()
        checkpoints.descend(optimizers, [4e-3, 2e-3], checkpoints.rate_share(step, steps) / (4 if start else 1))
    return net.eval()
