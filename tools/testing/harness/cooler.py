# SPDX-License-Identifier: GPL-2.0
"""What the board's cooler truly did, from the events of a run."""
from typing import NamedTuple

import numpy

from .board import Run
from .sensors import Sensor

ZERO_CELSIUS = 273.15


class History(NamedTuple):
    """One value for each second since the board started"""
    seconds: numpy.ndarray
    celsius: numpy.ndarray
    duty: numpy.ndarray


def history(run: Run, sensor: Sensor) -> History:
    clocks, millikelvin = numpy.array(run.values("millikelvin")).T
    changes, ppm = numpy.array([(0, 0), *run.values("duty_ppm")]).T
    return History(clocks / sensor.hz, millikelvin / 1000 - ZERO_CELSIUS,
                   ppm[numpy.searchsorted(changes, clocks) - 1] / 1e6)
