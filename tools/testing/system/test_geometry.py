# SPDX-License-Identifier: GPL-2.0
"""Crop and binning."""
import random
from fractions import Fraction

import numpy
import pytest

from harness.script import (ALTERNATE, ANY, BOTTOM, BOTTOM_FIRST, LATENCY_NS,
                            NONE, TOP, TOP_FIRST, Script)
from harness.sensors import ICX076, ICX406, SENSORS, Scene, modes

each_sensor = pytest.mark.parametrize("sensor", SENSORS, ids=lambda s: s.name)
BINNINGS = {1: (1, 2), 2: (1, 4), 3: (2, 2)}
BAYER = {(0, 0): "RG16", (1, 0): "GR16", (0, 1): "GB16", (1, 1): "BYR2"}


def full_height_modes(sensor):
    return modes(sensor)[0:3:2] if sensor.bayer else modes(sensor)


@each_sensor
def test_random_crops(tmp_path, sensor):
    chance = random.Random(sensor.name)
    scene, script, cases = Scene(tmp_path, sensor), Script(), []
    for mode in full_height_modes(sensor):
        script.set(readout_mode=mode.readout)
        script("crop", *sensor.effective)
        whole = script("get colour_tile")
        wishes = [(0, 0, 64, 32),
                  (sensor.all_columns - 17, sensor.all_rows - 32, 17, 32)]
        for _ in range(4):
            width = chance.randint(16, sensor.all_columns)
            height = 2 * chance.randint(8, 80)
            wishes.append((chance.randint(0, sensor.all_columns - width),
                           chance.randint(0, sensor.all_rows - height),
                           width, height))
        cases += [(mode, whole, wish, script("crop", *wish),
                   script("get colour_tile"), script.capture(2))
                  for wish in wishes]
    script.run(tmp_path, *scene.options, sensor=sensor.name)

    for mode, whole, wish, crop, tile, frames in cases:
        step = 8 if mode.scan == "sparse" else 1
        assert step == 8 or tuple(crop.rect) == wish
        across = crop.rect[0] - sensor.black_columns
        down = (crop.rect[1] - 12) // step
        assert tile.value == numpy.roll(whole.value, (-down, -across),
                                        (0, 1)).tolist()
        for frame in frames:
            scene.check(frame, mode.scan, crop.rect)
            assert frame.field == (NONE if step == 8 else
                                   BOTTOM_FIRST if down % 2 else TOP_FIRST)
            if sensor.bayer:
                assert frame.layout.fourcc == BAYER[across % 2, down % 2]


@each_sensor
def test_binning_and_rate(tmp_path, sensor):
    scene, script, binned, rates = Scene(tmp_path, sensor), Script(), [], []
    script.set(exposure=8)
    for mode in full_height_modes(sensor):
        script.set(readout_mode=mode.readout)
        script("crop", 0, sensor.height // 2, sensor.width, sensor.height // 8)
        rates.append((mode, script("interval"), script.capture(2, save=False)))

    for mode in modes(sensor)[:1 if sensor.bayer else 2]:
        script.set(readout_mode=mode.readout)
        for item, factors in BINNINGS.items():
            script.set(binning=item)
            for wish in ((0, 0, 80, 40), (33, 101, 201, 64)):
                binned.append((mode, factors, script("crop", *wish),
                               script("get colour_tile"), *script.capture()))
    script.run(tmp_path, *scene.options, sensor=sensor.name)

    for mode, interval, frames in rates:
        period = Fraction(*interval.interval)
        assert period <= Fraction(mode.clocks, sensor.hz) / 2
        assert frames[1].time - frames[0].time == pytest.approx(
            float(period) * 1e9, abs=LATENCY_NS)
    for mode, factors, crop, tile, frame in binned:
        scene.check(frame, mode.scan, crop.rect, factors)
        keeps_colour = sensor.bayer and factors[0] == 1
        assert (frame.layout.fourcc != "Y16 ") == keeps_colour
        assert numpy.any(tile.value) == keeps_colour


def test_whole_frames_bin_and_come_back(tmp_path):
    scene, script, cases = Scene(tmp_path, ICX076), Script(), []
    script.set(exposure=30)
    for item, factors in BINNINGS.items():
        script.set(binning=item)
        cases.append((factors, script.capture(2)))
    script.set(binning=0)
    back = script("format")
    script("crop 0 0 9999 9999")
    everything, = script.capture()
    script("crop 5 13 100 40")
    script("format CMYS 100 20", ALTERNATE)
    fields = script.capture(2)
    script.run(tmp_path, *scene.options, sensor=ICX076.name)

    for factors, frames in cases:
        for frame in frames:
            scene.check(frame, binning=factors)
    assert (back.fourcc, back.width, back.height) == ("CMYS", 362, 492)
    scene.check(everything, crop=(0, 0, 381, 506))
    assert [field.field for field in fields] == [BOTTOM, TOP]
    for field in fields:
        scene.check(field, crop=(5, 13, 100, 40))


def test_impossible_rectangles_are_adjusted(tmp_path):
    script = Script()
    cases = [(script("crop", *wish), wanted) for wish, wanted in (
        ((-5, -5, 0, 0), [0, 0, 16, 4]),
        ((2 ** 31 - 1, 2 ** 31 - 1, 100, 101), [2284, 1634, 100, 100]),
        ((-2 ** 31, -2 ** 31, 2 ** 32 - 1, 2 ** 32 - 1), [0, 0, 2384, 1734]))]
    script("format RG16 2312 1720", ANY)
    cases += [(script("crop"), ICX406.effective),
              (script("crop 1"), ICX406.effective),
              (script("crop 2"), [0, 0, 2384, 1734])]
    script.set(readout_mode=3)
    script.set(binning=1)
    readout = script("get readout_mode")
    script.set(readout_mode=1)
    binning = script("get binning")
    script.run(tmp_path, sensor=ICX406.name)

    assert [reply.rect for reply, _ in cases] == [rect for _, rect in cases]
    assert (readout.value, binning.value) == (0, 0)
