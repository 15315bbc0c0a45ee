# SPDX-License-Identifier: GPL-2.0
"""SOAP (Vyas and others, 2024): Adam in the eigenbases of each weight
matrix's gradients. Neighbouring samples are so alike that plain Adam would
need many times the steps."""
import torch
from torch import Tensor

MOMENTUM, MEMORY = 0.95, 0.99
STEPS_PER_BASIS = 20


class Soap:
    """For one tensor of weights"""

    def __init__(self, weights: Tensor) -> None:
        self.weights = weights
        rows = len(weights)
        columns = weights.numel() // rows
        self.mean = torch.zeros(rows, columns)
        self.power = torch.zeros(rows, columns)
        self.moments = [torch.zeros(rows, rows), torch.zeros(columns, columns)]
        self.bases = [torch.eye(rows), torch.eye(columns)]
        self.steps = 0

    def turn_bases(self) -> None:
        old = self.bases
        self.bases = [torch.linalg.eigh(moment.double())[1].float()
                      for moment in self.moments]
        left, right = ((new.T @ basis) ** 2
                       for new, basis in zip(self.bases, old))
        self.power = left @ self.power @ right.T

    def step(self, rate: float) -> None:
        assert self.weights.grad is not None
        gradient = self.weights.grad.reshape(self.mean.shape)
        self.weights.grad = None
        self.moments[0].addmm_(gradient, gradient.T, beta=MEMORY)
        self.moments[1].addmm_(gradient.T, gradient, beta=MEMORY)
        if self.steps % STEPS_PER_BASIS == 0:
            self.turn_bases()
        self.steps += 1

        left, right = self.bases
        self.mean.lerp_(gradient, 1 - MOMENTUM)
        self.power.lerp_((left.T @ gradient @ right) ** 2, 1 - MEMORY)
        move = left.T @ self.mean @ right / (self.power.sqrt() + 1e-9)
        rate *= (1 - MEMORY ** self.steps) ** 0.5
        self.weights.data.sub_((left @ move @ right.T).view_as(self.weights),
                               alpha=rate)
