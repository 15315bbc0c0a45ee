# SPDX-License-Identifier: GPL-2.0
"""The network of tools/ccdcap/lib/develop/network.h, in floating point."""
from typing import Iterator

import torch
from torch import Tensor, nn
from torch.nn import functional

from sensor import PEDESTAL, Mosaic

SITES, PLANES = 4, 4
COLUMNS = 3


def crop(cells: Tensor, like: Tensor) -> Tensor:
    y = (cells.shape[2] - like.shape[2]) // 2
    x = (cells.shape[3] - like.shape[3]) // 2
    return cells[..., y:y + like.shape[2], x:x + like.shape[3]]


class MosaicLayer(nn.Module):
    """Reads the samples, with weights of its own for odd rows of cells if
    the tile is two cells tall. The weights of each colour add up to 0 in a
    feature and to 0 or 1 in a plane, so a flat colour comes out exactly."""

    def __init__(self, mosaic: Mosaic, features: int) -> None:
        super().__init__()
        tile = mosaic.rows
        self.phases = 1 if tile[:2] == tile[2:] else 2
        self.rows = 1 + 2 * self.phases
        self.features = features

        def colour(name: str, y: int) -> tuple[str, int]:
            return name, y % 2 if mosaic.woven else 0

        colours = sorted({colour(name, y) for y, row in enumerate(tile)
                          for name in row})
        taps = [(2 * (row - self.rows // 2) + site // 2, site % 2)
                for site in range(SITES) for row in range(self.rows)
                for _ in range(COLUMNS)]
        self.member = torch.tensor([
            [[float(colour(tile[(y + 2 * phase) % 4][x], y) == which)
              for y, x in taps] for which in colours]
            for phase in range(self.phases)])
        self.share = self.member / self.member.sum(2, keepdim=True)
        self.totals = torch.tensor(
            [[0.0] * len(colours)] * features +
            [[float(colour(plane, site // 2) == which) for which in colours]
             for site in range(SITES) for plane in mosaic.planes])
        start = torch.randn(self.phases, len(self.totals), len(taps))
        start[:, features:] = 0
        self.free = nn.ParameterList(
            nn.Parameter(weights / len(taps) ** 0.5) for weights in start)

    def weights(self, phase: int) -> Tensor:
        free = self.free[phase]
        excess = free @ self.member[phase].T - self.totals
        weights: Tensor = free - excess @ self.share[phase]
        return weights.view(-1, SITES, self.rows, COLUMNS)

    def forward(self, cells: Tensor) -> Tensor:
        """The first row of @cells starts a tile."""
        if self.phases == 1:
            return functional.conv2d(cells, self.weights(0))
        rows = [functional.conv2d(cells[:, :, phase:], self.weights(phase),
                                  stride=(2, 1)) for phase in range(2)]
        return torch.stack(rows, 3).flatten(2, 3)


class Block(nn.Module):
    def __init__(self, features: int, hidden: int,
                 window: tuple[int, int]) -> None:
        super().__init__()
        self.detect = nn.Conv2d(features, hidden, window, bias=False)
        self.threshold = nn.Parameter(torch.full((hidden,), 0.3))
        self.correct = nn.Conv2d(hidden, features, 1, bias=False)
        with torch.no_grad():
            self.detect.weight *= 1.7
            self.correct.weight *= 0.3

    def forward(self, features: Tensor, noise: Tensor) -> Tensor:
        threshold = noise * self.threshold.abs()[:, None, None]
        change: Tensor = self.correct(
            (self.detect(features) - threshold).relu_())
        return change.add_(crop(features, change))


# A block's hidden channels, and its window in rows and columns of cells
Shape = tuple[int, tuple[int, int]]


class Network(nn.Module):
    def __init__(self, mosaic: Mosaic, features: int,
                 shapes: list[Shape]) -> None:
        super().__init__()
        self.first = MosaicLayer(mosaic, features)
        self.stages = nn.ModuleList(Block(features, *shape)
                                    for shape in shapes)
        self.last = nn.Conv2d(features, SITES * PLANES, 1, bias=False)
        with torch.no_grad():
            self.last.weight *= 0.1

    def blocks(self) -> Iterator[Block]:
        return (block for block in self.stages if isinstance(block, Block))

    def forward(self, samples: Tensor, noise: Tensor) -> Tensor:
        """Gives the planes of the middle, as batch, rows, columns, planes."""
        roots = (samples[:, None] + PEDESTAL).sqrt()
        both = self.first(functional.pixel_unshuffle(roots, 2))
        features, planes = both.split([self.first.features, SITES * PLANES], 1)
        features = features.contiguous(memory_format=torch.channels_last)
        for block in self.blocks():
            features = block(features, noise.view(-1, 1, 1, 1))
        roots = self.last(features) + crop(planes, features)
        count, _, height, width = roots.shape
        pixels = roots.permute(0, 2, 3, 1).reshape(count, height, width, 2, -1)
        pixels = pixels.transpose(2, 3).reshape(count, 2 * height, -1, PLANES)
        return pixels * pixels - PEDESTAL
