# SPDX-License-Identifier: GPL-2.0
"""Scenes, and the raw frames that a perfect sensor would give for them."""
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
Samples = npt.NDArray[np.uint16]
Light = tuple[float, float]
Filters = dict[str, Array]

BLACK, FULL_SCALE = 2048, 65520
BITS = {"R": 1, "G": 2, "B": 4, "Cy": 8, "Mg": 16, "Ye": 32}
PASSES = {"R": (1, 0, 0), "G": (0, 1, 0), "B": (0, 0, 1),
          "Cy": (0, 1, 1), "Mg": (1, 0, 1), "Ye": (1, 1, 0)}
CMYG = (("Cy", "Ye"), ("G", "Mg"), ("Cy", "Ye"), ("Mg", "G"))
RGGB = (("R", "G"), ("G", "B")) * 2
RGB_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722],
                       [0.0193, 0.1192, 0.9505]])
XYZ_TO_G2 = np.array([[9087, -2693, -1049], [-6715, 14382, 2537],
                      [-2291, 2819, 7790]])
# LibRaw's matrices of still cameras, from XYZ to G, Mg, Cy and Ye
CMYG_CAMERAS = {
    "PowerShot G1": [[-5686, 10300, 2223], [4725, -1157, 4383],
                     [-6128, 10783, 6163], [-2688, 12093, 604]],
    "PowerShot Pro70": [[-5106, 10695, 1576], [3820, 53, 4566],
                        [-6497, 10736, 6701], [-3336, 11887, 1394]],
    "PowerShot Pro90": [[-5912, 10768, 2288], [4612, -989, 4333],
                        [-6153, 10897, 5944], [-2907, 12288, 624]],
    "PowerShot A50": [[-6233, 10706, 1825], [3260, 821, 3980],
                      [-6512, 10745, 6287], [-2539, 12232, 262]],
    "Coolpix 995": [[-5547, 11762, 2189], [5814, -558, 3342],
                    [-4924, 9840, 5949], [688, 9083, 96]],
    "Coolpix 5000": [[-6678, 12805, 2248], [5725, -499, 3375],
                     [-5903, 10713, 6034], [-270, 9976, 134]],
    "Coolpix 5700": [[-6475, 12496, 2428], [5409, -16, 3180],
                     [-5965, 10912, 5866], [-177, 9918, 248]]}
# The virtual board's, which the tools' default leaves out
UNSEEN = "Coolpix 5700"
KINDS = ("bayer", "cmyg", "sums")
TUNGSTEN = {"bayer": (0.5, 0.55), "cmyg": (0.75, 0.35), "sums": (0.75, 0.35)}
DAYLIGHT = {"bayer": (0.33, 0.95), "cmyg": (0.42, 0.7), "sums": (0.42, 0.7)}

# The usual 24-patch chart, in sRGB. The last row is grey.
CHART = np.array([
    (115, 82, 68), (194, 150, 130), (98, 122, 157), (87, 108, 67),
    (133, 128, 177), (103, 189, 170), (214, 126, 44), (80, 91, 166),
    (193, 90, 99), (94, 60, 108), (157, 188, 64), (224, 163, 46),
    (56, 61, 150), (70, 148, 73), (175, 54, 60), (231, 199, 31),
    (187, 86, 149), (8, 133, 161), (243, 243, 242), (200, 200, 200),
    (160, 160, 160), (122, 122, 121), (85, 85, 85), (52, 52, 52)]) / 255


def to_linear(srgb: Array) -> Array:
    return np.where(srgb <= 0.04045, srgb / 12.92,
                    ((srgb + 0.055) / 1.055) ** 2.4)


def to_srgb(linear: Array) -> Array:
    linear = np.clip(linear, 0, 1)
    return np.where(linear <= 0.0031308, linear * 12.92,
                    1.055 * linear ** (1 / 2.4) - 0.055)


def chart(width: int = 384, height: int = 256) -> Array:
    rows = np.arange(height) * 4 // height
    columns = np.arange(width) * 6 // width
    picture: Array = CHART[rows[:, None] * 6 + columns]
    return picture


def planet(width: int, height: int, radius: float) -> Array:
    """A cream disc with dark belts and a dim limb, on black."""
    y, x = np.mgrid[:height, :width]
    y, x = (y - height // 2) / radius, (x - width // 2) / radius
    disc = np.clip(1 - x * x - y * y, 0, 1) ** 0.25
    light = disc * (0.75 + 0.25 * np.cos(2.5 * np.pi * y))
    return to_srgb(light[..., None] * (1, 0.88, 0.7))


@dataclass
class Dump:
    """A frame and its description, as v4l2-ctl would leave them."""
    samples: Samples
    fourcc: str
    tile: list[list[int]]
    aspect: str = "1/1"
    field: str = "Interlaced Top-Bottom"
    left: int = 3

    def description(self) -> str:
        height, width = self.samples.shape
        area = f"Top 12, Width {width}, Height {height}, Flags: "
        return "".join(line + "\n" for line in (
            "Driver Info:",
            "\tDriver name      : ccdcap",
            "\tCard type        : ICX429AKL",
            "Format Video Capture:",
            f"\tWidth/Height      : {width}/{height}",
            f"\tPixel Format      : '{self.fourcc}' (raw)",
            f"\tField             : {self.field}",
            f"\tBytes per Line    : {self.samples.strides[0]}",
            "Crop Capability Video Capture:",
            f"\tPixel Aspect: {self.aspect}",
            f"Selection Video Capture: crop, Left {self.left}, {area}",
            f"Selection Video Capture: crop_default, Left 3, {area}",
            "    clamp_level 0x00982502 (int)    : min=0 max=255 step=1 "
            "default=128 value=128",
            *(f"colour_tile[{y}]: {even:4}, {odd:4}"
              for y, (even, odd) in enumerate(self.tile))))

    def save(self, folder: Path, name: str = "frame") -> list[str]:
        """Returns the arguments with which develop reads it."""
        raw, text = folder / f"{name}.raw", folder / f"{name}.txt"
        raw.write_bytes(self.samples.tobytes())
        text.write_text(self.description())
        return [str(raw), "--format-from", str(text)]


def filters_of(from_xyz: npt.ArrayLike) -> Filters:
    """What linear sRGB adds behind each filter, where white gives 1."""
    rows = np.asarray(from_xyz) @ RGB_TO_XYZ
    names = ("R", "G", "B") if len(rows) == 3 else ("G", "Mg", "Cy", "Ye")
    return dict(zip(names, rows / rows.sum(1, keepdims=True)))


def default_filters(kind: str) -> Filters:
    """Those that the tools assume."""
    if kind == "bayer":
        return filters_of(XYZ_TO_G2)
    seen = [filters_of(matrix) for camera, matrix in CMYG_CAMERAS.items()
            if camera != UNSEEN]
    return {name: np.mean([filters[name] for filters in seen], 0)
            for name in seen[0]}


def expose(srgb: Array, kind: str, light: Light, level: float = 1,
           phase: tuple[int, int] = (0, 0),
           filters: Optional[Filters] = None) -> Dump:
    """At level 1, white takes the strongest channel to full scale."""
    filters = filters or default_filters(kind)
    return read_out(to_linear(srgb), {
        name: row * np.dot(PASSES[name], (light[0], 1, light[1]))
        for name, row in filters.items()}, kind, level, phase)


def read_out(linear: Array, filters: Filters, kind: str, level: float,
             phase: tuple[int, int]) -> Dump:
    """A filter says what each band of the scene adds to its signal."""
    height, width, _ = linear.shape
    names = np.roll(RGGB if kind == "bayer" else CMYG,
                    (-phase[0], -phase[1]), (0, 1))
    tile = np.array([[BITS[name] for name in row] for row in names])
    passes = np.array([[filters[name] for name in row] for row in names])
    sites = passes[np.arange(height + 1)[:, None] % 4, np.arange(width) % 2]
    signal = (np.vstack([linear, linear[-1:]]) * sites).sum(2)
    white = passes.sum(2)
    if kind == "sums":
        signal[:-1] += signal[1:].copy()
        white = white + np.roll(white, -1, 0)
        tile |= np.roll(tile, -1, 0)

    codes = BLACK + signal[:-1] / white.max() * level * (FULL_SCALE - BLACK)
    samples = np.clip(np.round(codes / 16) * 16, 0, FULL_SCALE)
    fourcc = {"bayer": "Y16 ", "cmyg": "CMYG", "sums": "CMYS"}[kind]
    return Dump(samples.astype("<u2"), fourcc, tile.tolist())


def pair_means(srgb: Array) -> Array:
    """What a perfect development of pair sums would give."""
    linear = to_linear(srgb)
    return to_srgb((linear + np.vstack([linear[1:], linear[-1:]])) / 2)


def with_shot_noise(dump: Dump, electrons: float) -> Dump:
    """@electrons give full scale."""
    gain = (FULL_SCALE - BLACK) / electrons
    counted = np.random.default_rng(7).poisson(
        (dump.samples.clip(BLACK) - BLACK) / gain)
    codes = np.round((BLACK + gain * counted) / 16) * 16
    return replace(dump, samples=codes.clip(0, FULL_SCALE).astype("<u2"))
