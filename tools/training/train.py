# SPDX-License-Identifier: GPL-2.0
"""Trains the networks of the best development, and writes their weights."""
import argparse
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from export import as_c
from network import Network, Shape, crop
from scenes import make_scenes, view_of
from sensor import MOSAICS, Floats, Mosaic, expose
from soap import Soap

WEIGHTS = Path(__file__).resolve().parents[1] / "ccdcap/lib/develop"
SCENES, BATCH, PATCH = 4000, 8, 80
RATE, WARM_UP = 0.02, 200

ACROSS, DOWN = (1, 3), (3, 1)
FEATURES = 16
# Bayer frames are ten times larger than CMYG ones, so their network is small.
SMALL: list[Shape] = [(16, ACROSS), (16, DOWN)] * 2
LARGE: list[Shape] = [(32, ACROSS), (32, DOWN)] * 3
# The blocks and the steps of each network
PLANS = {"bayer": (SMALL, 14000), "cmyg": (LARGE, 11000),
         "sums": (LARGE, 14000), "field": (SMALL, 5000)}


def to_srgb(linear: Tensor) -> Tensor:
    """Below black it only leans back, since a picture is clipped there."""
    curve = 1.055 * linear.clamp(min=0.0031308).log().div(2.4).exp() - 0.055
    return (curve + 12.92 * (linear.clamp(0, 0.0031308) - 0.0031308) +
            2 * linear.clamp(max=0))


def errors(network: Network, samples: Tensor, noise: Tensor, to_rgb: Tensor,
           truth: Tensor) -> Tensor:
    """The mean square, for each picture"""
    planes = network(samples, noise)
    rgb = (to_rgb @ planes.flatten(1, 2).transpose(1, 2)).view(
        -1, 3, *planes.shape[1:3])
    truth = crop(truth.permute(0, 3, 1, 2), rgb)
    # sRGB alone would care too little for the colour of a star's core.
    squares = (to_srgb(rgb) - to_srgb(truth)).square() + (rgb - truth).square()
    return squares.mean((1, 2, 3))


def batch_of(scenes: Floats, mosaic: Mosaic,
             random: np.random.Generator) -> list[Tensor]:
    height = PATCH * (2 if mosaic.pair_sums and not mosaic.woven else 1)
    exposures = [expose(view_of(scenes[index], height, PATCH, random), mosaic,
                        random)
                 for index in random.integers(len(scenes), size=BATCH)]
    return [torch.from_numpy(np.array([getattr(exposure, name)
                                       for exposure in exposures], "f4"))
            for name in ("samples", "noise", "to_rgb", "truth")]


def train(network: Network, scenes: Floats, mosaic: Mosaic, steps: int,
          random: np.random.Generator) -> None:
    optimisers = [Soap(weights) for weights in network.parameters()]
    for step in range(steps):
        # The root keeps the hardest pictures from deciding everything.
        loss = (errors(network, *batch_of(scenes, mosaic, random)) +
                1e-6).sqrt().mean()
        loss.backward()
        rate = RATE * min((step + 1) / WARM_UP, 1 - step / steps)
        for optimiser in optimisers:
            optimiser.step(rate * (4 if optimiser.weights.dim() == 1 else 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mosaic", nargs="*",
                        help=f"{', '.join(PLANS)}; all if none is named")
    names = parser.parse_args().mosaic or list(PLANS)
    if not set(names) <= set(PLANS):
        parser.error(f"the mosaics are {', '.join(PLANS)}")

    # One thread is as fast on networks this small, and always adds alike.
    torch.set_num_threads(1)
    scenes = make_scenes(SCENES, np.random.default_rng(1))
    for name in names:
        shapes, steps = PLANS[name]
        print(f"{name}: {steps} steps", flush=True)
        torch.manual_seed(0)
        network = Network(MOSAICS[name], FEATURES, shapes)
        train(network, scenes, MOSAICS[name], steps, np.random.default_rng(0))
        (WEIGHTS / f"weights-{name}.c").write_text(
            as_c(name, MOSAICS[name].tile, network))


if __name__ == "__main__":
    main()
