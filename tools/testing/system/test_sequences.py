# SPDX-License-Identifier: GPL-2.0
"""Seeded random calls on both nodes. After each, everything must agree."""
import errno
import random
from fractions import Fraction

import numpy
import pytest

from harness.script import (ALTERNATE, ANY, BOTTOM, BOTTOM_FIRST, EIGHT_BIT,
                            INTERLACED, LATENCY_NS, NONE, TOP, TOP_FIRST,
                            Script)
from harness.sensors import BLACK_ROWS, ICX076, ICX406, Scene, modes

TRY, ACTIVE = 0, 1
Y12 = 0x2013
BAYER_CODES = {(0, 0): 0x3012, (1, 0): 0x3011, (0, 1): 0x3010, (1, 1): 0x3008}
BAYER_FOURCCS = {(0, 0): ("RG16", "RG12", "RGGB"),
                 (1, 0): ("GR16", "BA12", "GRBG"),
                 (0, 1): ("GB16", "GB12", "GBRG"),
                 (1, 1): ("BYR2", "BG12", "BA81")}
BINNINGS = [(1, 1), (1, 2), (1, 4), (2, 2)]
CONTROLS = ("readout_mode", "binning", "colour_tile", "exposure", "gain",
            "exposure_time_absolute", "analogue_gain", "vertical_blanking",
            "horizontal_blanking", "pixel_rate", "field_order")
FORMAT = ("fourcc", "width", "height", "field", "stride", "size")


def random_call(chance, sensor):
    """A command, and whether it only tries."""
    heights = [mode.lines for mode in modes(sensor)]
    size = chance.choice([
        (sensor.width, chance.choice(heights)),
        (sensor.width // 2, sensor.height // 2), (64, 32),
        (chance.randrange(3000), chance.randrange(sensor.height // 4))])
    field = chance.choice([ANY, ANY, NONE, INTERLACED, ALTERNATE])
    fourcc = chance.choice(["Y16_", "GREY", "XXXX", *(
        ("RG16", "RGGB", "BA12") if sensor.bayer else ("CMYG", "CMYS"))])
    code = chance.choice([Y12, 0, *BAYER_CODES.values()])
    rect = (chance.randrange(sensor.all_columns),
            chance.randrange(sensor.all_rows),
            *chance.choice([(64, 32), (chance.randrange(400),
                                       chance.randrange(200))]),
            chance.choice([0, 0, 1, 2]))
    interval = chance.choice([(0, 0), (1, 25), (1001, 30000),
                              (1, chance.randint(12, 200))])
    values = {"readout_mode": modes(sensor)[-1].readout, "binning": 3,
              "exposure": 60, "exposure_time_absolute": 50, "gain": 200,
              "analogue_gain": 200, "vertical_blanking": 300}
    controls = [f"{name}={chance.randint(0, values[name])}" for name
                in chance.sample(list(values), chance.randint(1, 3))]
    return chance.choice([
        (("format", fourcc, *size, field), False),
        (("try_format", fourcc, *size, field), True),
        (("pad_format", ACTIVE, code, *size, field), False),
        (("pad_format", TRY, code, *size, field), True),
        (("crop", *rect), False), (("pad_crop", ACTIVE, *rect), False),
        (("pad_crop", TRY, *rect), True),
        (("interval", *interval), False),
        (("set", *controls), False), (("pad_set", *controls), False),
        (("try_set", *controls), True)])


class State:
    """All that both nodes say."""

    def __init__(self, script):
        self.format, self.crop, self.interval, self.listed = map(
            script, ("format", "crop", "interval", "list"))
        self.pad_format = script("pad_format", ACTIVE)
        self.pad_crop = script("pad_crop", ACTIVE)
        self.controls = {name: script("get", name) for name in CONTROLS}

    def __getitem__(self, name):
        return self.controls[name].value

    @property
    def layout(self):
        return ([getattr(self.format, name) for name in FORMAT],
                self.crop.rect, self["readout_mode"], self["binning"])

    @property
    def everything(self):
        return (self.layout, self.interval.interval, self.listed.formats,
                [self[name] for name in CONTROLS])

    def scan(self, sensor):
        return next(mode.scan for mode in modes(sensor)
                    if mode.readout == self["readout_mode"])


def check_layout(sensor, state):
    pix, pad, rect = state.format, state.pad_format, state.crop.rect
    scan, (columns, rows) = state.scan(sensor), BINNINGS[state["binning"]]
    merged = columns > 1 or (rows > 1 and not sensor.bayer)
    step = 8 if scan == "sparse" else 1
    across, down = rect[0] - sensor.black_columns, rect[1] - BLACK_ROWS
    phase = across % 2, down // step % 2

    assert state.pad_crop.rect == rect
    assert (pad.width, pad.height) == (pix.width, pix.height)
    assert pix.width * columns == rect[2]
    assert (pix.height * rows * step * (2 if pix.field == ALTERNATE else 1)
            == rect[3])
    assert pix.stride == pix.width * (1 if pix.fourcc in EIGHT_BIT else 2)
    assert pix.size == pix.stride * pix.height

    if merged or step > 1:
        assert pix.field == pad.field == NONE and state["field_order"] == 0
    else:
        assert state["field_order"] == 1 + down % 2
        assert pad.field in (ALTERNATE, (TOP_FIRST, BOTTOM_FIRST)[down % 2])
        assert pix.field == pad.field or (pix.field, pad.field) == (
            INTERLACED, TOP_FIRST)

    fourccs = ["Y16 "] + ["GREY"] * (not sensor.bayer)
    if not merged:
        fourccs += (BAYER_FOURCCS[phase] if sensor.bayer
                    else ["CMYS" if scan == "field" else "CMYG"])
    assert pix.fourcc in fourccs and pix.fourcc in state.listed.formats
    assert pad.code == (BAYER_CODES[phase] if sensor.bayer and not merged
                        else Y12)
    assert numpy.any(state["colour_tile"]) != merged
    assert all(size.startswith(f"{sensor.width // columns}x")
               for size in state.listed.formats["Y16 "])


def check_times(state):
    assert state["gain"] == state["analogue_gain"]
    for name in ("exposure", "vertical_blanking", "horizontal_blanking"):
        control = state.controls[name]
        assert control.minimum <= control.value <= control.maximum

    line = ((state.format.width + state["horizontal_blanking"])
            / state["pixel_rate"])
    assert state["exposure"] * line == pytest.approx(
        state["exposure_time_absolute"] / 1e4, abs=max(line, 1e-4))
    lines = state.format.height + state["vertical_blanking"]
    period = Fraction(*state.interval.interval)
    assert period >= (lines - 1) * line
    if 2 * state["exposure"] + 4 < lines:
        assert period <= (lines + 2) * line
    return line


def check_frames(scene, state, line, frames):
    pix = state.format
    for frame in frames:
        assert frame.used == pix.size
        assert frame.field in ((TOP, BOTTOM) if pix.field == ALTERNATE
                               else (pix.field,))
        assert frame.meta["gain"] == state["gain"]
        assert frame.meta["exposure_ns"] / 1e9 == pytest.approx(
            state["exposure"] * line, abs=line / 4)
        scene.check(frame, state.scan(scene.sensor), state.crop.rect,
                    BINNINGS[state["binning"]])
    if frames[-1].sequence and pix.field != ALTERNATE:
        assert frames[1].time - frames[0].time == pytest.approx(
            float(Fraction(*state.interval.interval)) * 1e9, abs=LATENCY_NS)


@pytest.mark.parametrize("sensor, seed, steps, frames", [
    (ICX076, 1, 40, 1), (ICX406, 2, 400, 0),
    *(pytest.param(*case, marks=pytest.mark.slow) for case in (
        (ICX076, 3, 200, 2), (ICX406, 4, 40, 1)))],
    ids=lambda value: getattr(value, "name", None))
def test_random_sequence(tmp_path, sensor, seed, steps, frames):
    chance, scene = random.Random(seed), Scene(tmp_path, sensor)
    script = Script()
    script("pad /dev/v4l-subdev0")
    script.set(exposure=30)
    before, history, buffers = State(script), [], False
    for _ in range(steps):
        words, tries = random_call(chance, sensor)
        if chance.random() < 0.25:
            buffers = not buffers and chance.random() < 0.6
            script("buffers", int(buffers))
        tried = (script("try_format", *words[1:]) if words[0] == "format"
                 else None)
        call, state, taken = script(*words, fails=None), State(script), []
        if frames and not tries:
            taken = script.capture(frames)
            script("buffers", int(buffers))
        history.append((call, tries, tried, buffers, state, taken))
    script.run(tmp_path, *scene.options, sensor=sensor.name, events=False,
               timeout=1500)

    for call, tries, tried, buffers, state, taken in history:
        print(call)
        assert call.errno in (0, errno.ERANGE, errno.EBUSY * buffers)
        # Of several controls, those before the one refused may have been set.
        if tries or (call.errno and "=" not in call.line):
            assert state.everything == before.everything
        if buffers:
            assert state.layout == before.layout
        if tried and not call.errno:
            assert all(getattr(tried, name) == getattr(call, name)
                       == getattr(state.format, name) for name in FORMAT)
        if not tries and not call.errno and "rect" in call.answer:
            assert call.rect == state.crop.rect
        if "interval" in call.answer and not call.errno:
            assert call.interval == state.interval.interval
        check_layout(sensor, state)
        line = check_times(state)
        if taken:
            check_frames(scene, state, line, taken)
        before = state
