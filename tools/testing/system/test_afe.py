# SPDX-License-Identifier: GPL-2.0
"""The AD9826, slow scan, and the waves within a pixel."""
import errno
import re

import numpy
import pytest

from harness.script import Script
from harness.sensors import ICX076, ICX096, SENSORS, Scene
from harness.trials import binding

STRIP = (2, 200, 362, 16)
RG, SHP, DATACLK, RISE, FALL = 2, 3, 5, 0, 1
GLOW_REDUCED = 0x40000
GET_EDGES = "shell v4l2-ctl -C pixel_edges"
# Divider, gain, input range, clamp level and offset
LEVELS = (3, 63, 0, 255, 0), (2, 20, 1, 0, -30), (16, 1, 1, 40, 77)


@pytest.mark.parametrize("sensor", [
    pytest.param(sensor, id=sensor.name,
                 marks=[pytest.mark.slow] * (sensor is not ICX076))
    for sensor in SENSORS])
def test_ad9826_gives_16_bits(tmp_path, sensor):
    scene, script = Scene(tmp_path, sensor), Script()
    rate, (whole,) = script("get pixel_rate"), script.capture()

    strip, cases = (*sensor.effective[:3], 16), []
    script("crop", *strip)
    for divider, gain, narrow, clamp, offset in LEVELS:
        script.set(slow_scan=divider)
        script.set(exposure=12, analogue_gain=gain, clamp_level=clamp,
                   input_range=narrow, afe_offset=offset)
        cases += script.capture()
    script.set(slow_scan=2, binning=3)
    script.set(analogue_gain=0, clamp_level=128, input_range=0, afe_offset=0,
               exposure=12)
    binned, = script.capture()
    script.run(tmp_path, *scene.options, "--afe", "ad9826", sensor=sensor.name)

    assert rate.value == pytest.approx(sensor.hz / 2, abs=0.5)
    scene.check(whole)
    assert len(numpy.unique(whole.samples % 1)) == 16
    for frame, (_, *wanted) in zip(cases, LEVELS, strict=True):
        scene.check(frame, crop=strip)
        assert wanted == [frame.meta[name] for name in (
            "gain", "input_range", "clamp_level", "afe_offset")]
    scene.check(binned, crop=strip, binning=(2, 2))


def test_the_ad9826s_input_clamp_gets_its_time(tmp_path):
    """CDSCLK1 is so short that the clamp outlasts every other wait."""
    scene, script = Scene(tmp_path, ICX076), Script()
    script("crop", *STRIP)
    script.set(exposure=12)
    frames = script.capture()
    script.board(light=0.01)
    script.set(glow_reduction=2, exposure_time_absolute=3000)
    glowless, = script.capture()
    script.run(tmp_path, *scene.options, "--afe", "ad9826", sensor=ICX076.name,
               dts="""&timing0 {
        ccdcap,pixel-edges = <0 128 128 0 0 64 96 112 160 240 192 64>;
        ccdcap,amplifier-settle-us = <0>; };""")

    scene.check(*frames, crop=STRIP)
    assert glowless.meta["flags"] & GLOW_REDUCED
    scene.check(glowless, crop=STRIP, light=0.01)


def test_an_overlay_with_overlapping_samplers_is_warned_of(tmp_path):
    script = Script()
    moves = [move_edge(script, SHP, RISE, time) for time in (112, 208, 192)]
    log = script("shell dmesg")
    script.run(tmp_path, sensor=ICX076.name, dts="""&timing0 {
        ccdcap,pixel-edges = <0 128 128 0 0 64 208 48 240 176 0 128>; };""")

    assert "AD9945's samples: SHP and SHD are low together" in log.output
    assert [bool(move.errno) for move in moves] == [False, False, True]


def test_a_missing_ad9826_is_named(tmp_path):
    script = Script(None)
    script("write", *binding("spi", "bind"), fails=errno.ENODEV)
    rails, log = script("board rails"), script("shell dmesg")
    script.board(no_afe=0)
    script("write", *binding("spi", "bind"))
    script.run(tmp_path, "--afe", "ad9826", sensor=ICX076.name,
               settings={"no_afe": 1})
    assert rails.value == 0 and "the AD9826 does not answer" in log.output


def test_slow_scan_keeps_the_samples_and_the_pulses(tmp_path):
    scene, script, frames = Scene(tmp_path, ICX076), Script(), []
    script("crop", *STRIP)
    for divider in (1, 2, 5, 16):
        script.set(slow_scan=divider)
        script.set(exposure=12)
        frames.append((divider, *script.capture()))
    run = script.run(tmp_path, *scene.options, sensor=ICX076.name)

    for divider, frame in frames:
        scene.check(frame, crop=STRIP)
        assert frame.meta["exposure_ns"] / 1e9 == pytest.approx(
            12 * divider * ICX076.line_seconds, rel=0.03)
    clocks = run.events("gates")
    assert len({end - start for start, end
                in zip(clocks[::2], clocks[1::2])}) == 1


def edges_of(reply):
    return [int(word) for word in re.findall(r" (\d+)", reply.output)]


def move_edge(script, pin, edge, time):
    return script(f"shell v4l2-ctl --subset pixel_edges,{pin},1,{edge},1 "
                  f"-c pixel_edges={time} 2>&1", fails=None)


def test_pixel_edges_can_be_tried(tmp_path):
    """The overlay's eighths are too coarse for this sensor's RG."""
    start = [0, 128, 128, 0, 0, 48, 96, 32, 224, 160, 0, 128]
    late = start[:6] + [160] + start[7:]
    scene, script, crop = Scene(tmp_path, ICX096), Script(), (2, 200, 510, 8)
    script("crop", *crop)
    script.set(exposure=100)
    first = script(GET_EDGES)
    refused = [move_edge(script, *move) for move in (
        (RG, FALL, 64), (SHP, RISE, 208), (DATACLK, FALL, 16))]
    script.start()
    busy, right = move_edge(script, SHP, RISE, 160), script.frame()
    script.stop()
    taken, now = move_edge(script, SHP, RISE, 160), script(GET_EDGES)
    lost, = script.capture()
    script.run(tmp_path, *scene.options, sensor=ICX096.name, dts="""
        &timing0 { ccdcap,pixel-phases = <0x0f 0xf0 0x03 0xf9 0x9f 0x0f>; };
        """)

    assert (edges_of(first), edges_of(now), taken.errno) == (start, late, 0)
    assert all("out of range" in reply.output for reply in refused)
    assert "busy" in busy.output
    scene.check(right, crop=crop)
    # Both samples now come after the packet, so their difference is nothing.
    assert (lost.samples == 128).all()
