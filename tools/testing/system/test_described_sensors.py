# SPDX-License-Identifier: GPL-2.0
"""Sensors that the driver knows only from the device tree.

The ratings of the three test sensors are our guesses.
"""
import errno
import re
import subprocess
from fractions import Fraction

import numpy
import pytest

from harness.board import TOP, boot
from harness.link import FASTEST, RECEIVER, at_speed
from harness.script import LATENCY_NS, NONE, TOP_FIRST, Script
from harness.sensors import (ICX076, ICX096, ICX258, ICX259, ICX285, ICX424,
                             ICX429, TEST_SENSORS, Scene, described, modes)
from harness.tree import TreeScript
from runner.history import SECOND_RELEASE, release
from test_compliance import failed_rules
from test_mainline_receiver import EXPOSURE_LINES, PRELUDE, check, weave
from test_trigger import DARK, EDGE, SHUTTER, SOFTWARE, WIDTH, check_still

BINNINGS = {1: (1, 2), 2: (1, 4), 3: (2, 2)}
HOUR = 3600


def cases(*axes, quick):
    """Every combination. All but the quick ones are slow."""
    found = [()]
    for axis in axes:
        found = [(*case, value) for case in found for value in axis]
    return [pytest.param(
        *case, id="-".join(str(getattr(each, "name", each)) for each in case),
        marks=[pytest.mark.slow] * (case not in quick)
        + [pytest.mark.history] * (SECOND_RELEASE in case)) for case in found]


def board(receiver="axi", gateware="today"):
    """Options for the virtual board, and source for its device tree"""
    options = [] if gateware == "today" else [
        "--gateware", release(gateware) / "tools/gateware"]
    if receiver == "spi":
        return [*options, *RECEIVER], at_speed(FASTEST)
    return options, ""


# The board takes minutes over an hour's exposure behind the SPI receiver.
@pytest.mark.parametrize("sensor, receiver, gateware, seconds", [
    *cases(TEST_SENSORS, ("axi", "spi"), ("today", SECOND_RELEASE), [HOUR],
           quick=[(ICX285, "axi", SECOND_RELEASE, HOUR)]),
    pytest.param(ICX424, "spi", "today", 10, id="icx424al-spi-today-10")])
def test_exact_samples(tmp_path, sensor, receiver, gateware, seconds):
    scene, script, shots = Scene(tmp_path, sensor), Script(), []
    corner = (sensor.all_columns - 77, sensor.all_rows - 24, 77, 24)

    def shoot(mode, wish, binning=(1, 1), count=1, light=1):
        crop = script("crop", *wish)
        shots.extend((frame, mode, crop, binning, light)
                     for frame in script.capture(count))

    for mode in modes(sensor):
        script.set(readout_mode=mode.readout, binning=0)
        script.set(exposure_time_absolute=30)
        shoot(mode, sensor.effective)
        for wish in ((0, 0, 64, 32), (33, 101, 201, 14), corner):
            shoot(mode, wish, count=2)
    for item, binning in BINNINGS.items():
        script.set(binning=item)
        script.set(exposure_time_absolute=30)
        shoot(mode, (33, 101, 202, 64), binning)
    shoot(mode, sensor.effective, binning)

    script.set(binning=0)
    script.set(exposure_time_absolute=seconds * 10000)
    script.board(light=sensor.default_seconds / seconds)
    shoot(mode, (0, 200, sensor.all_columns, 32),
          light=sensor.default_seconds / seconds)
    options, dts = board(receiver, gateware)
    script.run(tmp_path, *scene.options, *options, sensor=sensor.name, dts=dts,
               events=False, timeout=900)

    for frame, mode, crop, binning, light in shots:
        scene.check(frame, mode.scan, crop.rect, binning, light)
        assert frame.layout.fourcc == "Y16 "
        assert numpy.ptp(frame.samples) > 100
        assert (frame.field == NONE) == (sensor.progressive
                                         or binning != (1, 1))
    assert (shots[0][0].samples.shape, shots[0][0].field) == (
        (sensor.height, sensor.width),
        NONE if sensor.progressive else TOP_FIRST)
    assert frame.meta["exposure_ns"] == pytest.approx(seconds * 1e9, abs=1e6)


@pytest.mark.parametrize("sensor, afe", cases(
    TEST_SENSORS, ("ad9945", "ad9826"),
    quick=[(ICX259, "ad9945"), (ICX424, "ad9826")]))
def test_every_feature(tmp_path, sensor, afe):
    scene, script, frames = Scene(tmp_path, sensor), Script(), []
    strip, mode = (2, 200, 320, 16), modes(sensor)[-1]
    info = script("shell v4l2-ctl --info --list-formats")
    interval, rate = script("interval"), script("get pixel_rate")
    script.set(readout_mode=mode.readout)
    script("crop", *strip)
    script("format GREY", *strip[2:], 0)
    frames += script.capture()
    script("format Y16", *strip[2:], 0)

    script.set(slow_scan=5)
    script.set(exposure=10)
    slow_interval, slow = script("interval"), script.capture(3)
    script.set(slow_scan=2)
    script.set(exposure=20)
    for trigger in (SOFTWARE, EDGE, WIDTH):
        script.set(trigger_mode=trigger)
        script.start()
        script("sleep 50")
        script.trigger(trigger, 3000)
        frames.append(script.frame())
        script.stop()
    # A progressive register must get its gates together all the same.
    script.run(tmp_path, *scene.options, "--afe", afe, sensor=sensor.name,
               dts="&timing0 { ccdcap,gates-in-turn; };", events=False)

    for frame in frames + slow:
        scene.check(frame, mode.scan, strip)
    assert re.search(rf"Card type *: {sensor.name.upper()}\b", info.output)
    assert re.findall(r"\]: '(.{4})'", info.output) == ["Y16 ", "GREY"]
    assert Fraction(*interval.interval) == Fraction(mode.clocks, rate.value)
    assert slow[2].time - slow[1].time == pytest.approx(
        Fraction(*slow_interval.interval) * 1e9, abs=LATENCY_NS)
    assert [frame.meta["trigger_count"] for frame in frames[1:]] == [1] * 3
    assert frames[-1].meta["exposure_ns"] == pytest.approx(3e6, abs=3e5)


@pytest.mark.parametrize("sensor", cases(
    (ICX076, ICX096, ICX258, ICX429), quick=[(ICX076,)]))
def test_a_description_equals_the_built_in_profile(tmp_path, sensor):
    """The KUnit tests compare the programs of all four, word for word."""
    scene, script, results = Scene(tmp_path, sensor), TreeScript(), []
    for vendor in ("test", "sony"):
        script.edit("sensor0", {"compatible": [f"{vendor},{sensor.name}",
                                               "ccdcap,interline-ccd"]})
        script.log()
        script.probe()
        log, frames, intervals = script.log(), [], []
        script.open()
        for mode in modes(sensor):
            script.set(readout_mode=mode.readout, binning=0, slow_scan=1)
            frames += script.capture()
            for binning in range(4):
                for divider in (1, 2, 7, 16):
                    script.set(binning=binning, slow_scan=divider)
                    intervals.append(script("interval"))
        script("close")
        results.append((log, frames, intervals))
    script.run(tmp_path, *scene.options, sensor=sensor.name, events=False,
               dts=described(sensor))

    (log, frames, intervals), (its_log, its_frames, its_intervals) = results
    assert "ignored" not in log.output
    assert re.findall("has a built-in profile|ignored", its_log.output) == [
        "has a built-in profile", "ignored"]
    assert ([reply.interval for reply in intervals]
            == [reply.interval for reply in its_intervals])
    for mode, frame, its_frame in zip(modes(sensor), frames, its_frames):
        scene.check(frame, mode.scan)
        assert frame.layout.fourcc == its_frame.layout.fourcc
        assert frame.meta["exposure_ns"] == its_frame.meta["exposure_ns"]
        assert frame.bytes == its_frame.bytes


def test_filters_give_the_format(tmp_path):
    """The part is mono, so only the formats and the charge can be checked."""
    scene, script, found = Scene(tmp_path, ICX424), TreeScript(), {}
    crop = (2, 8, 64, 16)
    for filters in ("rggb", "grbg", "gbrg", "bggr", "cmyg"):
        script.edit("sensor0", {"ccdcap,filters": [filters]})
        script.probe()
        script.open()
        script("crop", *crop)
        script.set(exposure=20)
        whole, = script.capture()
        script.set(binning=1)
        found[filters] = whole, *script.capture()
        script("close")
    script.run(tmp_path, *scene.options, sensor=ICX424.name, events=False)

    assert [whole.layout.fourcc for whole, _ in found.values()] == [
        "RG16", "GR16", "GB16", "BYR2", "CMYG"]
    for whole, binned in found.values():
        scene.check(whole, crop=crop)
        scene.check(binned, crop=crop, binning=(1, 2))
        assert (whole.field, binned.layout.fourcc) == (NONE, "Y16 ")


def test_an_interlaced_bayer_sensor_with_dummy_stages(tmp_path):
    scene, script, crop = Scene(tmp_path, ICX259), Script(), (3, 12, 64, 16)
    script("crop", *crop)
    script.set(exposure=20)
    script.set(readout_mode=1, fails=errno.ERANGE)
    frame, = script.capture()
    script.set(binning=1)
    binned = script("format")
    script.run(tmp_path, *scene.options, sensor=ICX259.name, events=False,
               settings={"extra_rows": 4}, dts="""&sensor0 {
        ccdcap,filters = "grbg"; ccdcap,dummy-cells = <22 2>; };""")

    scene.check(frame, "frame", crop)
    assert (frame.layout.fourcc, binned.fourcc) == ("GR16", "GR16")


@pytest.mark.parametrize("sensor", cases(TEST_SENSORS, quick=[(ICX424,)]))
def test_a_mainline_receiver(tmp_path, sensor):
    scene, crop = Scene(tmp_path, sensor), (4, 100, 320, 48)
    run = boot(tmp_path, PRELUDE + """
        media-ctl -V "'$sensor':0 [crop:(4,100)/320x48]"
        capture a Y8_1X8 GREY 320 48""", "--receiver", "imx7-csi",
               *scene.options, "--image", "small", sensor=sensor.name)

    pad = (run.out / "a.pad").read_text()
    assert ("field:none" in pad) == sensor.progressive
    for frame in numpy.fromfile(run.out / "a.raw", "u1").reshape(2, 48, 320):
        check(frame if sensor.progressive else weave(frame, pad),
              scene.millivolts(EXPOSURE_LINES * sensor.line_seconds,
                               modes(sensor)[0].scan, crop, (1, 1)))


def test_a_progressive_sensor_behind_a_mechanical_shutter(tmp_path):
    scene, script, crop = Scene(tmp_path, ICX424), Script(), (2, 200, 320, 16)
    script("crop", *crop)
    script.set(exposure=200)
    still, = script.capture()
    script.set(shutter_mode=DARK)
    dark, = script.capture()
    script.run(tmp_path, *scene.options, sensor=ICX424.name, dts=SHUTTER)

    check_still(scene, still, crop, 200)
    assert numpy.all(dark.samples == dark.meta["clamp_level"])


@pytest.mark.parametrize("sensor", cases(TEST_SENSORS, quick=[]))
def test_compliance(tmp_path, sensor):
    run = boot(tmp_path, "v4l2-compliance -m0 || :; v4l2-ctl -c binning=3; "
               "v4l2-compliance -s3 || :", sensor=sensor.name, events=False,
               timeout=1500)
    assert failed_rules(run.stdout) == set()


def test_no_driver_or_tool_names_a_test_sensor():
    parts = "|".join(sensor.name[:6] for sensor in TEST_SENSORS)
    found = subprocess.run(["grep", "-rliE", parts, "drivers", "dt-bindings",
                            "tools/ccdcap", "tools/gateware"], cwd=TOP,
                           capture_output=True, text=True)
    assert (found.returncode, found.stdout) == (1, "")
