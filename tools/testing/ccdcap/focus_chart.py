# SPDX-License-Identifier: GPL-2.0
"""A scene of nine panels, each a little larger than the live view's zoom."""
from pathlib import Path

import numpy as np
from PIL import Image

PANELS = ["colours", "sharp", "soft",
          "fine stars", "middling stars", "coarse stars",
          "ring", "bright and faint", "hot pixel"]
# Sigmas and radii are in widths of a photosite.
BLURS = {"fine stars": 1.0, "middling stars": 2.0, "coarse stars": 3.5}
BRIGHT_BLUR, FAINT_BLUR = 1.2, 2.5
RING = 6, 14
FAINT_OFFSET = 28
SKY = 0.004


def centre(panel: str, size: tuple[int, int]) -> tuple[int, int]:
    row, column = divmod(PANELS.index(panel), 3)
    width, height = size[0] // 3, size[1] // 3
    return column * width + width // 2, row * height + height // 2


def _panel(name: str, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    def star(peak: float, sigma: float, left: float = 0,
             top: float = 0) -> np.ndarray:
        return peak * np.exp(-((x - left) ** 2 + (y - top) ** 2)
                             / (2 * sigma ** 2))

    if name in BLURS:
        sigma = BLURS[name]
        return (star(0.9 / sigma, sigma) + star(0.4 / sigma, sigma, 30, -20)
                + star(0.2 / sigma, sigma, -28, 18))
    if name in ("sharp", "soft"):
        waves = np.sin(x / 4) * np.sin(y / 4)
        return 0.4 + 0.3 * (np.sign(waves) if name == "sharp" else waves)
    if name == "ring":
        return 0.3 * (np.hypot(x, y) > RING[0]) * (np.hypot(x, y) < RING[1])
    if name == "bright and faint":
        return star(0.9, BRIGHT_BLUR) + star(0.1, FAINT_BLUR, FAINT_OFFSET)
    return 0.9 * (x == 0) * (y == 0)


def options(folder: Path, size: tuple[int, int],
            aspect: float) -> tuple[str, Path]:
    """aspect is a photosite's height over its width."""
    width, height = size[0] // 3, size[1] // 3
    y, x = np.mgrid[:height, :width]
    scene = np.full((size[1], size[0], 3), SKY)
    for index, name in enumerate(PANELS):
        row, column = divmod(index, 3)
        panel = scene[row * height:, column * width:][:height, :width]
        panel += _panel(name, x - width // 2,
                        (y - height // 2) * aspect)[..., None]
    # As harness.card has it: red beside blue, above white
    scene[:height // 2, :width // 2] = 0.58, 0.013, 0.013
    scene[:height // 2, width // 2:width] = 0.013, 0.013, 0.58
    scene[height // 2:height, :width] = 0.58

    encoded = 1.055 * scene.clip(0, 1) ** (1 / 2.4) - 0.055
    Image.fromarray((255 * encoded).round().astype("u1")).save(
        folder / "chart.png")
    return "--scene", folder / "chart.png"


def half_flux_diameter(sigma: float) -> float:
    """Of a Gaussian, after the mean of 2x2 samples that evens out a mosaic"""
    return float(np.sqrt(8 * np.log(2) * (sigma ** 2 + 1 / 4)))
