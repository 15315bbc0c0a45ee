# SPDX-License-Identifier: GPL-2.0
"""Triggers, strobe, sync and the mechanical shutter."""
import errno
import select

import pytest

from harness.script import NONE, TOP_FIRST, Script
from harness.sensors import ICX076, ICX406, Scene

SOFTWARE, EDGE, WIDTH = 1, 2, 3
OPEN, STILL, DARK = 0, 1, 2
DARK_FLAG = 0x20000
STRIP = (2, 200, 362, 16)
LINE = ICX076.line
# It opens more slowly than anything else that a still has to wait for.
SHUTTER = "&timing0 { ccdcap,shutter-delays-us = <25000 3000>; };"


def strip(tmp_path, **controls):
    script = Script()
    script.set(readout_mode=1)
    script("crop", *STRIP)
    script.set(exposure=20, **controls)
    return Scene(tmp_path, ICX076), script


def check_still(scene, frame, crop, lines, light=1):
    """Half a line of doubt comes from the shutter's delay."""
    signal = 3.7789 * scene.millivolts(
        lines * scene.sensor.line_seconds * light, "frame", crop, (1, 1))
    gain = (frame.samples - 128).sum() / signal.sum()
    assert gain == pytest.approx(1, abs=0.6 / lines)
    assert abs(frame.samples - 128 - gain * signal).max() < 0.6


def test_software_trigger(tmp_path):
    scene, script = strip(tmp_path, trigger_mode=SOFTWARE)
    script.start()
    script.set(trigger_mode=0, fails=errno.EBUSY)
    frames = []
    for lines in (20, 5, 150):
        script.set(exposure=lines)
        script.set(software_trigger=1)
        frames.append((lines, script.frame()))
    # Longer than the driver's watchdog period
    idle = script("poll 2200")
    script.set(software_trigger=1)
    frames.append((150, script.frame()))
    restarts = script.counter("restarts")
    script.run(tmp_path, *scene.options, sensor=ICX076.name)

    assert (idle.revents, restarts.output) == (0, "0\n")
    for number, (lines, frame) in enumerate(frames):
        scene.check(frame, "frame", STRIP)
        assert (frame.sequence, frame.meta["trigger_count"],
                frame.meta["triggers_missed"]) == (number, number + 1, 0)
        assert round(frame.meta["exposure_ns"] / 1e9
                     / ICX076.line_seconds) == lines


def test_setting_made_just_after_the_start_reaches_the_first_frame(tmp_path):
    """The shutter keeps the core in its prologue for a while."""
    _, script = strip(tmp_path, trigger_mode=SOFTWARE)
    script.start()
    script.set(exposure=150)
    script.set(software_trigger=1)
    frame = script.frame()
    script.run(tmp_path, sensor=ICX076.name, dts=SHUTTER)
    assert frame.meta["exposure_ns"] / 1e9 == pytest.approx(
        150 * ICX076.line_seconds, abs=ICX076.line_seconds)


@pytest.mark.parametrize("low, delay_us", [(0, 0), (1, 2000)])
def test_edge_latency_jitter_and_strobe(tmp_path, low, delay_us):
    scene, script = strip(tmp_path, trigger_mode=EDGE, trigger_polarity=low,
                          trigger_delay=delay_us)
    script.start()
    script.board(trigger_period_us=12017, trigger_pulses=25)
    frames = [script.frame() for _ in range(25)]
    run = script.run(tmp_path, *scene.options, sensor=ICX076.name,
                     settings={"trigger": low})

    for frame in frames:
        scene.check(frame, "frame", STRIP)
    assert frames[-1].meta["triggers_missed"] == 0

    sub_ends, pulse_ends = run.events("xsub", 1), run.events("gates", 0)
    starts = [max(end for end in sub_ends if end < pulse)
              for pulse in pulse_ends]
    delay = round(delay_us * 1e-6 / ICX076.line_seconds) * LINE
    latencies = [start - edge - delay for edge, start in
                 zip(run.events("trigger", 1 - low), starts[::2], strict=True)]
    assert LINE * 0.7 < max(latencies) - min(latencies) <= LINE
    assert 0.9 * LINE < min(latencies) and max(latencies) < 2.1 * LINE

    for on, start, end, off in zip(run.events("strobe", 1), starts, pulse_ends,
                                   run.events("strobe", 0), strict=True):
        assert start - 64 < on <= start and end <= off < end + 4


def test_a_change_reaches_an_edge_that_follows_at_once(tmp_path):
    _, script = strip(tmp_path, trigger_mode=EDGE)
    script.start()
    script.board(trigger_period_us=500)
    frames = {}
    for lines in range(5, 15):
        script("sleep", 20 + lines / 100)
        script.set(exposure=lines)
        script.board(trigger_pulses=1)
        frames[lines] = script.frame(save=False)
    script.run(tmp_path, sensor=ICX076.name)

    assert [round(frame.meta["exposure_ns"] / 1e9 / ICX076.line_seconds)
            for frame in frames.values()] == list(frames)


def test_early_triggers_are_counted(tmp_path):
    scene, script = strip(tmp_path, trigger_mode=EDGE)
    script.start()
    frames = []
    for _ in range(2):
        script.board(trigger_period_us=500, trigger_pulses=4)
        frames.append(script.frame())
        extra = script("poll 30")
    script.run(tmp_path, *scene.options, sensor=ICX076.name)

    assert not extra.revents & select.POLLIN
    assert [(frame.meta["trigger_count"], frame.meta["triggers_missed"])
            for frame in frames] == [(1, 3), (2, 6)]
    for frame in frames:
        scene.check(frame, "frame", STRIP)


@pytest.mark.parametrize("dts", ["", SHUTTER], ids=["electronic", "shutter"])
def test_pulse_width(tmp_path, dts):
    scene, script = strip(tmp_path, trigger_mode=WIDTH, trigger_delay=300)
    script.start()
    frames = {}
    for width in (10, 1000, 14000):
        script.board(trigger_width_us=width, trigger_period_us=width + 1,
                     trigger_pulses=1)
        frames[width] = script.frame()
        script("sleep 40")
    script.run(tmp_path, *scene.options, sensor=ICX076.name, dts=dts)

    for width, frame in frames.items():
        lines = frame.meta["exposure_ns"] / 1e9 / ICX076.line_seconds
        assert lines == pytest.approx(width * 1e-6 / ICX076.line_seconds,
                                      abs=1.2)
        if dts:
            check_still(scene, frame, STRIP, lines)
        else:
            scene.check(frame, "frame", STRIP)


def test_sync_triggers_a_second_camera(tmp_path):
    scene, follower = Scene(tmp_path, ICX076), Script(2)
    follower("crop", *STRIP)
    follower.set(trigger_mode=EDGE, exposure=20)
    follower.start()
    follower("shell v4l2-ctl -c exposure=20 --stream-mmap --stream-count=2")
    frames = [follower.frame() for _ in range(2)]
    run = follower.run(tmp_path, *scene.options, "--cameras", 2,
                       sensor=ICX076.name)

    for frame in frames:
        scene.check(frame, crop=STRIP)
    leads, follows = (run.events("sync", 1, camera)[:2] for camera in (0, 1))
    assert all(0 < late - early < 2.1 * LINE
               for early, late in zip(leads, follows, strict=True))


def test_still_sequence(tmp_path):
    """The model holds the sequence to the datasheet's rules."""
    scene, script, frames = Scene(tmp_path, ICX406), Script(), []
    crop = (16, 812, 2312, 64)
    script("crop", *crop)
    for lines in (4, 54, 700):
        script.board(light=min(1, 54 / lines))
        script.set(exposure=lines)
        frames += [(lines, frame) for frame in script.capture(2)]

    # Light that is 50 times too bright, and no readout pulse: smear alone
    script.board(ideal=0, light=50)
    script.set(exposure=54, readout_pulse=0)
    swept, = script.capture()
    script.set(shutter_mode=OPEN)
    smeared, = script.capture()
    script.set(shutter_mode=DARK, readout_pulse=1)
    dark = script.capture(2)
    script.set(shutter_mode=STILL, readout_mode=3)
    script.board(ideal=1, light=1)
    # The dark frames have just left the shutter shut.
    whole, (sparse,) = script("crop"), script.capture()
    script.run(tmp_path, *scene.options, sensor=ICX406.name, dts=SHUTTER)

    for lines, frame in frames:
        assert frame.field == NONE
        check_still(scene, frame, crop, lines, min(1, 54 / lines))
    assert smeared.field == TOP_FIRST and smeared.samples.mean() > 128 + 30
    assert swept.samples.mean() == pytest.approx(128, abs=0.5)
    for frame in dark:
        assert frame.meta["flags"] == DARK_FLAG
        assert frame.samples.mean() == pytest.approx(128, abs=1)
    scene.check(sparse, "sparse", whole.rect)
