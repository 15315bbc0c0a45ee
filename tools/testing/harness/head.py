# SPDX-License-Identifier: GPL-2.0
"""Drives the pins of the head's models on the host, without a boot.

The sequences here follow the datasheets and share nothing with the driver.
Each method adds to a script, and Head.run() plays it.
"""
import math
import subprocess
from functools import cache as once
from pathlib import Path
from typing import Mapping, Optional, Sequence

import numpy

from runner import cache

from .sensors import Sensor

MODEL = cache.VBOARD / "model"
SOURCES = ("head", "ccd", "h-register", "photo", "optics", "filters", "afe",
           "afe-ad9945", "afe-ad9826", "sampling", "switching", "volts",
           "judge", "v-register", "datasheet", "noise", "report", "settings")

# As in model/pins.h
XV, XSG, XSG1, XSG3 = 0x0f, 0xf0, 0x30, 0xc0
XSUB, CLPOB, PBLK, SL, SCK, SDATA, AMP_LOW = (1 << n for n in range(8, 15))
LISTENS = 1 << 20
LOGIC, VH, VL, VSUB = 1, 2, 4, 8
PULLED = XV | XSG | XSUB | CLPOB | SL
# The V driver's channels at M after each step of a shift
WELLS = (0b0111, 0b0110, 0b1110, 0b1100, 0b1101, 0b1001, 0b1011, 0b0011)
# The ICX424AL has V2 on the first, V3 on the third and V1 on the fourth.
THREE_PHASE_WELLS = (0b1001, 0b1000, 0b1100, 0b0100, 0b0101, 0b0001)

FAST_PINS = ("h1", "h2", "rg", "shp", "shd", "dataclk")
# Where in a pixel each rises and falls, in 32nds
Waves = Mapping[str, tuple[int, int]]
LOW, HIGH = (0, 0), (0, 32)
AD9945_WAVES = {"h1": (0, 16), "h2": (16, 32), "rg": (0, 8), "shp": (14, 10),
                "shd": (30, 26), "dataclk": (0, 16)}
AD9826_WAVES = {**AD9945_WAVES, "rg": (0, 6), "shp": (8, 14),
                "shd": (20, 30), "dataclk": (24, 8)}
PARKED = {**dict.fromkeys(FAST_PINS, LOW), "shp": HIGH, "shd": HIGH}
STILL, STANDING, RUNNING = range(3)

DUMMY_COLUMNS = {"icx076ak": 14, "icx096ake": 16, "icx258ak": 22,
                 "icx429akl": 22, "icx406aqf": 28, "icx259al": 22,
                 "icx285al": 20, "icx424al": 16}
DUMMY_ROWS = {"icx406aqf": 1, "icx285al": 3, "icx424al": 5}
VL_VOLTS = {"icx076ak": 8, "icx096ake": 7.5, "icx258ak": 7, "icx429akl": 8.75,
            "icx406aqf": 7.5, "icx259al": 7, "icx285al": 7, "icx424al": 7.5}
CLAMP_LEVEL = 128
AD9826_OFFSET = 50


@once
def program() -> Path:
    sources = [cache.VBOARD.parent / "models/head-bench.c",
               *(MODEL / f"{name}.c" for name in SOURCES)]

    def build(step: cache.Step) -> None:
        step.run("cc", "-O2", "-ftree-vectorize", "-fno-math-errno",
                 "-fno-trapping-math", "-Wall", "-Wextra", "-Werror",
                 f"-I{MODEL}", "-o", "head-bench", *sources, "-lm")

    return cache.cached("head-bench", "building the head's bench",
                        [*sources, *sorted(MODEL.glob("*.h"))],
                        build) / "head-bench"


class Head:
    """A scene of 1 fills 90% of a photosite in the default exposure."""

    def __init__(self, folder: Path, sensor: Sensor, scene: object = 0,
                 divider: int = 1, waves: Optional[Waves] = None,
                 afe: str = "ad9945", first_clock: int = 0,
                 **settings: float) -> None:
        self.sensor, self.divider, self.afe = sensor, divider, afe
        self.scene = numpy.broadcast_to(numpy.asarray(scene, "f4"),
                                        (sensor.height, sensor.width))
        self.scene.tofile(folder / "scene")
        self.script: list[str] = []
        self.clock = self.words = self.sub_ended = 0
        self.exposure = self.gain = 0.0
        self.levels = PULLED
        self.step_ns, self.readout_ns, self.sub_ns = 900, 3900, 1800
        self.wells: Sequence[int] = WELLS
        # After which step of a shift to pulse which gates
        self.halt, self.gates = (3, XSG3) if sensor.bayer else (1, XSG)
        if sensor.name == "icx285al":
            self.halt, self.gates = 7, XSG1
            self.readout_ns, self.sub_ns = 4400, 2200
        elif sensor.name == "icx424al":
            self.wells, self.halt = THREE_PHASE_WELLS, 5
        self.last_step_clocks: Optional[int] = None
        self.output = numpy.zeros(0)
        self.breaches = ""

        settings.setdefault("vsub_volts", 9 * (sensor.name == "icx076ak"))
        self.rail_order = [LOGIC, *[VSUB] * bool(settings["vsub_volts"]),
                           VH, VL]
        self.rails = 0
        self.set(**{"sensor": sensor.name, "afe": afe, "pixel_hz": sensor.hz,
                    "scene": folder / "scene", "vh_volts": 15,
                    "vl_volts": VL_VOLTS[sensor.name], "glow_mv_per_s": 0,
                    **settings})
        self.do("start", 32, first_clock)

        usual = dict(AD9826_WAVES if afe == "ad9826" else AD9945_WAVES)
        if sensor.name == "icx096ake":
            usual["rg"] = (0, 6)
        self.waves = {**usual, **(waves or {})}
        self.pattern(STILL, PARKED)
        self.pattern(STANDING, {**self.waves, "h1": HIGH, "h2": LOW})
        self.pattern(RUNNING, self.waves)

    def do(self, *words: object) -> None:
        self.script.append(" ".join(map(str, words)))

    def set(self, **settings: object) -> None:
        for name, value in settings.items():
            self.do("set", f"{name}={value}")

    def pattern(self, number: int, waves: Waves) -> None:
        def word(rise: int, fall: int, clock: int) -> int:
            parts = ((32 * clock + bit) / self.divider for bit in range(32))
            return sum((rise <= at < fall if rise <= fall
                        else not fall <= at < rise) << bit
                       for bit, at in enumerate(parts))

        self.do("pattern", number, self.divider,
                *(word(*waves[pin], clock) for clock in range(self.divider)
                  for pin in FAST_PINS))

    def pins(self, high: int = 0, low: int = 0) -> None:
        self.levels = (self.levels | high) & ~low
        self.do("pins", self.levels)

    def play(self, pattern: int, clocks: int, record: bool = False) -> int:
        """Returns where the record begins in the output."""
        self.do("record" if record else "play", pattern, clocks)
        self.clock += clocks
        self.words += clocks * record
        return self.words - clocks

    def ask(self, *words: object) -> int:
        self.do(*words)
        self.words += 1
        return self.words - 1

    def clocks(self, ns: float) -> int:
        return math.ceil(ns * self.sensor.hz / 1e9)

    def wait(self, ns: float, pattern: int = STANDING) -> None:
        self.play(pattern, self.clocks(ns))

    def switch(self, *rails: int, gap_ns: float = 1e6) -> None:
        """Turns each rail on if it is off, and off if it is on."""
        for rail in rails:
            self.rails ^= rail
            self.do("rails", self.rails)
            self.wait(gap_ns, STILL)

    def send(self, bits: Sequence[int], listens_from: int = 16) -> list[int]:
        """One serial word. Returns where the answer to each bit is."""
        answers = []
        for index, bit in enumerate(bits):
            self.pins(SDATA * bit | LISTENS * (index >= listens_from),
                      SL | SCK | SDATA * (not bit))
            self.play(STANDING, 1)
            self.pins(SCK)
            answers.append(self.ask("answer"))
            self.play(STANDING, 1)
        self.pins(SL, SCK | LISTENS)
        return answers

    def write(self, address: int, value: int) -> None:
        if self.afe == "ad9826":
            self.send([int(bit) for bit in f"{address << 12 | value:016b}"])
        else:
            self.send([(value << 4 | address) >> bit & 1 for bit in range(16)])

    def start(self, settle_ns: float = 140e6) -> "Head":
        """Power, the front end at its least gain, and empty registers."""
        self.switch(*self.rail_order)
        self.wait(settle_ns * (VSUB in self.rail_order), STILL)
        self.pins(low=self.wells[-1])
        if self.afe == "ad9826":
            self.write(0, 0x058)
            self.write(5, AD9826_OFFSET)
            self.gain = 65536 / 2000
        else:
            self.write(0xd, 0x838)
            self.gain = 10 ** (-0.7 / 20) * 4096 / 1000
        self.sweep()
        return self

    def stop(self) -> None:
        self.wait(20000, STILL)
        self.pins(XV)
        self.switch(*reversed(self.rail_order))

    def pulse(self, pins: int, ns: float) -> None:
        self.pins(low=pins)
        self.wait(ns)
        self.pins(pins)

    def sub(self) -> None:
        self.pulse(XSUB, self.sub_ns)
        self.sub_ended = self.clock

    def shift(self, pattern: int = STANDING, halt: int = 0,
              gates: int = 0) -> None:
        for step, wells in enumerate(self.wells, 1):
            self.pins(XV & ~wells, wells)
            last = step == len(self.wells)
            self.play(pattern, last and self.last_step_clocks
                      or self.clocks(self.step_ns))
            if step == halt:
                self.pulse(gates, self.readout_ns)
                self.exposure = (self.clock - self.sub_ended) / self.sensor.hz
                self.wait(self.step_ns)

    def line(self, clamp: range = range(0)) -> int:
        """Empties the H register, with CLPOB low for those pixels."""
        pixels = DUMMY_COLUMNS[self.sensor.name] + self.sensor.all_columns + 12
        self.play(STANDING, -self.clock % self.divider)
        self.pins(PBLK)
        began = self.play(RUNNING, clamp.start * self.divider, True)
        self.pins(low=CLPOB * bool(clamp))
        self.play(RUNNING, len(clamp) * self.divider, True)
        self.pins(CLPOB)
        self.play(RUNNING, (pixels - clamp.stop) * self.divider, True)
        self.pins(low=PBLK)
        return began

    def stages(self, rows: int) -> int:
        return rows if self.sensor.progressive else rows // 2

    def sweep(self) -> None:
        dummy = DUMMY_ROWS.get(self.sensor.name, 0)
        for _ in range(self.stages(self.sensor.all_rows + dummy) + 2):
            self.shift()
        self.line()

    def settle_clamp(self, pixels: int = 12000) -> None:
        for _ in range(pixels // 300):
            self.line(range(40, 340))

    def rest(self, seconds: float, leap: bool = True,
             subs: bool = False) -> int:
        """Lines with no shift. Returns where to find whether it leapt."""
        def resting_line() -> None:
            if subs:
                self.sub()
            self.play(STANDING, period - subs * self.clocks(self.sub_ns))

        period = self.sensor.line * self.divider
        lines = round(seconds * self.sensor.hz / period) - 2
        resting_line()
        self.do("mark")
        resting_line()
        leapt = self.ask("leap", period, lines * leap)
        self.clock += lines * period * leap
        self.sub_ended += lines * period * (leap and subs)
        for _ in range(lines * (not leap)):
            resting_line()
        return leapt

    def read(self, lines: int = 0, clamp: range = range(0),
             pattern: int = STANDING, black_rows: bool = False) -> list[int]:
        """One field: all rows, rows in pairs, or a still camera's odd ones."""
        sensor = self.sensor
        self.shift(halt=self.halt, gates=self.gates)
        found = []
        # A progressive sensor's readout shift has brought no row out yet.
        black = (self.stages(sensor.black_rows) + sensor.progressive
                 + DUMMY_ROWS.get(sensor.name, 0))
        for _ in range(black + (lines or self.stages(sensor.height))):
            found.append(self.line(clamp))
            self.shift(pattern)
        return found if black_rows else found[black:]

    def expose(self, lines: int = 0, pattern: int = STANDING) -> list[int]:
        """A field of about the default exposure, with black settled."""
        self.settle_clamp()
        self.sub()
        self.rest(0.9 * self.sensor.default_seconds)
        self.line()
        return self.read(lines, pattern=pattern)

    def run(self) -> str:
        """Plays the script, and returns the breaches."""
        done = subprocess.run([program()], capture_output=True, timeout=120,
                              input="\n".join(self.script + [""]).encode())
        self.breaches = done.stderr.decode()
        assert done.returncode == 0, self.breaches
        self.output = numpy.frombuffer(done.stdout, "<u2")
        assert len(self.output) == self.words
        return self.breaches

    def codes(self, lines: Sequence[int]) -> numpy.ndarray:
        """The effective columns of lines that have been read."""
        first = DUMMY_COLUMNS[self.sensor.name] + self.sensor.black_columns
        pixels = first + numpy.arange(self.sensor.width)
        ends = (numpy.array(lines)[:, None] + (pixels + 1) * self.divider - 1)
        if self.afe == "ad9945":
            return self.output[ends + 10 * self.divider] / 16
        high = ends + 3 * self.divider
        return (self.output[high]
                + self.output[high + self.divider // 2] / 256)

    def millivolts(self, lines: Sequence[int]) -> numpy.ndarray:
        if self.afe == "ad9826":
            return self.codes(lines) / self.gain - 1.2 * AD9826_OFFSET
        return (self.codes(lines) - CLAMP_LEVEL) / self.gain

    def picture(self, lines: Sequence[int]) -> numpy.ndarray:
        """Runs, allows no breach, and gives those lines in millivolts."""
        assert not self.run(), self.breaches
        return self.millivolts(lines)

    def expected(self, lines: int = 0) -> numpy.ndarray:
        """What the last read() should have given, in millivolts"""
        well = self.sensor.well_mv
        charge = numpy.minimum(well, self.scene.astype(float) * (
            0.9 * well * self.exposure / self.sensor.default_seconds))
        if not self.sensor.progressive:
            charge = charge[1::2] + (0 if self.sensor.bayer else charge[::2])
        return charge[:lines or None]

    def check_exact(self, lines: Sequence[int]) -> None:
        error = (self.picture(lines) - self.expected(len(lines))) * self.gain
        wrong = (abs(error) > 0.52).sum()
        assert not wrong, f"{wrong} wrong samples, by up to {abs(error).max()}"


def speckle(sensor: Sensor) -> numpy.ndarray:
    return numpy.random.default_rng(1).random((sensor.height, sensor.width))
