"""Fitting that can be stopped at any moment and taken up again."""
import random
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import torch
from torch import nn

SAVE_EVERY, REPORT_EVERY = 250, 1000


def steps(count: int, net: nn.Module, optimizers: list[torch.optim.Optimizer], path: Path,
          report: Callable[[], str]) -> Iterator[int]:
    """Yields the steps, counted from 1, that the checkpoint at the path has not taken. Each has its own seed."""
    done, parts = 0, [net, *optimizers]
    if path.exists():
        done, *states = torch.load(path)
        for part, state in zip(parts, states):
            part.load_state_dict(state)
    began = time.monotonic()
    for step in range(done + 1, count + 1):
        random.seed(f"{path.stem} {step}")
        torch.manual_seed(random.getrandbits(32))
        yield step
        if step % SAVE_EVERY == 0 or step == count:
            torch.save((step, *(part.state_dict() for part in parts)), path.with_suffix(".part"))
            path.with_suffix(".part").replace(path)
            with torch.no_grad():
                scores = report() if step % REPORT_EVERY == 0 or step == count else ""
            print(f"{path.stem}, step {step} of {count}, {time.monotonic() - began:.0f} s. {scores}", flush=True)


def rate_share(step: int, steps: int) -> float:
    """Rises over 50 steps, and falls to zero over the last 60%."""
    return min(step / 50, 1, (1 - (step - 1) / steps) / 0.6)


def descend(optimizers: list[torch.optim.Optimizer], peaks: list[float], share: float) -> None:
    """Takes one step, with each group of weights at that share of its peak rate."""
    for group, peak in zip((group for optimizer in optimizers for group in optimizer.param_groups), peaks, strict=True):
        group["lr"] = peak * share
    for optimizer in optimizers:
        optimizer.step()
        optimizer.zero_grad()
