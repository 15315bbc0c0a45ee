# SPDX-License-Identifier: GPL-2.0
"""Every sensor and mode, on both buses, to the sample and the clock."""
import errno
from fractions import Fraction

import numpy
import pytest

from harness.script import (ALTERNATE, ANY, BOTTOM, LATENCY_NS, NONE, TOP,
                            TOP_FIRST, Script)
from harness.sensors import ICX076, ICX096, ICX406, SENSORS, Scene, modes

FOURCC = {"field": "CMYS", "frame": "CMYG"}
R, G, B, CY, MG, YE = 1, 2, 4, 8, 16, 32
TILES = {"CMYG": [[CY, YE], [G, MG], [CY, YE], [MG, G]],
         "CMYS": [[G | CY, MG | YE], [G | CY, MG | YE],
                  [MG | CY, G | YE], [MG | CY, G | YE]],
         "RG16": [[R, G], [G, B], [R, G], [G, B]]}


def name(sensor):
    return sensor.name


def pulses_by_stream(run):
    """The clocks at which readout pulses ended, for each stream."""
    ends = run.events("gates", 0)
    return [[end for end in ends if start < end < stop] for start, stop
            in zip(run.events("run", 1), run.events("run", 0))]


@pytest.mark.parametrize("sensor, bus", [
    pytest.param(sensor, bus, id=f"{sensor.name}-{bus}",
                 marks=[pytest.mark.slow] * (bus == "i2c" and sensor.bayer))
    for sensor in SENSORS for bus in ("spi", "i2c")])
def test_every_mode(tmp_path, sensor, bus):
    scene, script, cases = Scene(tmp_path, sensor), Script(), []
    for mode in modes(sensor):
        fourcc = "RG16" if sensor.bayer else FOURCC[mode.scan]
        script("format", fourcc, sensor.width, mode.lines, ANY)
        cases.append((mode, fourcc, script("interval", mode.clocks, sensor.hz),
                      script("get readout_mode"), script("get colour_tile"),
                      script("crop"),
                      script.capture(2 if sensor.bayer else 4)))
    run = script.run(tmp_path, *scene.options, "--bus", bus,
                     sensor=sensor.name, settings={"secure_memory": 1})

    for case, pulses in zip(cases, pulses_by_stream(run), strict=True):
        mode, fourcc, interval, menu, tile, crop, frames = case
        fields = 1 if mode.scan == "sparse" else 2
        assert menu.value == mode.readout
        assert tile.value == TILES[fourcc]
        assert Fraction(*interval.interval) == Fraction(mode.clocks, sensor.hz)
        assert {later - earlier for earlier, later
                in zip(pulses, pulses[fields:])} == {mode.clocks}

        # The AF bands lie within one pair of lines of the middle.
        left, top, width, height = crop.rect
        assert height == mode.lines * (8 if mode.scan == "sparse" else 1)
        assert abs(top - 12 + height / 2 - sensor.height / 2) < 16

        for number, frame in enumerate(frames):
            assert frame.sequence == number
            assert frame.field == (NONE if fields == 1 else TOP_FIRST)
            assert frame.layout.fourcc == fourcc
            assert frame.used == 2 * sensor.width * mode.lines
            scene.check(frame, mode.scan, crop.rect)
        assert numpy.diff([frame.time for frame in frames]) == pytest.approx(
            mode.clocks / sensor.hz * 1e9, abs=LATENCY_NS)


def test_timestamps_keep_the_rate(tmp_path):
    script = Script()
    frames = script.capture(32, save=False)
    script.run(tmp_path, sensor=ICX076.name)
    assert frames[31].time - frames[0].time == pytest.approx(
        31 * 1001e9 / 30000, rel=1e-4)


@pytest.mark.parametrize("sensor", [ICX076, ICX096], ids=name)
def test_single_fields_and_unpadded_rows(tmp_path, sensor):
    scene, script, cases = Scene(tmp_path, sensor), Script(), []
    for mode in modes(sensor):
        script.set(readout_mode=mode.readout)
        for fourcc, size in (("Y16_", 2), ("GREY", 1)):
            for field in (ALTERNATE, ANY):
                script("format", fourcc, sensor.width, sensor.height, field)
                cases.append((mode, size, field, script.capture(4)))
    script("format GREY", sensor.width, sensor.height, ANY, sensor.width + 2)
    padded, = script.capture()
    script.run(tmp_path, *scene.options, sensor=sensor.name)

    for mode, size, field, frames in cases:
        assert frames[0].layout.stride == size * sensor.width
        order = [(frame.sequence, frame.field) for frame in frames]
        assert order == ([(0, TOP), (0, BOTTOM), (1, TOP), (1, BOTTOM)]
                         if field == ALTERNATE
                         else [(n, TOP_FIRST) for n in range(4)])
        for frame in frames:
            scene.check(frame, mode.scan)
    assert padded.layout.stride == sensor.width + 2
    scene.check(padded, "frame")


def test_bayer_depths(tmp_path):
    scene, script, frames = Scene(tmp_path, ICX406), Script(), {}
    for fourcc in ("RGGB", "RG12", "RG16", "Y16_"):
        script("format", fourcc, 2312, 215, ANY)
        frames[fourcc], = script.capture()
    script("format RG16 2312 1720", ALTERNATE)
    fields = script.capture(2)
    script.run(tmp_path, *scene.options, sensor=ICX406.name)

    for fourcc, frame in frames.items():
        assert frame.layout.fourcc == fourcc.replace("_", " ")
        assert frame.layout.aspect == [8, 1]
        scene.check(frame, "sparse")
    for field in fields:
        scene.check(field)


def test_menu_and_format_agree(tmp_path):
    script = Script()
    script("interval 7 25")
    script.set(readout_mode=3)
    pal_af2, pal_rate = script("format"), script("interval")
    script("format RG16 2312 97", ANY)
    af1 = script("get readout_mode")
    nonsense = script("format XXXX 0 4294967295 99 7")

    script("buffers 1")
    script.set(readout_mode=1, fails=errno.EBUSY)
    script.set(binning=1, fails=errno.EBUSY)
    script("format RG16 2312 215", ANY, fails=errno.EBUSY)
    script("crop 16 12 100 100", fails=errno.EBUSY)
    script("shell v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-fmt "
           "width=2312,height=35", fails=errno.ECHILD)
    script("close")
    script.open()
    script("shell v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-fmt "
           "width=2312,height=35")
    by_subdev = script("format"), script("get readout_mode")
    script.run(tmp_path, sensor=ICX406.name)

    assert (pal_af2.height, pal_rate.interval) == (46, [1, 100])
    assert af1.value == 2
    assert (nonsense.fourcc, nonsense.height) == ("RG16", 1720)
    assert (by_subdev[0].height, by_subdev[1].value) == (35, 3)


def test_sizes_and_intervals_are_listed(tmp_path):
    script = Script()
    listed = script("shell v4l2-ctl --list-formats-ext")
    script.run(tmp_path, sensor=ICX406.name)

    formats = listed.output.split("]: '")[1:]
    assert [text[:4] for text in formats] == ["RG16", "RG12", "RGGB", "Y16 "]
    for text in formats:
        sizes = dict(part.split("\n", 1)
                     for part in text.split("Size: Discrete ")[1:])
        for mode in modes(ICX406):
            assert (f"({ICX406.hz / mode.clocks:.3f} fps)"
                    in sizes[f"2312x{mode.lines}"])
