"""Times DINOv2-small in float32 on all cores, and prints the median seconds of the network alone as JSON.

Needs torch and transformers, which fetches the model unless Hugging Face's cache has it. ONNX Runtime needs onnx and
onnxruntime too. Each step imports only what it uses, so that its peak memory is its own.
"""
import argparse
import json
import math
import os
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np

REVISION = "ed25f3a31f01632728cabb09d1542f84ab7b0056"
PATCH_SIDE = 14
RUNS = 9


def picture(patches: int) -> Any:
    """Returns noise: the time depends on the number of patches, not on how they lie or what they show."""
    rows = max(n for n in range(1, math.isqrt(patches) + 1) if patches % n == 0)
    shape = (1, 3, rows * PATCH_SIDE, patches // rows * PATCH_SIDE)
    return np.random.default_rng(1).standard_normal(shape, dtype=np.float32)


def load_model() -> Any:
    from transformers import AutoModel

    return AutoModel.from_pretrained("facebook/dinov2-small", revision=REVISION).eval()


def report(run: Callable[[], object]) -> None:
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": median(times)}))


def time_pytorch(pixels: Any) -> None:
    import torch

    model, batch = load_model(), torch.from_numpy(pixels)
    with torch.inference_mode():
        report(lambda: model(batch))


def export(pixels: Any, path: str) -> None:
    import torch

    with torch.no_grad():
        torch.onnx.export(load_model(), (torch.from_numpy(pixels),), path, input_names=["pixels"], dynamo=False)


def time_onnx_runtime(pixels: Any, path: str) -> None:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = len(os.sched_getaffinity(0))
    session = onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
    report(lambda: session.run(None, {"pixels": pixels}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=["pytorch", "export", "onnxruntime"])
    parser.add_argument("patches", type=int)
    parser.add_argument("path", nargs="?", default="dinov2.onnx", help="what export writes and onnxruntime reads")
    args = parser.parse_args()
    pixels = picture(args.patches)
    if args.step == "pytorch":
        time_pytorch(pixels)
    elif args.step == "export":
        export(pixels, args.path)
    else:
        time_onnx_runtime(pixels, args.path)


if __name__ == "__main__":
    main()
