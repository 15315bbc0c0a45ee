# SPDX-License-Identifier: GPL-2.0
"""What programs are told, and given, as they set the camera up."""
import errno
from fractions import Fraction

import numpy
import pytest

from harness.script import (ALTERNATE, ANY, BOTTOM_FIRST, INTERLACED,
                            LATENCY_NS, TOP_FIRST, Script)
from harness.sensors import ICX076, ICX406, Scene

TRY, ACTIVE = 0, 1
AT_LEAST, AT_MOST = 1, 2
SRGGB12 = 0x3012
STRIP = (2, 200, 362, 16)
BLANKING = ("get vertical_blanking", "get horizontal_blanking")


def size(reply):
    return reply.width, reply.height


def test_formats_and_menus(tmp_path):
    script = Script()
    whole = script("list")
    script("crop 20 100 320 240")
    cropped = script("list")

    script("buffers 1")
    script.set(readout_mode=1, fails=errno.EBUSY)
    script("buffers 0")
    script("try_set readout_mode=1")
    script("format RG16 2312 215", ANY)
    menu = script("get readout_mode")
    script.set(readout_mode=0)
    by_menu = script("format")

    strips = {wish: script("format RG16", *wish, ANY) for wish in (
        (640, 480), (320, 240), (2312, 216), (640, 200), (160, 100), (0, 0))}

    left = []
    for fourcc, *wish in (("RG16", 1156, 860), ("RGGB", 2312, 215),
                          ("Y16_", 2312, 1720), ("Y16_", 640, 480)):
        script.set(binning=3)
        binned = script("list")
        left.append((script("format", fourcc, *wish, ANY),
                     script("get binning")))

    script.run(tmp_path, sensor=ICX406.name)

    assert cropped.formats == whole.formats
    assert (menu.value, by_menu.height) == (1, 1720)
    assert [reply.height for reply in strips.values()] == [
        1720, 1720, 1720, 215, 119, 35]
    assert list(binned.formats["Y16 "]) == ["1156x860"]
    assert binned.formats["RG16"] == whole.formats["RG16"]
    assert [(got.fourcc, got.height, binning.value)
            for got, binning in left] == [
        ("RG16", 1720, 0), ("RGGB", 215, 0), ("Y16 ", 1720, 0),
        ("Y16 ", 860, 3)]


def test_a_format_belongs_to_the_device(tmp_path):
    script, cases = Script(), []
    script.set(binning=1, exposure=10)
    for top in 812, 813:
        script("crop 16", top, "64 16")
        script("format RG16 64 8", INTERLACED)
        for _ in "the file that set it", "another":
            cases.append((script("format"), *script.capture(save=False)))
            script("close")
            script.open()
    script.run(tmp_path, sensor=ICX406.name)

    # Programs take the plain field for top first.
    assert [(format_.aspect, format_.field, frame.field)
            for format_, frame in cases] == [
        ([2, 1], field, field) for field in (INTERLACED, BOTTOM_FIRST)
        for _ in range(2)]


def test_selections_and_tried_states(tmp_path):
    script = Script()
    script("pad /dev/v4l-subdev0")
    script("pad_format", TRY, SRGGB12, 2312, 97, ANY)
    band = script("pad_crop", TRY, 1)
    script("pad_crop", TRY, 16, 492, 400, 160)
    tried, active = (script("pad_format", which) for which in (TRY, ACTIVE))
    band_after = script("pad_crop", TRY, 1)

    script.set(readout_mode=1)
    wish = (101, 103, 301, 83)
    outer, inner = (script("crop", *wish, flag)
                    for flag in (AT_LEAST, AT_MOST))
    script("crop", *wish, AT_LEAST | AT_MOST, fails=errno.ERANGE)
    script("crop 0 0 9999 100", AT_LEAST, fails=errno.ERANGE)
    script("crop 100 100 8 8", AT_MOST, fails=errno.ERANGE)
    unchanged = script("crop")

    script("crop", *wish)
    script("buffers 1")
    script("crop 101 100 301 80")
    script("pad_crop", ACTIVE, 101, 100, 301, 80)
    script("crop 101 108 301 80", fails=errno.EBUSY)
    script("buffers 0")

    script.set(readout_mode=0)
    fields = [(script("format RG16 2312 1720", field), script("format"))
              for field in (INTERLACED, ANY)]
    script.run(tmp_path, sensor=ICX406.name)

    assert (size(tried), size(active)) == ((400, 20), (2312, 1720))
    assert band_after.rect == band.rect and band.rect[3] == 97 * 8
    assert outer.rect == [101, 100, 301, 88]
    assert inner.rect == unchanged.rect == [101, 108, 301, 72]
    assert [(set_.field, got.field) for set_, got in fields] == [
        (INTERLACED, INTERLACED), (TOP_FIRST, TOP_FIRST)]


def test_intervals_and_blanking(tmp_path):
    script, cases = Script(), []
    vblank, hblank = map(script, BLANKING)
    script.set(vertical_blanking=50000)
    listed = script("interval 1001 30000")
    extremes = [script("interval", *wish)
                for wish in ((1, 1000), (2 ** 32 - 1, 1), (0, 0))]

    script("crop", *STRIP)
    script.set(exposure=10)
    for wish in ((1, 10), (1001, 24000), (2, 25)):
        cases.append((wish, script("interval", *wish),
                      script.capture(2, save=False)))
    script.start()
    script("interval 1 20")
    script.set(analogue_gain=5)
    streaming = [script.frame(save=False) for _ in range(4)]
    script.stop()

    # Here the second field ends one field later than the first.
    script("format CMYG 362 492", ANY)
    script.set(exposure_time_absolute=800)
    staggered = script("interval 1 10")
    script.run(tmp_path, sensor=ICX076.name)

    assert vblank.minimum == vblank.value == 525 - 492
    assert hblank.value == 429 - 362
    assert listed.interval == [1001, 30000]
    assert extremes[0].interval == extremes[2].interval == [1001, 30000]
    assert Fraction(*extremes[1].interval) > 60
    for wish, got, frames in cases:
        period = wish[0] / wish[1]
        assert Fraction(*got.interval) == pytest.approx(period,
                                                        abs=1 / ICX076.hz)
        assert frames[1].time - frames[0].time == pytest.approx(
            period * 1e9, abs=LATENCY_NS)
    assert streaming[3].time - streaming[2].time == pytest.approx(
        50e6, abs=LATENCY_NS)
    assert Fraction(*staggered.interval) == pytest.approx(
        0.1, abs=2 * ICX076.line_seconds)


def test_what_common_programs_look_for(tmp_path):
    scene, script = Scene(tmp_path, ICX076), Script()
    script("crop", *STRIP)
    script.set(auto_exposure=1)
    script.set(auto_exposure=0, fails=errno.EINVAL)
    script.set(analogue_gain=7)
    gain = script("get gain")
    script.set(gain=90, exposure=20)
    analogue_gain = script("get analogue_gain")

    script.layout, cached = script("format"), script("cached 2")
    script("queue")
    script("on")
    mapped = script.frame()
    script.stop()

    def read(fails=0):
        return script("read_frame", 1 << 20, f"/out/{len(script.replies)}",
                      fails=fails)
    script("format CMYS 362 8", ALTERNATE)
    read(errno.EINVAL)
    script("crop 2 200 362 18")
    script("crop", *STRIP)
    script("format CMYS 362 16", ANY)
    script.board(short_lines=1)
    frames = [read() for _ in range(3)]
    skipped = script.counter("short_frames")
    script.set(restore_defaults=1, fails=errno.EBUSY)
    script("close")

    script.open()
    script.set(binning=3, readout_mode=1, trigger_mode=2, test_pattern=1)
    script("interval 1 7")
    script.set(restore_defaults=1)
    controls = [script("get", name) for name in (
        "binning", "readout_mode", "trigger_mode", "test_pattern", "gain",
        "exposure", "exposure_time_absolute", "vertical_blanking")]
    script.run(tmp_path, *scene.options, sensor=ICX076.name)

    assert (gain.value, analogue_gain.value) == (7, 90)
    assert mapped.meta["gain"] == 90
    assert cached.granted
    scene.check(mapped, crop=STRIP)
    # read() cannot flag the damaged frame, so it must not give it.
    assert int(skipped.output) == 1
    assert all(frame.bytes == mapped.bytes[:mapped.used] for frame in frames)
    assert all(control.value == control.default for control in controls)


def test_slow_scan(tmp_path):
    scene, script, cases = Scene(tmp_path, ICX076), Script(), []
    script("crop", *STRIP)
    script.set(exposure_time_absolute=60)
    for divider in (1, 3, 16):
        script.set(slow_scan=divider)
        cases.append((divider, *map(script, BLANKING), script("interval"),
                      script("get pixel_rate"), script("get exposure"),
                      script.capture(2)))
    script("buffers 1")
    script.set(slow_scan=2, fails=errno.EBUSY)
    script.run(tmp_path, *scene.options, sensor=ICX076.name)

    for divider, vblank, hblank, interval, rate, lines, frames in cases:
        assert rate.value == ICX076.hz // divider
        line = (STRIP[2] + hblank.value) / rate.value
        assert lines.value == round(0.006 / line)
        assert Fraction(*interval.interval) >= (
            STRIP[3] + vblank.value - 1) * line
        assert numpy.diff([frame.time for frame in frames]) == pytest.approx(
            float(Fraction(*interval.interval)) * 1e9, abs=LATENCY_NS)
        for frame in frames:
            assert frame.meta["slow_scan"] == divider
            assert frame.meta["exposure_ns"] / 1e9 == pytest.approx(
                lines.value * line, abs=line / 4)
            scene.check(frame, crop=STRIP)


def test_sixteen_bits(tmp_path):
    scene, script, cases = Scene(tmp_path, ICX076), Script(), []
    script("pad /dev/v4l-subdev0")
    bits, pad = script("get sample_bits"), script("pad_format", ACTIVE)
    script("crop", *STRIP)
    for wish in ({"gain": 0, "afe_offset": 0, "input_range": 0},
                 {"gain": 63, "afe_offset": -20, "input_range": 0},
                 {"gain": 20, "afe_offset": 100, "input_range": 1}):
        script.set(**wish)
        cases.append((wish, *script.capture()))
    # The frame that is under way keeps its level, and must say so.
    script.start(2)
    script.set(clamp_level=200)
    levels = [script.frame() for _ in range(4)]
    script.run(tmp_path, *scene.options, "--afe", "ad9826",
               sensor=ICX076.name)

    assert (bits.value, pad.code) == (16, 0x202e)
    for wish, frame in cases:
        assert {name: frame.meta[name] for name in wish} == wish
        assert frame.meta["sample_bits"] == 16
        assert len(set((frame.samples % 1).ravel())) == 16
        scene.check(frame, crop=STRIP)
    assert [levels[i].meta["clamp_level"] for i in (0, -1)] == [128, 200]
    for frame in levels:
        scene.check(frame, crop=STRIP)


def test_temperature(tmp_path):
    parameters, valid = "/sys/module/vboard_faults/parameters", 0x200000
    script = Script(None)
    script("shell test ! -e /dev/video0")
    script("shell modprobe vboard-faults millicelsius=-12500; "
           "until v4l2-ctl -C exposure >/dev/null 2>&1; do sleep 0.05; done")
    script.open()
    script("crop", *STRIP)
    script.set(exposure=10)
    readings, frames = [script("get sensor_temperature")], script.capture()
    script(f"write {parameters}/millicelsius 21000")
    readings.append(script("get sensor_temperature"))
    script("sleep 1100")
    frames += script.capture()
    script(f"write {parameters}/thermometer_fails 1")
    script("get sensor_temperature", fails=errno.ETIMEDOUT)
    script("sleep 1100")
    frames += script.capture()
    log = script("shell dmesg")

    # A slow thermometer holds up nothing, whoever reads it.
    script(f"write {parameters}/thermometer_fails 0")
    script(f"write {parameters}/conversion_ms 250")
    script("sleep 1300")
    script("interval 1 30")
    script.start()
    script("shell (for i in $(seq 30); do v4l2-ctl -C sensor_temperature; "
           "sleep 0.05; done) >/dev/null &")
    slow = [(script.set(gain=gain), script.frame(save=False))
            for gain in range(45)]
    script.run(tmp_path, "--cameras", 2, sensor=ICX076.name, dts="""
        &{/} { thermometer: thermometer {
            compatible = "vboard,thermometer"; #io-channel-cells = <1>; }; };
        &timing0 { io-channels = <&thermometer 0>; };
        &timing1 { io-channels = <&thermometer 1>; };""")

    assert [reading.value for reading in readings] == [-12500, 21000]
    assert [(frame.meta["flags"], frame.meta["temperature"])
            for frame in frames] == [(valid, -12500), (valid, 21000), (0, 0)]
    assert max(change.seconds for change, _ in slow) < 0.05
    assert [frame.sequence for _, frame in slow] == list(range(45))
    assert slow[-1][1].meta["temperature"] == 21000
    assert "io-channels must give a temperature" in log.output
