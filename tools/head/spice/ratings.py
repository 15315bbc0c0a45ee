# SPDX-License-Identifier: GPL-2.0
"""Holds a run against every part's absolute maximum table."""
import subprocess
import tempfile
from functools import cache
from itertools import product
from pathlib import Path
from typing import Iterator, NamedTuple

from harness.board import TOP

from ..circuit import Part
from ..parts import Rating
from ..sensors import SENSORS
from .ngspice import Results

MODEL = TOP / "tools/testing/vboard/model"
ROUNDING_VOLTS = 0.001


class Excess(NamedTuple):
    part: Part
    # Such as "VL - VM"
    row: str
    volts: float
    limit: float
    time: float

    def __str__(self) -> str:
        return (f"{self.part.kind.value} {self.part.reference}: {self.row} is "
                f"{self.volts:.3f} V at {self.time:.6f} s; the absolute "
                f"maximum is {self.limit:g} V")


@cache
def _sensor_ratings(name: str) -> list[Rating]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cc", f"-I{MODEL}", "-o", f"{folder}/print",
                        Path(__file__).with_name("print-ratings.c"),
                        MODEL / "datasheet.c"], check=True)
        rows = subprocess.check_output([f"{folder}/print", name], text=True)
    return [Rating(pins, against, float(least), float(most))
            for pins, against, least, most
            in (row.split(",") for row in rows.splitlines())]


def excesses(parts: list[Part], results: Results) -> Iterator[Excess]:
    for part in parts:
        model = part.kind.model
        for rating in (_sensor_ratings(model) if model in SENSORS
                       else part.kind.ratings):
            for (pin, net), (other, other_net) in product(
                    part.nets_of(rating.pins).items(),
                    part.nets_of(rating.against).items()):
                if not results.has(net):
                    continue
                volts = (results.volts(net)
                         - rating.times * results.volts(other_net))
                for limit, sign in ((rating.least, -1), (rating.most, 1)):
                    worst = (sign * volts).argmax()
                    if sign * (volts[worst] - limit) > ROUNDING_VOLTS:
                        yield Excess(part, f"{pin} - {other}", volts[worst],
                                     limit, results.time[worst])
