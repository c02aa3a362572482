"""Muon, the optimizer of Jordan and others (2024), in float32, since torch's own computes in bfloat16."""
import torch
from torch import Tensor, nn

MOMENTUM = 0.9


def orthogonalized(matrix: Tensor) -> Tensor:
    """Moves the singular values of a wide matrix toward 1, by their quintic Newton-Schulz iteration."""
    x = matrix / (matrix.norm() + 1e-7)
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x


class Muon(torch.optim.Optimizer):
    """For hidden filters. Its rate means what AdamW's does."""

    def __init__(self, filters: list[Tensor], weight_decay: float) -> None:
        super().__init__(filters, {"lr": 0.0, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self) -> None:
        for group in self.param_groups:
            for weights in group["params"]:
                velocity = self.state[weights].setdefault("velocity", torch.zeros_like(weights))
                velocity.lerp_(weights.grad, 1 - MOMENTUM)
                update = orthogonalized(weights.grad.lerp(velocity, MOMENTUM).flatten(1))
                weights.mul_(1 - group["lr"] * group["weight_decay"])
                weights.add_(update.view(weights.shape), alpha=-0.2 * group["lr"] * update.shape[1] ** 0.5)


def with_adam(net: nn.Module, filters: list[Tensor], weight_decay: float,
              others_decay: float = 0.01) -> list[torch.optim.Optimizer]:
    """Returns Muon for the filters, and AdamW for the rest of the network's weights that learn."""
    others = [one for one in net.parameters() if one.requires_grad and all(one is not f for f in filters)]
    return [Muon(filters, weight_decay), torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=others_decay)]
