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
    results: ngspice.Results


def _is_excused(excess: ratings.Excess) -> bool:
    most = EXCUSED.get((excess.part.kind.value, excess.row), excess.limit)
    return excess.limit < excess.volts <= most


def judge(sensor: Sensor, parts: list[Part], replay: Replay, name: str,
          corner: str) -> Verdict:
    scenario = SCENARIOS[name](replay)
    results = ngspice.run(deck.text(sensor, parts, scenario, corner))
    excesses = ratings.excesses(deck.fitted(sensor, parts, scenario), results)
    return Verdict(list(dict.fromkeys([
        *(str(excess) for excess in excesses if not _is_excused(excess)),
        *Conditions(sensor, replay, scenario, results).faults()])), results)
