"""Fits the surveyor of pixelgraph/internal/field, which tells a field from a photograph and says its things' size."""
import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image
from torch import Tensor, nn

import checkpoints
import drawings
import fields
import muon
import painting
import pictures
from contours import CONTRAST_FLOOR, OPPONENT, halve
from fields import SIDE, Field
from pictures import Pixels
from spotting import stain
from student import Filter

WIDTHS = (16, 16, 32, 32, 48)
PHOTOGRAPH, FIELD, BARE = range(3)
TYPICAL_SIZE = 12  # samples
SHAPES = ((200, 200), (168, 240), (88, 456), (44, 912))  # or these, turned
BATCH = 16
SHARES = {"photos": 0.38, "details": 0.05, "diagrams": 0.12, "micrographs": 0.15, "drawn": 0.3}


class Surveyor(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.filters = nn.ModuleList(Filter(a, b) for a, b in zip((12, *WIDTHS), WIDTHS))
        self.weigh = nn.Linear(2 * sum(WIDTHS[2:]), 64)
        self.answer = nn.Linear(64, 4)

    def forward(self, x: Tensor) -> Tensor:
        """Returns the three kinds' log odds, and the logarithm of the things' size over TYPICAL_SIZE."""
        pooled = []
        for scale, layer in enumerate(self.filters):
            x = layer(halve(x) if scale else x)
            if scale >= 2:
                pooled += [x.mean((2, 3)), x.amax((2, 3))]
        return self.answer(self.weigh((torch.cat(pooled, 1) + 0.02).log() / 2).relu())


@dataclass(frozen=True)
class Glimpse:
    source: str
    rgb: Tensor  # rows, columns, 3, in one of the SHAPES
    kind: int
    size: float


def glimpse(source: str, rgb: Pixels, kind: int, size: float = 0) -> Glimpse:
    if rgb.shape[0] > rgb.shape[1]:
        rgb = rgb.swapaxes(0, 1)
    rows, columns = min(SHAPES, key=lambda shape: abs(np.log(shape[1] / shape[0] * rgb.shape[0] / rgb.shape[1])))
    shrunk = Image.fromarray(np.ascontiguousarray(rgb)).resize((columns, rows), Image.Resampling.BOX)
    return Glimpse(source, torch.tensor(np.asarray(shrunk)), kind, size * SIDE / (rgb.size / 3) ** 0.5)


def part(rng: np.random.Generator, shape: tuple[int, ...], least: float, most: float) -> tuple[slice, slice]:
    share = painting.between(rng, least, most)
    rows, columns = int(shape[0] * share / (4 if rng.random() < 0.08 else 1)), int(shape[1] * share)
    y, x = rng.integers(shape[0] - rows + 1), rng.integers(shape[1] - columns + 1)
    return np.s_[y:y + rows, x:x + columns]


def diagrams(rng: np.random.Generator, photos: list[Path]) -> Iterator[Pixels]:
    """Yields drawings that are no fields: large shapes, cartoons, patchworks, single things and print."""
    for _ in range(1500):
        shapes = drawings.shapes(rng)
        if np.sort(np.bincount(shapes.truths.ravel(), minlength=2))[-2] > 0.065 * shapes.truths.size:
            yield drawings.inked(rng, shapes) if rng.random() < 0.25 and shapes.truths.max() > 2 else shapes.rgb
    for _ in range(300):
        yield drawings.patchwork(rng)
    for _ in range(400):
        yield drawings.still_life(rng, photos).rgb
    for _ in range(80):
        paper, ink = painting.color(rng), fields.lettering(rng, (SIDE, SIDE), painting.between(rng, 2.5, 16), 60)
        yield painting.photograph(rng, paper + ink[..., None] * (painting.color_unlike(rng, paper, 150) - paper), 99, 1)


def gather(photos: list[Path], micrographs: list[Field], drawn: list[Field]) -> list[Glimpse]:
    rng = np.random.default_rng(0)
    found = [glimpse("drawn", field.rgb, FIELD if field.size else BARE, field.size) for field in drawn]
    found += [glimpse("diagrams", rgb, PHOTOGRAPH) for rgb in diagrams(rng, photos)]
    for i, path in enumerate(photos):
        rgb = np.asarray(Image.open(path).convert("RGB"))
        found.append(glimpse("photos", rgb, PHOTOGRAPH))
        if i % 3 == 0 and (detail := rgb[part(rng, rgb.shape, 0.4, 0.9)]).std((0, 1)).mean() > 12:
            found.append(glimpse("details", detail, PHOTOGRAPH))
        if i % 12 == 0:
            bands = np.split(rgb[:len(rgb) // 4 * 4], 4)
            found.append(glimpse("photos", np.hstack(bands[:2 + i % 24 // 6]), PHOTOGRAPH))
    # Micrographs with very small things are rare, and the easiest to misjudge.
    for field in micrographs + 4 * [one for one in micrographs if one.size * SIDE < 5 * one.labels.size**0.5]:
        found.append(glimpse("micrographs", field.rgb, FIELD, field.size))
        window, copies = part(rng, field.rgb.shape, 0.55, 0.95), rng.choice([2, 2, 3, 5])
        if field.labels[window].any():
            found.append(glimpse("micrographs", field.rgb[window], FIELD, field.size))
        wider = np.pad(field.rgb, [(0, (copies - 1) * side) for side in field.labels.shape] + [(0, 0)], "symmetric")
        found.append(glimpse("micrographs", wider, FIELD, field.size))
    return found


def network_input(glimpses: list[Glimpse], varied: bool) -> Tensor:
    """As contours.network_input, for several pictures at once."""
    def dye(source: str) -> Tensor:
        if random.random() < 0.15 and source != "micrographs":
            return torch.tensor(pictures.LUMA).expand(3, 3)
        return stain() if source in ("micrographs", "drawn", "diagrams") else torch.diag((0.1 * torch.randn(3)).exp())

    rgb = torch.stack([one.rgb for one in glimpses])
    dyes = torch.stack([OPPONENT @ dye(one.source) * random.uniform(0.7, 1.3) if varied else OPPONENT
                        for one in glimpses])
    if varied:
        rgb = (rgb.transpose(1, 2) if random.random() < 0.5 else rgb).flip([a for a in (1, 2) if random.random() < 0.5])
    count, rows, columns = len(rgb), rgb.shape[1] // 2, rgb.shape[2] // 2
    samples = rgb.reshape(count, rows, 2, columns, 2, 3).transpose(2, 3).reshape(count, -1, 3).float()
    colors = dyes @ samples.mT
    colors -= colors.mean(2, keepdim=True)
    colors *= 2 / ((3 * colors.square().mean((1, 2), keepdim=True)).sqrt() + CONTRAST_FLOOR)
    return colors.mT.reshape(count, rows, columns, 12).permute(0, 3, 1, 2)


def report(surveyor: Surveyor, held: list[Glimpse]) -> str:
    right, errors = defaultdict(list), []
    for one in held:
        answer = surveyor.eval()(network_input([one], False))[0]
        right[one.source].append((answer[:3].argmax() == FIELD) == (one.kind == FIELD))
        errors += [abs(answer[3] - np.log(one.size / TYPICAL_SIZE))] if one.kind == FIELD else []
    return ", ".join(f"{name} {np.mean(values):.3f}" for name, values in {**right, "size error": errors}.items())


def fit(glimpses: list[Glimpse], steps: int, checkpoint: Path) -> Surveyor:
    """Holds out every 13th picture, and reports how many of those are judged rightly."""
    piles: dict[tuple[int, ...], dict[str, list[Glimpse]]] = defaultdict(lambda: defaultdict(list))
    for i, one in enumerate(glimpses):
        if i % 13:
            piles[one.rgb.shape[:2]][one.source].append(one)
    torch.manual_seed(0)
    surveyor = Surveyor().to(memory_format=torch.channels_last)
    optimizers = muon.with_adam(surveyor, [layer.conv.weight for layer in surveyor.filters], 0.05)
    for step in checkpoints.steps(steps, surveyor, optimizers, checkpoint, lambda: report(surveyor, glimpses[::13])):
        pile = piles[random.choices(SHAPES, (0.35, 0.55, 0.06, 0.04))[0]]
        batch = [random.choice(pile[source]) for source in random.choices([*pile], [SHARES[s] for s in pile], k=BATCH)]
        answers = surveyor.train()(network_input(batch, True))
        kinds, sizes = torch.tensor([one.kind for one in batch]), torch.tensor([one.size for one in batch]).float()
        errors = F.smooth_l1_loss(answers[:, 3], (sizes.clamp(0.5) / TYPICAL_SIZE).log(), reduction="none", beta=0.2)
        (F.cross_entropy(answers[:, :3], kinds) + (errors * (kinds == FIELD)).mean()).backward()
        checkpoints.descend(optimizers, [5e-3, 4e-3], checkpoints.rate_share(step, steps))
    return surveyor.eval()
