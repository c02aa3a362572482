"""Runs the tools a user would pick instead of spectralseg, and times them.

Prints one JSON line a picture. The time runs from decoded pixels to full-size labels,
except for `recode`, which only reads the picture and writes it as PNG.
"""
import argparse
import json
import time
import warnings
from pathlib import Path
from typing import Any, Callable

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def load_sklearn() -> Callable[[Array], Array]:
    """Four clusters of 200 x 200 grey levels, at the edge sharpness that ARPACK solves quickest."""
    from sklearn.cluster import spectral_clustering
    from sklearn.feature_extraction.image import img_to_graph

    def run(bgr: Array) -> Array:
        height, width = bgr.shape[:2]
        scale = 200 / (height * width) ** 0.5
        grey = cv2.cvtColor(bgr, cv2.COLOR_BGR2GRAY)
        small = cv2.resize(grey, (round(width * scale), round(height * scale)), interpolation=cv2.INTER_AREA) / 255
        weights = img_to_graph(small)
        weights.data = np.exp(-weights.data / weights.data.std()) + 1e-6
        labels = spectral_clustering(weights, n_clusters=4, eigen_tol=1e-7, random_state=0)
        return np.asarray(cv2.resize(labels.reshape(small.shape), (width, height), interpolation=cv2.INTER_NEAREST))
    return run


def load_skimage_ncut() -> Callable[[Array], Array]:
    """Recursive normalized cuts over 400 SLIC superpixels."""
    from skimage import segmentation
    from skimage.future import graph

    def run(bgr: Array) -> Array:
        rgb = bgr[..., ::-1]
        patches = segmentation.slic(rgb, compactness=30, n_segments=400, start_label=1)
        neighbours = graph.rag_mean_color(rgb, patches, mode="similarity")
        return np.asarray(graph.cut_normalized(patches, neighbours, random_state=0))
    return run


def load_felzenszwalb() -> Callable[[Array], Array]:
    from skimage.segmentation import felzenszwalb
    return lambda bgr: np.asarray(felzenszwalb(bgr[..., ::-1], scale=500, sigma=0.8, min_size=1500))


def otsu(bgr: Array) -> Array:
    return np.asarray(cv2.threshold(cv2.cvtColor(bgr, cv2.COLOR_BGR2GRAY), 0, 1, cv2.THRESH_OTSU)[1])


def watershed(bgr: Array) -> Array:
    """OpenCV's flooding, from markers on a 4 x 4 grid."""
    height, width = bgr.shape[:2]
    markers = np.zeros((height, width), np.int32)
    eighths = np.arange(4) * 2 + 1
    markers[np.ix_(eighths * height // 8, eighths * width // 8)] = np.arange(1, 17).reshape(4, 4)
    return np.asarray(cv2.watershed(bgr, markers))


# Each peer imports only what it needs, so that none pays for another's start-up.
LOADERS: dict[str, Callable[[], Callable[[Array], Array]]] = {
    "sklearn": load_sklearn,
    "skimage-ncut": load_skimage_ncut,
    "felzenszwalb": load_felzenszwalb,
    "otsu": lambda: otsu,
    "watershed": lambda: watershed,
}


def recode(path: Path, out: Path) -> float:
    start = time.perf_counter()
    cv2.imwrite(str(out / "recoded.png"), cv2.imread(str(path)))
    return time.perf_counter() - start


def segment(method: Callable[[Array], Array], path: Path, out: Path) -> float:
    pixels = cv2.imread(str(path))
    start = time.perf_counter()
    labels = method(pixels)
    seconds = time.perf_counter() - start
    dense = np.unique(labels, return_inverse=True)[1].reshape(labels.shape) + 1
    cv2.imwrite(str(out / f"{path.stem}.mask.png"), dense.astype(np.uint16))
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=[*LOADERS, "recode"])
    parser.add_argument("out", type=Path, help="folder for NAME.mask.png")
    parser.add_argument("pictures", nargs="+", type=Path)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    method = LOADERS[args.peer]() if args.peer in LOADERS else None
    for path in args.pictures:
        try:
            seconds = segment(method, path, args.out) if method else recode(path, args.out)
            print(json.dumps({"seconds": seconds}))
        except RuntimeError as error:  # ARPACK gives up on some pictures
            print(json.dumps({"error": str(error)}))


if __name__ == "__main__":
    main()
