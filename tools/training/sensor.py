# SPDX-License-Identifier: GPL-2.0
"""What a random sensor records of a scene, and the right answer to it."""
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt

from synthetic import CMYG_CAMERAS, PASSES, XYZ_TO_G2, Filters, filters_of

Floats = npt.NDArray[np.float32]

# A sample enters the network as the root of itself plus this part of white.
PEDESTAL = 1 / 256


@dataclass(frozen=True)
class Mosaic:
    """@planes are in the order of struct mosaic's filters."""
    tile: str
    planes: tuple[str, str, str, str]
    pair_sums: bool = False
    woven: bool = False

    @property
    def rows(self) -> list[list[str]]:
        return [row.split(",") for row in self.tile.split("/")]


SUMS = ("Mg+Ye", "G+Cy", "Cy+Mg", "G+Ye")
MOSAICS = {
    "bayer": Mosaic("R,G/G,B/R,G/G,B", ("R", "G", "B", "G")),
    "cmyg": Mosaic("Cy,Ye/G,Mg/Cy,Ye/Mg,G", ("Ye", "Cy", "Mg", "G")),
    "sums": Mosaic("G+Cy,Mg+Ye/G+Cy,Mg+Ye/Cy+Mg,G+Ye/Cy+Mg,G+Ye", SUMS,
                   pair_sums=True, woven=True),
    "field": Mosaic("G+Cy,Mg+Ye/Cy+Mg,G+Ye/G+Cy,Mg+Ye/Cy+Mg,G+Ye", SUMS,
                    pair_sums=True),
}


@dataclass
class Exposure:
    """White-balanced, with white at 1."""
    samples: Floats
    noise: float
    to_rgb: Floats
    truth: Floats


def random_filters(mosaic: Mosaic, random: np.random.Generator) -> Filters:
    if "R" in mosaic.planes:
        ideal = random.uniform(-0.1, 0.5) * (random.random() < 0.5)
        return {name: row + ideal * (np.array(PASSES[name]) - row)
                for name, row in filters_of(XYZ_TO_G2).items()}
    cameras = list(CMYG_CAMERAS.values())
    return filters_of(cameras[random.integers(len(cameras))])


def planes_to_rgb(mosaic: Mosaic, response: Floats) -> Floats:
    """As colour_to_rgb() does it: through luma and two chromas."""
    if "R" in mosaic.planes:
        split = np.array([[0, 1, 0, 1], [2, -2, 0, 0], [0, 0, 2, -2]])
    else:
        split = np.array([[1, 1, 1, 1], [2, -2, 0, 0], [0, 0, 2, -2]])
    matrix: Floats = np.linalg.solve(split @ response, split).astype("f4")
    return matrix


def record(scene: Floats, mosaic: Mosaic, filters: Filters,
           light: tuple[float, float], electrons: float,
           random: np.random.Generator, motion: int = 0,
           gains: tuple[float, float] = (1, 1)) -> Exposure:
    """@electrons are those of white; 0 means no noise. @motion is in pixels
    from one field to the next. @gains are those of the first type of row, and
    of the second field."""
    response = np.array([
        sum(filters[name] * np.dot(PASSES[name], (light[0], 1, light[1]))
            for name in plane.split("+")) for plane in mosaic.planes], "f4")
    neutral = response.sum(1)
    response /= neutral[:, None]
    neutral /= neutral.max()

    if mosaic.pair_sums:
        scene = (scene + np.concatenate([scene[1:], scene[-1:]])) / 2
        if mosaic.woven:
            scene[1::2] = np.roll(scene[1::2], motion, 1) * gains[1]
        else:
            scene = scene[::2]
    planes = scene @ response.T
    row_gain = np.array([gains[0], gains[0], 1, 1], "f4")
    samples = np.empty(scene.shape[:2], "f4")
    for y, row in enumerate(mosaic.rows):
        for x, name in enumerate(row):
            plane = mosaic.planes.index(name)
            site = planes[y::4, x::2, plane]
            if electrons:
                full = electrons * neutral[plane]
                sigma = np.sqrt(np.abs(site) / full + (4 / full) ** 2)
                site = site + sigma * random.standard_normal(site.shape, "f4")
            samples[y::4, x::2] = np.minimum(site, 1) * row_gain[plane]

    noise = np.sqrt(np.mean(0.25 / (electrons * neutral))) if electrons else 0
    to_rgb = planes_to_rgb(mosaic, response)
    return Exposure(np.maximum(samples, -PEDESTAL), float(noise), to_rgb,
                    np.minimum(planes, 1) @ (to_rgb * row_gain).T)


def expose(scene: Floats, mosaic: Mosaic,
           random: np.random.Generator) -> Exposure:
    warmth = random.random()
    light = (0.35 + 0.45 * warmth, 0.9 - 0.55 * warmth)
    electrons = random.choice([0, 10 ** random.uniform(3.3, 4.7),
                               10 ** random.uniform(2.3, 3.3)],
                              p=[0.5, 0.4, 0.1])
    motion = int(random.integers(1, 12)) * (random.random() < 0.04)
    # What is left of the rows' imbalance once the library has measured it
    gains = 1 + random.normal(0, (0.004 if "R" in mosaic.planes else 0.02,
                                  0.015)) * (random.random() < 0.3)
    exposure = record(scene, mosaic, random_filters(mosaic, random), light,
                      electrons, random, motion, (gains[0], gains[1]))
    # The library's estimate is rough, and takes some texture for noise.
    exposure.noise = np.hypot(exposure.noise * random.uniform(0.75, 1.15),
                              10 ** random.uniform(-3.5, -2.5))
    return exposure
