# SPDX-License-Identifier: GPL-2.0
"""The driver's rails and pins, from the virtual board, without repeats.

Every edge that is kept stays at its time. Between them the pins rest.
"""
import tempfile
from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Iterator

from harness.board import boot
from harness.vcd import read_vcd

from ..sensors import Sensor

# The seconds at which a signal takes each level, from its first at 0
Wave = list[tuple[float, float]]
Waves = dict[str, Wave]
Span = tuple[float, float]

HEAD_TIMING = '#include "overlays/head-timing.dtsi"'
# In the order of the bits of the board's "rails" event
ENABLES = ("EN_VDD", "EN_VH", "EN_VL", "EN_VSUB")
GATES = ("XSG1A", "XSG1B", "XSG3A", "XSG3B")
VERTICAL = ("XV1", "XV2", "XV3", "XV4", *GATES, "XSUB")
HORIZONTAL = ("H1", "H2", "RG")
SAMPLING = ("SHP", "SHD", "DATACLK")
SERIAL = ("AFE_SL", "AFE_SCK", "AFE_SDATA")
# The head's clamp on RG, where there is one, needs many pulses to settle.
PIXELS, CLAMPED_PIXELS = 6, 36
KEPT_OF_A_KIND = 2
LEAD_IN, TAIL = 0.01, 0.4


def level(wave: Wave, time: float) -> float:
    return wave[bisect_right(wave, (time, 9)) - 1][1]


def times(wave: Wave, wanted: float) -> list[float]:
    return [time for time, found in wave[1:] if found == wanted]


def within(wave: Wave, span: Span) -> Wave:
    return wave[bisect_right(wave, (span[0], -9)):
                bisect_right(wave, (span[1], 9))]


def states(waves: Waves,
           names: Iterable[str]) -> Iterator[tuple[float, dict[str, float]]]:
    now = {name: waves[name][0][1] for name in names}
    edges = sorted((time, name, found) for name in now
                   for time, found in waves[name])
    for index, (time, name, found) in enumerate(edges, 1):
        now[name] = found
        if index == len(edges) or edges[index][0] != time:
            yield time, dict(now)


def _loops(waves: Waves, names: Iterable[str],
           start: float) -> Iterator[tuple[Span, tuple[object, ...]]]:
    """Each time that the pins leave their state at start, and come back"""
    rest = {name: level(waves[name], start) for name in names}
    steps: list[tuple[float, dict[str, float]]] = []
    for time, state in states(waves, rest):
        if time > start and state != rest:
            steps.append((time, state))
        elif steps:
            yield (steps[0][0], time), (
                round((time - steps[0][0]) * 1e6),
                *(tuple(step.values()) for _, step in steps))
            steps = []


@dataclass
class Replay:
    """One power cycle with a frame in it"""
    waves: Waves
    # One of each, to repeat for as long as the FPGA runs
    readout: Span
    shutter: Span
    pixel: Span
    # The end of a run of pixels, by which their levels have settled
    last_pixel: Span

    @property
    def end(self) -> float:
        return self.waves["EN_VDD"][-1][0] + TAIL


def _thinned(waves: Waves, count: int) -> Replay:
    start, stop = (time for time, _ in waves["DRIVE"][1:])
    # The pins have their first levels by then.
    start += 1e-6
    seen: Counter[tuple[object, ...]] = Counter()
    shifts = []
    for span, kind in _loops(waves, VERTICAL, start):
        seen[kind] += 1
        if seen[kind] <= KEPT_OF_A_KIND and span[1] < stop:
            shifts.append(span)

    first = next(time for time in times(waves["H1"], 0) if time > start)
    pixels = [span for span, _ in _loops(waves, HORIZONTAL + SAMPLING,
                                         first - 1e-9)]
    word = next(_loops(waves, ["AFE_SL"], start))[0]
    kept = {**dict.fromkeys(VERTICAL, shifts), **dict.fromkeys(SERIAL, [word]),
            **dict.fromkeys(HORIZONTAL, pixels[:count]),
            **dict.fromkeys(SAMPLING, pixels[:2])}

    def first_with(name: str) -> Span:
        return next(span for span in shifts if within(waves[name], span))

    thin = {name: waves[name] for name in (*ENABLES, "DRIVE")}
    for name in waves.keys() - thin.keys():
        resting = first - 1e-9 if name in HORIZONTAL + SAMPLING else start
        thin[name] = [waves[name][0],
                      (waves["DRIVE"][1][0], level(waves[name], resting)),
                      *(edge for span in kept.get(name, ())
                        for edge in within(waves[name], span))]
    return Replay(thin, first_with("XSG1A"), first_with("XSUB"), pixels[0],
                  (pixels[count - 2][0], pixels[count - 1][0]))


def record(sensor: Sensor, timing: str = HEAD_TIMING) -> Replay:
    count = CLAMPED_PIXELS if sensor.rg_above_vdd else PIXELS
    with tempfile.TemporaryDirectory() as name:
        vcd = Path(name) / "pins.vcd"
        run = boot(Path(name), "sleep 2; v4l2-ctl -c exposure=5 --stream-mmap "
                   "--stream-count=1; sleep 2", "--image", "small", "--afe",
                   "ad9826", "--vcd", vcd, sensor=sensor.name, dts=timing,
                   settings={"vcd_fast": 1, "vcd_h1_edges": 4 * count})
        waves: Waves = {name: [(time / 1e9, found) for time, found in edges]
                        for name, edges in read_vcd(vcd).items()}
        rails, drive = ([(clock / sensor.pixel_hz, value)
                         for clock, value in run.values(event)]
                        for event in ("rails", "drive"))
    del waves["H_CLOCKING"]
    waves["DRIVE"] = [(0, 0), *drive]
    for bit, enable in enumerate(ENABLES):
        wave = waves[enable] = [(0, 0)]
        for time, mask in rails:
            if mask >> bit & 1 != wave[-1][1]:
                wave.append((time, mask >> bit & 1))

    # Probe's power cycle comes first.
    begin = times(waves["EN_VDD"], 1)[-1] - LEAD_IN
    return _thinned({
        name: [(0, level(wave, begin)),
               *((time - begin, found) for time, found in wave
                 if time > begin)] for name, wave in waves.items()}, count)
