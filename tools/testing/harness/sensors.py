# SPDX-License-Identifier: GPL-2.0
"""The datasheets' figures, and what a random scene must therefore give."""
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Optional, Sequence

import numpy

from .script import BOTTOM, EIGHT_BIT, TOP, TWELVE_BIT, Reply

# Of every sensor that has a datasheet
BLACK_ROWS = 12


@dataclass(frozen=True)
class Sensor:
    name: str
    width: int
    height: int
    all_columns: int
    all_rows: int
    black_columns: int
    hz: int
    line: int
    well_mv: int
    default_seconds: float
    frame_lines: int = 525
    mono: bool = False
    progressive: bool = False
    black_rows: int = BLACK_ROWS

    @property
    def bayer(self) -> bool:
        return self.name == "icx406aqf"

    @property
    def line_seconds(self) -> float:
        return self.line / self.hz

    @property
    def effective(self) -> list[int]:
        return [self.black_columns, self.black_rows, self.width, self.height]


ICX076, ICX096, ICX258, ICX429, ICX406 = SENSORS = (
    Sensor("icx076ak", 362, 492, 381, 506, 2, 6750000, 429, 350, 0.016),
    Sensor("icx096ake", 510, 492, 537, 505, 2, 9534965, 606, 300, 0.016),
    Sensor("icx258ak", 768, 494, 811, 508, 3, 14318182, 910, 500, 0.016),
    Sensor("icx429akl", 752, 582, 795, 596, 3, 14187500, 908, 500, 0.019,
           frame_lines=625),
    Sensor("icx406aqf", 2312, 1720, 2384, 1734, 16, 18000000, 2669, 380,
           0.008))
# The driver knows these only from the device tree. Their wells are guesses.
ICX259, ICX285, ICX424 = TEST_SENSORS = (
    Sensor("icx259al", 752, 582, 795, 596, 3, 14187500, 908, 450, 0.019,
           frame_lines=625, mono=True),
    Sensor("icx285al", 1392, 1040, 1434, 1050, 2, 18000000, 1790, 800, 0.064,
           frame_lines=1068, mono=True, progressive=True, black_rows=8),
    Sensor("icx424al", 659, 494, 692, 504, 2, 18000000, 780, 500, 0.016,
           mono=True, progressive=True, black_rows=8))


def described(sensor: Sensor) -> str:
    """Source for --dts that hides a video sensor's built-in profile."""
    return (f'&sensor0 {{\n#include "sensors/{sensor.name}.dtsi"\n'
            f'compatible = "test,{sensor.name}", "ccdcap,interline-ccd"; }};')


@dataclass(frozen=True)
class Mode:
    readout: int
    scan: str
    lines: int
    clocks: int


def modes(sensor: Sensor) -> list[Mode]:
    clocks = sensor.line * sensor.frame_lines
    if sensor.progressive:
        return [Mode(0, "frame", sensor.height, clocks)]
    if not sensor.bayer:
        return [Mode(0, "field", sensor.height, clocks),
                Mode(1, "frame", sensor.height, clocks)]
    return [Mode(0, "frame", 1720, 5405400), Mode(0, "frame", 1720, 5040000),
            Mode(1, "sparse", 215, 600600), Mode(1, "sparse", 215, 720000),
            Mode(2, "sparse", 97, 300300), Mode(2, "sparse", 119, 360000),
            Mode(3, "sparse", 35, 150150), Mode(3, "sparse", 46, 180000)]


def is_16_bit(frame: Reply) -> bool:
    return bool(frame.meta.get("sample_bits") == 16)


def ad9945(meta: Mapping[str, int], mv: numpy.ndarray) -> numpy.ndarray:
    decibels = 5.3 + 0.035 * meta["gain"] - 6
    return numpy.minimum(4095, meta["clamp_level"]
                         + mv / 1000 * 10 ** (decibels / 20) * 4096)


def ad9826(meta: Mapping[str, int], mv: numpy.ndarray) -> numpy.ndarray:
    """Its offset, in steps of 1.2 mV, lifts black to about the clamp level."""
    gain = 6 / (1 + 5 * (63 - meta["gain"]) / 63)
    codes_per_mv = gain * 4096 / (2000 if meta["input_range"] else 4000)
    steps = int(meta["clamp_level"] / codes_per_mv / 1.2 + 0.5)
    offset_mv = 1.2 * max(-255, min(steps + meta["afe_offset"], 255))
    return numpy.clip((mv + offset_mv) * codes_per_mv, 0, 65535 / 16)


class Scene:
    """Random light on every photosite, as a 16-bit PGM."""

    def __init__(self, folder: Path, sensor: Sensor, seed: int = 1) -> None:
        self.sensor = sensor
        values = numpy.random.default_rng(seed).integers(
            0, 65536, (sensor.height, sensor.width), numpy.uint16)
        self.path = folder / f"{sensor.name}-{seed}.pgm"
        self.path.write_bytes(b"P5 %d %d 65535\n" % values.shape[::-1]
                              + values.astype(">u2").tobytes())
        # With optical black, and a row beyond the last for the pair sums
        self.array = numpy.zeros((sensor.all_rows + 1, sensor.all_columns))
        left, top, width, height = sensor.effective
        self.array[top:top + height, left:left + width] = values / 65535
        self.options = ("--ideal", "--scene", self.path)

    def millivolts(self, seconds: float, scan: str, crop: Sequence[int],
                   binning: tuple[int, int]) -> numpy.ndarray:
        left, top, width, height = crop
        well = self.sensor.well_mv
        charge = numpy.minimum(well, self.array[:, left:left + width] * (
            0.9 * well * seconds / self.sensor.default_seconds))
        rows = charge[top:top + height]
        columns, added = binning

        if scan == "sparse":
            place = (numpy.arange(top, top + height) - BLACK_ROWS) % 16
            rows = rows * numpy.isin(place, (0, 4, 9, 13))[:, None]
            added = 8
        elif self.sensor.bayer and columns == 1:
            return rows.reshape(-1, added, 2, width).sum(1).reshape(-1, width)
        elif scan == "field" and added == 1:
            return rows + charge[top + 1:top + height + 1]
        return rows.reshape(-1, added, width // columns, columns).sum((1, 3))

    def exact(self, frame: Reply, scan: Optional[str] = None,
              crop: Optional[Sequence[int]] = None,
              binning: tuple[int, int] = (1, 1),
              light: float = 1) -> numpy.ndarray:
        """The frame's samples before rounding, in 12-bit codes."""
        signal = self.millivolts(
            frame.meta["exposure_ns"] / 1e9 * light,
            scan or modes(self.sensor)[0].scan,
            crop or self.sensor.effective, binning)
        if frame.field in (TOP, BOTTOM):
            signal = signal[int(frame.field == BOTTOM)::2]
        return (ad9826 if is_16_bit(frame) else ad9945)(frame.meta, signal)

    def check(self, frame: Reply, scan: Optional[str] = None,
              crop: Optional[Sequence[int]] = None,
              binning: tuple[int, int] = (1, 1), light: float = 1) -> None:
        """Every sample is the converter's nearest code to the exact charge."""
        meta = frame.meta
        assert not frame.damaged and meta["sequence"] == frame.sequence, frame
        exact = self.exact(frame, scan, crop, binning, light)
        step = 1 / 16 if is_16_bit(frame) else 1
        samples, slack = frame.samples, step / 2 + 0.01 * step ** 0.5
        # A format with fewer bits drops the converter's lowest.
        kept = (16 if frame.layout.fourcc in EIGHT_BIT
                else 1 if frame.layout.fourcc in TWELVE_BIT else step)
        samples, slack = samples + (kept - step) / 2, slack + (kept - step) / 2
        assert samples.shape == exact.shape
        wrong = numpy.argwhere(abs(samples - exact) > slack)
        assert not len(wrong), (
            f"{len(wrong)} wrong samples in {frame}; at {wrong[0]} it has "
            f"{samples[tuple(wrong[0])]} for {exact[tuple(wrong[0])]:.2f}")
