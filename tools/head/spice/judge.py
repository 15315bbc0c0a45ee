# SPDX-License-Identifier: GPL-2.0
"""Runs a head through a scenario in ngspice, and lists what is wrong."""
from typing import NamedTuple

from ..circuit import Part
from ..sensors import Sensor
from . import deck, ngspice, ratings
from .conditions import Conditions
from .replay import Replay
from .scenarios import SCENARIOS

# The rows that no head can keep, and the volts up to which they may go. The
# manual explains each.
EXCUSED = {("CXD1267AN", "VL - VM"): 0.3}


class Verdict(NamedTuple):
    faults: list[str]
    excused: list[ratings.Excess]
    results: ngspice.Results


def judge(sensor: Sensor, parts: list[Part], replay: Replay, name: str,
          corner: str) -> Verdict:
    scenario = SCENARIOS[name](replay)
    results = ngspice.run(deck.text(sensor, parts, scenario, corner))
    excesses = list(ratings.excesses(deck.fitted(sensor, parts, scenario),
                                     results))
    excused = [excess for excess in excesses
               if excess.limit < excess.volts
               <= EXCUSED.get((excess.part.kind.value, excess.row), 0)]
    return Verdict(list(dict.fromkeys([
        *(str(excess) for excess in excesses if excess not in excused),
        *Conditions(sensor, replay, scenario, results).faults()])),
        excused, results)
