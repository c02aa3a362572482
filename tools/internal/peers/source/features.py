"""Times DINOv2-small in PyTorch, in float32 on all cores, and prints the median seconds of the network alone as JSON.

Needs torch and transformers, which fetches the model unless Hugging Face's cache has it.
"""
import argparse
import json
import math
import time
from statistics import median

import torch
from transformers import AutoModel

REVISION = "ed25f3a31f01632728cabb09d1542f84ab7b0056"
PATCH_SIDE = 14
RUNS = 9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patches", type=int)
    patches = parser.parse_args().patches
    # The time depends on the number of patches, not on how they lie or what they show.
    rows = max(n for n in range(1, math.isqrt(patches) + 1) if patches % n == 0)
    pixels = torch.randn(1, 3, rows * PATCH_SIDE, patches // rows * PATCH_SIDE)
    model = AutoModel.from_pretrained("facebook/dinov2-small", revision=REVISION).eval()
    times = []
    with torch.inference_mode():
        for _ in range(RUNS):
            start = time.perf_counter()
            model(pixels)
            times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": median(times)}))


if __name__ == "__main__":
    main()
