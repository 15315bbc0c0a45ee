# SPDX-License-Identifier: GPL-2.0
"""The SPI receiver gives what the AXI one does, at the rates that it lists."""
import re
from fractions import Fraction

import numpy
import pytest
from PIL import Image

from harness.board import TOP as TOP_FOLDER, boot
from harness.card import card_options, check_card
from harness.link import (DEVICE, DRIVER, FASTEST, LATE, RECEIVER, at_speed,
                          check_each_field)
from harness.script import ALTERNATE, ANY, BOTTOM, LATENCY_NS, TOP, Script
from harness.sensors import ICX076, ICX406, SENSORS, Scene, modes

each_sensor = pytest.mark.parametrize("sensor", SENSORS, ids=lambda s: s.name)
FOURCC = {"field": "CMYS", "frame": "CMYG"}
STRIP = (2, 200, 362, 48)
SOFTWARE, EDGE, WIDTH = 1, 2, 3
BINNINGS = {1: (1, 2), 2: (1, 4), 3: (2, 2)}


def capture(script, folder, scene, *options, **more):
    return script.run(folder, *scene.options, *RECEIVER, *options,
                      sensor=scene.sensor.name, **more)


def expose(script, seconds, sensor=ICX076):
    """Dims the light to suit, and returns by how much."""
    light = min(1, sensor.default_seconds / seconds)
    script.board(light=light)
    script.set(exposure_time_absolute=round(seconds * 1e4))
    return light


def check_on_time(frames, interval):
    assert not any(frame.meta["flags"] & LATE for frame in frames)
    assert [frame.sequence for frame in frames] == list(range(len(frames)))
    assert numpy.diff([frame.time for frame in frames]) == pytest.approx(
        float(Fraction(*interval.interval)) * 1e9, abs=LATENCY_NS)


@pytest.mark.slow
@each_sensor
def test_every_mode(tmp_path, sensor):
    scene, script, cases = Scene(tmp_path, sensor), Script(), []
    for number, mode in enumerate(modes(sensor)):
        fourcc = "RG16" if sensor.bayer else FOURCC[mode.scan]
        # AF1's height picks NTSC or PAL timing, and the next size keeps that.
        if sensor.bayer:
            script("format", fourcc, sensor.width, (97, 119)[number % 2], ANY)
        script("format", fourcc, sensor.width, mode.lines, ANY)
        listed = script("shell v4l2-ctl --list-frameintervals=width="
                        f"{sensor.width},height={mode.lines},"
                        f"pixelformat={fourcc}")
        cases.append((mode, listed, script("interval"), script("crop"),
                      script.capture(1 if mode.lines > 1000 else 2)))
    repeats = script.counter("repeated_blocks")
    capture(script, tmp_path, scene, timeout=1500)

    assert int(repeats.output) == 0
    if sensor.bayer:
        assert len({tuple(case[2].interval) for case in cases}) == len(cases)
    for mode, listed, interval, crop, frames in cases:
        seconds = Fraction(*interval.interval)
        assert f"{float(1 / seconds):.3f}" in listed.output
        assert seconds > 16 * sensor.width * mode.lines / FASTEST
        check_on_time(frames, interval)
        for frame in frames:
            scene.check(frame, mode.scan, crop.rect)


def test_formats_crops_binning_and_triggers(tmp_path):
    scene, script, cases = Scene(tmp_path, ICX076), Script(), []
    script("exhaust")
    script("crop", *STRIP)
    interval, steady = script("interval"), script.capture(3)
    cases += [(frame, "field", STRIP, (1, 1)) for frame in steady]
    script.set(readout_mode=1, exposure_time_absolute=30)

    for crop in ((0, 0, 16, 4), (5, 13, 101, 40), (364, 474, 17, 32)):
        script("crop", *crop)
        cases += [(frame, "frame", crop, (1, 1))
                  for frame in script.capture(2)]
    script("format GREY 17 32", ANY, 24)
    cases.append((*script.capture(), "frame", crop, (1, 1)))
    script("format Y16_ 17 16", ALTERNATE)
    fields = script.capture(4)
    cases += [(field, "frame", crop, (1, 1)) for field in fields]
    script("format Y16_ 17 32", ANY)

    for item, factors in BINNINGS.items():
        script.set(binning=item)
        script("crop 0 0 80 40")
        cases.append((*script.capture(), "frame", (0, 0, 80, 40), factors))
    script.set(binning=0)

    script("crop", *STRIP)
    for mode in (SOFTWARE, EDGE, WIDTH):
        script.set(trigger_mode=mode)
        script.start()
        script("sleep 30")
        script.trigger(mode, 5000)
        cases.append((script.frame(), "frame", STRIP, (1, 1)))
        script.stop()
    moved, by_dma = script("board link_bytes"), script("board link_dma_bytes")
    counters = [script.counter(name) for name in (
        "restarts", "repeated_blocks", "missed_interrupts",
        "spurious_interrupts")]
    capture(script, tmp_path, scene)

    check_on_time(steady, interval)
    for case in cases:
        scene.check(*case)
    assert [field.field for field in fields] == [TOP, BOTTOM] * 2
    assert by_dma.value > 0.9 * moved.value
    assert [int(counter.output) for counter in counters] == [0] * 4


@pytest.mark.slow
def test_bayer_depths_binning_and_slow_scan(tmp_path):
    scene, script, cases = Scene(tmp_path, ICX406), Script(), []
    crop = (16, 812, 2312, 16)
    script("crop", *crop)
    for fourcc in ("RGGB", "RG12", "RG16"):
        script("format", fourcc, *crop[2:], ANY)
        cases.append((*script.capture(), "frame", crop, (1, 1)))
    for item, factors in BINNINGS.items():
        script.set(binning=item)
        script("crop", *crop)
        cases.append((*script.capture(), "frame", crop, factors))
    script.set(binning=0, slow_scan=8)
    script("crop", *crop)
    cases.append((*script.capture(), "frame", crop, (1, 1)))
    capture(script, tmp_path, scene)

    for case in cases:
        scene.check(*case)
        assert not case[0].meta["flags"] & LATE


@pytest.mark.parametrize("mhz", [
    4, *(pytest.param(mhz, marks=pytest.mark.slow)
         for mhz in (5, 8, 12, 16, 20, 24, 32))])
def test_both_fields_get_the_same_exposure(tmp_path, mhz):
    """Short ones follow each other, and long ones overlap."""
    scene, script, cases = Scene(tmp_path, ICX076), Script(), []
    script.set(readout_mode=1)
    script("crop", *STRIP)
    for seconds in (0.004, 0.03, 0.15):
        light = expose(script, seconds)
        cases.append((seconds, light, script("interval"), script.capture(2)))
    capture(script, tmp_path, scene, dts=at_speed(mhz * 1_000_000))

    line = 16 * STRIP[2] / (mhz * 1e6) / 0.8
    for seconds, light, interval, frames in cases:
        check_on_time(frames, interval)
        for frame in frames:
            first = frame.meta["exposure_ns"] / 1e9
            assert first == pytest.approx(seconds, abs=line)
            assert frame.meta["last_exposure_ns"] / 1e9 == pytest.approx(
                first, abs=ICX076.line_seconds)
            check_each_field(scene, frame, "frame", STRIP, light)


@pytest.mark.slow
def test_a_long_exposure(tmp_path):
    scene, script = Scene(tmp_path, ICX076), Script()
    script.set(readout_mode=1)
    script("crop", *STRIP)
    light = expose(script, 600)
    on = script.start()
    frame = script.frame()
    capture(script, tmp_path, scene)

    scene.check(frame, "frame", STRIP, light=light)
    assert frame.meta["exposure_ns"] == pytest.approx(600e9, abs=1e6)
    assert on.began < frame.meta["exposure_start_ns"] < on.ended + 1e8
    assert 0 < frame.ended - frame.time < 2e6


@pytest.mark.slow
@each_sensor
def test_sixteen_bits(tmp_path, sensor):
    scene, script = Scene(tmp_path, sensor), Script()
    crop = (sensor.black_columns, 200, sensor.width, 32)
    script("crop", *crop)
    frames = script.capture(2)
    capture(script, tmp_path, scene, "--afe", "ad9826")

    for frame in frames:
        scene.check(frame, crop=crop)
        assert len(numpy.unique(frame.samples % 1)) == 16


def test_a_slow_link_makes_frames_late_and_short_transfers_work(tmp_path):
    """Transfers this short cost more than the pace allows for."""
    scene, script = Scene(tmp_path, ICX076), Script(None)
    crop = (2, 200, 362, 96)
    script(f"shell modprobe vboard-link transfer_limit=64; cd {DRIVER}; "
           f"echo {DEVICE} >unbind; echo {DEVICE} >bind")
    script.open()
    script("crop", *crop)
    script.set(exposure_time_absolute=10)
    frame, = script.capture()
    longest = script("board link_longest")
    capture(script, tmp_path, scene)

    assert longest.value == 12 + 64
    assert frame.meta["flags"] == LATE and frame.meta["late_ns"] > 0
    check_each_field(scene, frame, "field", crop)


@pytest.mark.slow
@pytest.mark.parametrize("dts, settings, reason", [
    ("", {"link_cut": 1}, "no SPI capture core: the ID reads 0xffffffff"),
    (at_speed(8_000_000, 16_000_000), {}, "spi-max-frequency is below"),
], ids=["absent", "too slow"])
def test_probe_names_what_is_wrong(tmp_path, dts, settings, reason):
    run = boot(tmp_path, "test ! -e /dev/video0; dmesg", *RECEIVER, dts=dts,
               settings=settings, sensor=ICX076.name)
    assert reason in run.stdout


@pytest.mark.slow
def test_compliance_is_that_of_the_axi_core(tmp_path):
    def verdicts(*options):
        run = boot(tmp_path, "v4l2-compliance -m0; v4l2-compliance -s3",
                   *options, sensor=ICX076.name, timeout=1500)
        return re.findall(r"^\s*test (.*): (\w+)(.*?) *$|(Failed: .*)",
                          run.stdout.replace("\r", "\n"), re.M)

    found = verdicts(*RECEIVER)
    assert found[-1] == ("", "", "", "Failed: 0, Warnings: 0")
    assert found == verdicts()


@pytest.mark.slow
def test_the_manuals_first_picture_and_gstreamer(tmp_path):
    manual = "".join((TOP_FOLDER / f"Documentation/{page}.rst").read_text()
                     for page in ("bring-up", "raspberry-pi"))
    lines = [line + " --stream-count=2" * line.endswith("--stream-mmap")
             for line in re.findall(r"^    ((?:ccdcap|v4l2-ctl) .*)", manual,
                                    re.M)]
    lines.append("gst-launch-1.0 -q v4l2src num-buffers=1 ! ccddevelop ! "
                 "videoconvert ! pngenc ! filesink location=video.png")
    run = boot(tmp_path, "\n".join(lines), *RECEIVER, *card_options(tmp_path),
               sensor=ICX076.name, tools=True)
    for name in ("first.png", "video.png"):
        check_card(run.out / name)
    ramp = numpy.asarray(Image.open(run.out / "pattern.png").convert("L")
                         .resize((4, 4), Image.BOX), int)
    assert all((numpy.diff(ramp, axis=axis) > 0).all() for axis in (0, 1))
