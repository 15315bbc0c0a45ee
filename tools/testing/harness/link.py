# SPDX-License-Identifier: GPL-2.0
"""What the tests and the benchmark of the SPI receiver share."""
from typing import Sequence

import numpy

from .script import BOTTOM, TOP, TOP_FIRST, Reply
from .sensors import Scene

RECEIVER = ("--receiver", "spi")
DRIVER = "/sys/bus/spi/drivers/ccdcap-capture-spi"
DEVICE = "spi1.0"
FASTEST = 32_000_000
LATE = 0x100000


def at_speed(sck_hz: int, pace_hz: int = 0) -> str:
    """Device-tree source for another SCK, and for the pace if that differs"""
    return (f"&capture0 {{ spi-max-frequency = <{sck_hz}>; }};"
            f"&timing0 {{ ccdcap,link-bps = <{pace_hz or sck_hz}>; }};")


class OneField(Reply):
    """A field of a woven frame, with the exposure that it had"""

    def __init__(self, frame: Reply, last: bool) -> None:
        super().__init__(frame.line, 0)
        self.frame = frame
        self.parity = int(last == (frame.field == TOP_FIRST))
        exposure = frame.meta["last_exposure_ns" if last else "exposure_ns"]
        self.answer = {**frame.answer, "field": (TOP, BOTTOM)[self.parity],
                       "meta": {**frame.meta, "exposure_ns": exposure}}

    @property
    def samples(self) -> numpy.ndarray:
        return self.frame.samples[self.parity::2]


def check_each_field(scene: Scene, frame: Reply, scan: str,
                     crop: Sequence[int], light: float = 1) -> None:
    """Waiting may give the two fields different exposures."""
    for last in (False, True):
        scene.check(OneField(frame, last), scan, crop, light=light)
