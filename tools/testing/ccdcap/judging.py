# SPDX-License-Identifier: GPL-2.0
"""How good a picture is, and what LibRaw makes of a DNG."""
import io
import subprocess
from pathlib import Path
from typing import BinaryIO, Union

import numpy as np
import skimage.data
from PIL import Image
from skimage.color import deltaE_ciede2000, rgb2lab

from synthetic import CHART, Array, to_linear, to_srgb

PHOTOGRAPHS = ("astronaut.png", "chelsea.png", "coffee.png",
               "motorcycle_left.png", "rocket.jpg")


def read_picture(source: Union[Path, BinaryIO]) -> Array:
    with Image.open(source) as image:
        return np.asarray(image.convert("RGB"), dtype=np.float64) / 255


def write_picture(path: Path, picture: Array) -> Path:
    Image.fromarray(np.round(picture * 255).astype(np.uint8)).save(path)
    return path


def photograph(name: str) -> Array:
    """One of those that come with scikit-image."""
    return read_picture(Path(skimage.data.__file__).with_name(name))


def patches(picture: Array) -> Array:
    """The mean colour in the middle of each patch of the chart."""
    height, width = picture.shape[0] / 4, picture.shape[1] / 6
    return np.array([
        picture[round((row + 0.3) * height):round((row + 0.7) * height),
                round((column + 0.3) * width):round((column + 0.7) * width)
                ].mean((0, 1)) for row in range(4) for column in range(6)])


def chart_error(picture: Array, match_exposure: bool = False) -> float:
    """Mean CIEDE2000, optionally after one factor has matched the greys."""
    found = patches(picture)
    if match_exposure:
        linear = to_linear(found)
        found = to_srgb(linear * to_linear(CHART[19:23]).sum()
                        / linear[19:23].sum())
    return float(deltaE_ciede2000(rgb2lab(found), rgb2lab(CHART)).mean())


def belt_contrast(picture: Array) -> float:
    """From the planet's bright equator down to the belt next to it."""
    middle = picture.shape[1] // 2
    meridian = picture[:, middle - 3:middle + 4].mean((1, 2))
    disc = meridian[meridian > meridian.max() / 2]
    return float(np.ptp(disc[len(disc) // 4:-len(disc) // 4]))


def psnr(picture: Array, original: Array) -> float:
    inner = np.s_[4:-4, 4:-4]
    return float(-10 * np.log10(np.mean((picture - original)[inner] ** 2)))


def libraw(dng: Path) -> Array:
    """Bilinear, with the file's white balance and levels, in sRGB."""
    ppm = subprocess.run(
        ["dcraw_emu", "-w", "-q", "0", "-W", "-c", "0", "-g", "2.4", "12.92",
         "-Z", "-", dng], check=True, capture_output=True).stdout
    return read_picture(io.BytesIO(ppm))
