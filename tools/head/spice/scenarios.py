# SPDX-License-Identifier: GPL-2.0
"""What happens to the head: the driver's own cycle, and ways to lose it.

Each loss strikes in a readout pulse or just after it.
"""
from dataclasses import dataclass
from typing import Callable

from .replay import (ENABLES, GATES, HORIZONTAL, SAMPLING, TAIL, VERTICAL,
                     Replay, Waves, level, times, within)

# The head's surroundings, when all is well
_NORMAL = {"INPUT": 1, "INPUT_PLUGGED": 1, "SHORT": 0, "HOST": 1,
           "FPGA_POWER": 1, "FPGA_PLUGGED": 1, "UNCONFIGURED": 0}
RAILS_STAY, LINES_EVERY, RAILS_MOVE = 0.03, 0.004, 0.025


@dataclass
class Scenario:
    waves: Waves
    end: float
    # The driver's whole cycle, in which the head must also work
    orderly: bool = False
    sensor_fitted: bool = True
    struck_at: float = 0

    def set(self, name: str, value: float, delay: float = 0) -> None:
        self.waves[name].append((self.struck_at + delay, value))

    def switch_off(self, delay: float) -> "Scenario":
        for enable in ENABLES:
            self.set(enable, 0, delay)
        self.end = self.struck_at + delay + TAIL
        return self


def cycle(replay: Replay) -> Scenario:
    """Power-up, a frame and power-down"""
    waves: Waves = {name: [(0, value)] for name, value in _NORMAL.items()}
    waves["RESET_N"] = list(replay.waves["EN_VDD"])
    return Scenario(waves | {name: list(wave) for name, wave
                             in replay.waves.items()}, replay.end, True)


def empty(replay: Replay) -> Scenario:
    """The same with the socket empty"""
    scenario = cycle(replay)
    scenario.sensor_fitted = False
    return scenario


def _struck(replay: Replay, at: float) -> Scenario:
    waves = {name: within(wave, (0, at))
             for name, wave in cycle(replay).waves.items()}
    for name in HORIZONTAL + SAMPLING:
        waves[name] = within(waves[name], (0, replay.pixel[1]))
    return Scenario(waves, at + TAIL, struck_at=at)


def _in_pulse(replay: Replay) -> Scenario:
    scenario = _struck(replay, 2e-6 + min(
        time for gate in GATES for time in times(replay.waves[gate], 0)))
    scenario.set("DRIVE", 0)
    return scenario


def _clock_on(scenario: Scenario, replay: Replay, delay: float) -> None:
    """The FPGA goes on with its lines while the rails move."""
    for count in range(round(RAILS_MOVE / LINES_EVERY)):
        at = scenario.struck_at + delay + (count + 0.25) * LINES_EVERY
        for span, names in ((replay.shutter, VERTICAL),
                            (replay.readout, VERTICAL),
                            (replay.pixel, HORIZONTAL + SAMPLING)):
            for name in names:
                scenario.waves[name] += [
                    (time - span[0] + at, found)
                    for time, found in within(replay.waves[name], span)]
            at += span[1] - span[0] + 20e-6


def _while_clocking(replay: Replay) -> Scenario:
    scenario = _struck(replay, replay.readout[1] + 1e-7)
    assert level(scenario.waves["DRIVE"], scenario.struck_at)
    _clock_on(scenario, replay, 0)
    return scenario


def host_reset(replay: Replay) -> Scenario:
    """The Pi lets go of the enables and the reset line at once."""
    scenario = _in_pulse(replay)
    scenario.set("HOST", 0)
    return scenario


def enables_lost(replay: Replay) -> Scenario:
    """All enables drop, and the FPGA goes on clocking."""
    return _while_clocking(replay).switch_off(0)


def vh_lost(replay: Replay) -> Scenario:
    """Only VH drops, and the FPGA goes on clocking."""
    scenario = _while_clocking(replay)
    scenario.set("EN_VH", 0)
    return scenario


def input_cut(replay: Replay) -> Scenario:
    """The 12 V plug comes out and goes back, while the FPGA clocks."""
    scenario = _while_clocking(replay)
    scenario.set("INPUT_PLUGGED", 0)
    scenario.set("INPUT_PLUGGED", 1, TAIL)
    _clock_on(scenario, replay, TAIL)
    scenario.end += TAIL / 4
    return scenario


def unconfigured(replay: Replay) -> Scenario:
    """The FPGA loses its bitstream with the rails up."""
    scenario = _in_pulse(replay)
    scenario.set("UNCONFIGURED", 1)
    return scenario.switch_off(RAILS_STAY)


def unpowered(replay: Replay) -> Scenario:
    """The FPGA board loses its power with the rails up."""
    scenario = unconfigured(replay)
    scenario.set("FPGA_POWER", 0)
    return scenario


def unplugged(replay: Replay) -> Scenario:
    """The FPGA board's cables come off with the rails up."""
    scenario = _in_pulse(replay)
    scenario.set("FPGA_PLUGGED", 0)
    return scenario.switch_off(RAILS_STAY)


def reversed_input(replay: Replay) -> Scenario:
    """A plug of the wrong polarity goes in."""
    scenario = _struck(replay, 1e-3)
    scenario.set("INPUT", -1)
    return scenario


def shorted(replay: Replay) -> Scenario:
    """A short circuit behind the fuse"""
    scenario = _struck(replay, 1e-3)
    scenario.set("SHORT", 1)
    return scenario


SCENARIOS: dict[str, Callable[[Replay], Scenario]] = {
    make.__name__.replace("_", "-"): make for make in (
        cycle, empty, host_reset, enables_lost, vh_lost, input_cut,
        unconfigured, unpowered, unplugged, reversed_input, shorted)}
