"""Scores and times `segment --like` and `segment remove-background` beside their peers, on an idle machine.

usage: compare.py classes SET...   each with examples/NAME.jpg and NAME.strokes.png, images/ and truth/
       compare.py mattes SET       with images/, trimaps/ and truth/

needs: segment on the PATH, and pip install scikit-image scikit-learn pymatting
"""
import argparse
import importlib
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from skimage.io import imread

Array = NDArray[Any]
# A method returns its result for each of a set's pictures, in the order of their names.
Method = Callable[[Path], list[Array]]


def files(folder: Path, pattern: str = "*") -> list[Path]:
    return sorted(folder.glob(pattern))


def stored(path: Path) -> Array:
    return np.array(Image.open(path))


def segment(runs: list[list[str | Path]], suffix: str) -> list[Array]:
    with tempfile.TemporaryDirectory() as out:
        for arguments in runs:
            subprocess.run(["segment", *arguments, "-o", out], check=True, capture_output=True)
        return [stored(path) for path in files(Path(out), "*" + suffix)]


def our_classes(flags: list[str], folder: Path) -> list[Array]:
    return segment([[folder / "images", "--like", folder / "examples", *flags]], ".mask.png")


def forest(folder: Path) -> list[Array]:
    """Trainable segmentation as in scikit-image's gallery, which is the method of ilastik and Weka."""
    from skimage import feature, future
    from sklearn.ensemble import RandomForestClassifier

    def bank(path: Path) -> Array:
        return np.asarray(feature.multiscale_basic_features(np.atleast_3d(imread(path)), sigma_min=1, channel_axis=2))

    marked = [(stored(path), bank(Path(str(path).removesuffix(".strokes.png") + ".jpg")))
              for path in files(folder / "examples", "*.strokes.png")]
    labels, features = (np.concatenate([one[part][one[0] != 0] for one in marked]) for part in (0, 1))
    trees = future.fit_segmenter(labels, features, RandomForestClassifier(n_jobs=-1, random_state=0))
    return [future.predict_segmenter(bank(path), trees) for path in files(folder / "images")]


def pooled_iou(found: list[Array], truths: list[Array]) -> float:
    """The mean over the classes, without the pixels that have none."""
    got, want = (np.concatenate([m[truth != 0] for m, truth in zip(masks, truths)]) for masks in (found, truths))
    return float(np.mean([((got == c) & (want == c)).sum() / ((got == c) | (want == c)).sum() for c in set(want)]))


def our_mattes(with_trimaps: bool, folder: Path) -> list[Array]:
    runs: list[list[str | Path]] = [["remove-background", folder / "images"]]
    if with_trimaps:
        runs = [["remove-background", path, "--trimap", folder / "trimaps" / path.name]
                for path in files(folder / "images")]
    return [cutout[..., 3] for cutout in segment(runs, ".cutout.png")]


def closed_form(folder: Path) -> list[Array]:
    import pymatting
    alphas = []
    for path in files(folder / "images"):
        picture = imread(path) / 255
        alphas.append(pymatting.estimate_alpha_cf(picture, imread(folder / "trimaps" / path.name) / 255))
        pymatting.estimate_foreground_ml(picture, alphas[-1])
    return [np.round(255 * alpha) for alpha in alphas]


def alpha_error(found: list[Array], truths: list[Array]) -> float:
    """The median over the pictures of the mean error, in thousandths."""
    return float(np.median([np.abs(alpha.astype(float) - truth).mean() for alpha, truth in zip(found, truths)]) / 0.255)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=("classes", "mattes"))
    parser.add_argument("sets", nargs="+", type=Path)
    given = parser.parse_args()
    methods: dict[str, Method] = {
        "`--like`": partial(our_classes, []), "with `--objects`": partial(our_classes, ["--objects"]), "forest": forest}
    score = pooled_iou
    if given.task == "mattes":
        importlib.import_module("pymatting")  # which compiles it, outside the time
        methods = {"no flags": partial(our_mattes, False), "`--trimap`": partial(our_mattes, True),
                   "PyMatting": closed_form}
        score = alpha_error
    print("| set |", " | ".join(methods), "|\n|---|" + "--:|" * len(methods))
    for folder in given.sets:
        cells, truths = [folder.name], [stored(path) for path in files(folder / "truth")]
        for method in methods.values():
            start = time.perf_counter()
            found = method(folder)
            seconds = time.perf_counter() - start
            cells.append(f"{score(found, truths):.3f}, {seconds:.1f} s")
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
