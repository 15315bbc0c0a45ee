# SPDX-License-Identifier: GPL-2.0
"""What a head must do beyond keeping the ratings. Each rule yields faults."""
import re
from dataclasses import dataclass
from typing import Iterator

import numpy as np

from harness.board import TOP

from ..sensors import Range, Sensor, electrodes
from .deck import FPGA_PINS, HOST_PINS
from .ngspice import Results
from .replay import ENABLES, GATES, VERTICAL, Replay, level, states, times
from .scenarios import Scenario

Faults = Iterator[str]

PULSE_VOLTS, PULSE_SECONDS = 15, 10e-6
V_MIDDLE = {"1": (-0.05, 0.05), "2": (-0.05, 0.05), "3": (-0.2, 0.05),
            "4": (-0.2, 0.05)}
H_LOW = (-0.05, 0.05)
SUB_PRECISION = 0.1
LOGIC_LEVELS = {0: (-0.3, 0.8), 1: (2, 3.6)}
RAILS = dict(zip(ENABLES, ("VDD_5V", "VH", "VL", "VSUB")))


def _outside(what: str, volts: float, wanted: Range) -> Faults:
    if not wanted[0] <= volts <= wanted[1]:
        yield (f"{what} is {volts:.3f} V, outside {wanted[0]:g} to "
               f"{wanted[1]:g} V")


def _overlay_seconds(name: str) -> float:
    text = (TOP / "dt-bindings/overlays/head-timing.dtsi").read_text()
    return int(re.findall(rf"{name}\W+(\d+)", text)[0]) / 1e6


@dataclass
class Conditions:
    sensor: Sensor
    replay: Replay
    scenario: Scenario
    results: Results

    def faults(self) -> Faults:
        for rule in (self.pulses_end, self.vl_needs_vh, self.pads_are_readable,
                     self.input_is_fused):
            yield from rule()
        if self.scenario.orderly:
            yield from self.rails_arrive()
        if self.scenario.orderly and self.scenario.sensor_fitted:
            for rule in (self.v_levels, self.fast_swings, self.substrate):
                yield from rule()

    def pulses_end(self) -> Faults:
        volts = np.array([self.results.volts(net)
                          for net in electrodes(self.sensor)])
        pulsed = ((np.ptp(volts, axis=0) > PULSE_VOLTS)
                  | (volts.max(axis=0) > PULSE_VOLTS / 2))
        rests = np.append(self.results.time[~pulsed], self.scenario.end)
        around = np.flatnonzero(np.diff(np.append(
            np.flatnonzero(~pulsed), len(pulsed))) > 1)
        longest = np.diff(rests)[around].max(initial=0)
        if longest > PULSE_SECONDS:
            yield f"a V electrode stays high for {longest * 1e6:.0f} us"

    def vl_needs_vh(self) -> Faults:
        """The V driver's rule for power-up, held at all times"""
        if np.any((self.results.volts("VL") < self.sensor.vl_volts / 5)
                  & (self.results.volts("VH") < 15 / 5)):
            yield "VL is past a fifth of its voltage while VH is not"

    def pads_are_readable(self) -> Faults:
        """Probe reads them before any high voltage, and chips always do."""
        waves = self.scenario.waves
        for time in (*(time - 1e-4 for time in times(waves["EN_VH"], 1)),
                     self.scenario.struck_at + 1e-4):
            if not level(waves["DRIVE"], time) and level(
                    waves["FPGA_POWER"], time) * level(waves["FPGA_PLUGGED"],
                                                       time):
                for pin in FPGA_PINS:
                    yield from _outside(
                        f"the floating {pin}", self.results.at(pin, time),
                        LOGIC_LEVELS[int(waves[pin][0][1])])
            for pin in () if level(waves["HOST"], time) else HOST_PINS:
                yield from _outside(f"the floating {pin}",
                                    self.results.at(pin, time), (-0.3, 0.5))

    def input_is_fused(self) -> Faults:
        amperes = self.results.columns["i(vjack)"][-1]
        if abs(amperes) > 1:
            yield f"the input still carries {amperes:.1f} A"

    def rails_arrive(self) -> Faults:
        """Each is up, or down, in the time that the overlays give it."""
        waves = self.scenario.waves
        for enable, rail in RAILS.items():
            for time, on in waves[enable][1:]:
                full = self.results.at(rail, waves["DRIVE"][-1][0])
                volts = self.results.at(rail, time + _overlay_seconds(
                    "CCD_HEAD_RISE_US" if on else "rail-fall-us"))
                if abs(volts / full - on) > (0.01 if on else 0.1):
                    yield (f"{rail} is at {volts:.2f} V when it should be "
                           + ("up" if on else "down"))

    def v_levels(self) -> Faults:
        """At the end of each readout pulse, and of each rest"""
        waves = self.scenario.waves
        start, stop = (time for time, _ in waves["DRIVE"][1:])
        steps = [(time, state) for time, state in states(waves, VERTICAL)
                 if start <= time < stop]
        for (begun, state), (ended, _) in zip(steps, [*steps[1:], (stop, {})]):
            for net in electrodes(self.sensor):
                gate = f"XSG{net[1]}{net[2:] or 'A'}"
                volts = self.results.at(net, ended)
                if not state.get(gate, 1):
                    yield from _outside(f"{net}'s readout pulse", volts,
                                        self.sensor.readout)
                elif ended - begun > PULSE_SECONDS:
                    yield from _outside(
                        f"{net} at rest", volts, self.sensor.v_low
                        if state[f"XV{net[1]}"] else V_MIDDLE[net[1]])

    def fast_swings(self) -> Faults:
        last = self.replay.last_pixel
        for net in ("H1_5V", "H2_5V"):
            # The other clock's edges couple in, so take the flat parts.
            low, high = self._flats(net, last)
            yield from _outside(f"{net}'s swing", high - low,
                                self.sensor.h_swing)
            yield from _outside(f"{net}'s low level", low, H_LOW)
        volts = self.results.during("CCD_RG", last)
        yield from _outside("RG's swing", float(np.ptp(volts)),
                            self.sensor.rg_swing)
        if self.sensor.rg_above_vdd:
            yield from _outside("RG's top, above VDD,",
                                volts.max() - self.results.at("VH", last[1]),
                                self.sensor.rg_above_vdd)

    def _flats(self, net: str, span: tuple[float, float]) -> Range:
        low, high = np.percentile([self.results.at(net, time) for time
                                   in np.linspace(*span, 200)], (25, 75))
        return float(low), float(high)

    def substrate(self) -> Faults:
        waves = self.scenario.waves
        settled = self.results.at("SUB", waves["DRIVE"][-1][0])
        first = min(time for name in (*GATES, "XSUB")
                    for time in times(waves[name], 0))
        yield from _outside(
            "SUB, when the exposure begins,", self.results.at("SUB", first),
            (round(settled - SUB_PRECISION, 2),
             round(settled + SUB_PRECISION, 2)))
        for begun, ended in zip(times(waves["XSUB"], 0),
                                times(waves["XSUB"][1:], 1)):
            yield from _outside(
                "SUB's pulse", self.results.at("SUB", ended)
                - self.results.at("SUB", begun), self.sensor.sub_swing)
