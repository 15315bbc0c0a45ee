# SPDX-License-Identifier: GPL-2.0
"""The board leaps over exposures of hours, and keeps honest time."""
import errno

import pytest

from harness.script import Script
from harness.sensors import ICX076, ICX406, Scene, modes

# An exposure of this many seconds, in the control's units of 100 us
SECOND = 10_000
# How well a reading of the board's clock can be placed on the guest's
READING_NS = 5_000


def expose(script, sensor, seconds):
    script.board(light=sensor.default_seconds / seconds)
    script.set(exposure_time_absolute=seconds * SECOND)


def assert_exposed_for(frame, sensor, seconds):
    assert abs(frame.meta["exposure_ns"] / 1e9 - seconds) < sensor.line_seconds


@pytest.mark.parametrize("sensor, seconds", [
    (ICX076, 7200), pytest.param(ICX406, 7200, marks=pytest.mark.slow)],
    ids=lambda value: getattr(value, "name", value))
def test_hours_across_the_wrap_of_the_clock_count(tmp_path, sensor, seconds):
    mode = modes(sensor)[0 if sensor.bayer else 1]
    scene, script = Scene(tmp_path, sensor), Script()
    script.set(readout_mode=mode.readout)
    script.set(exposure_time_absolute=9999 * SECOND)
    limit = script("get exposure_time_absolute")
    expose(script, sensor, seconds)
    script.board(clocks_to_wrap=1000 * sensor.hz)
    on, frame = script.start(), script.frame()
    script.stop()
    run = script.run(tmp_path, *scene.options, sensor=sensor.name)

    assert limit.value == 7200 * SECOND
    assert_exposed_for(frame, sensor, seconds)
    scene.check(frame, "frame", light=sensor.default_seconds / seconds)
    # The core's count, the pins and the guest's clock all agree.
    start = run.events("strobe", 1)[0]
    pulse = next(clock for clock in run.events("gates", 0)
                 if clock > start + sensor.hz)
    assert abs(pulse - start - seconds * sensor.hz) < sensor.line
    assert 0 < (frame.ended - on.ended) / 1e9 - seconds < 1
    assert 0 < frame.meta["exposure_start_ns"] - on.began < 1e9
    assert 0 < frame.time - frame.meta["exposure_end_ns"] < 1e9


def test_the_clock_count_wraps_during_a_readout(tmp_path):
    script = Script()
    script.start()
    script.frame(save=False)
    frames = []
    for lines in (130, 390):
        script.board(clocks_to_wrap=(525 + lines) * ICX076.line)
        script.frame(save=False)
        frames += [script.frame(save=False) for _ in range(2)]
    script.run(tmp_path, sensor=ICX076.name)

    for frame in frames:
        start, end = (frame.meta[f"exposure_{which}_ns"]
                      for which in ("start", "end"))
        assert frame.time - 50e6 < start < end < frame.time
        assert frame.meta["exposure_ns"] == pytest.approx(16e6, rel=0.01)


def test_what_intervenes_lands_on_its_clock(tmp_path):
    scene, script = Scene(tmp_path, ICX076), Script()
    script.set(readout_mode=1)
    expose(script, ICX076, 3600)
    script.board(trigger_period_us=37_000_001, trigger_width_us=100)
    script.start()
    script.board(trigger_pulses=3)
    script("alarm 100000")
    script("frame", fails=errno.EINTR)
    before = script("board clock")
    script("sleep 23456")
    off = script.stop()
    script.board(light=1)
    script.set(exposure_time_absolute=160)
    after, = script.capture()
    run = script.run(tmp_path, *scene.options, sensor=ICX076.name)

    first, second, third = run.events("trigger", 1)
    assert second - first == third - second == round(37.000001 * ICX076.hz)
    stopped = (run.events("run", 0)[0] - before.value) / ICX076.hz
    assert (off.began - before.ended) / 1e9 <= stopped
    assert stopped <= (off.ended - before.began) / 1e9
    assert off.seconds < 0.01
    scene.check(after, "frame")


@pytest.mark.parametrize("seconds", [
    1, pytest.param(20, marks=pytest.mark.slow)])
def test_leaping_changes_nothing(tmp_path, seconds):
    def take(leaping):
        script = Script()
        script.set(readout_mode=1)
        expose(script, ICX076, seconds)
        script.start()
        frame, leapt = script.frame(), script("board leapt_clocks")
        clock = script("board clock")
        script.stop()
        run = script.run(tmp_path, sensor=ICX076.name,
                         settings={"leaping": leaping, "celsius": 35})
        start, end = run.events("run", 1)[0], run.events("last_pixel")[1]
        pins = {name: [at - start for at in run.events(name)
                       if start < at <= end]
                for name in ("gates", "strobe", "amp_low", "last_pixel")}
        # Two boots reach STREAMON at different times, so count from there.
        zero = clock.began - (clock.value - start) * 1e9 / ICX076.hz
        times = [time - zero for time in (
            frame.time, frame.meta.pop("exposure_start_ns"),
            frame.meta.pop("exposure_end_ns"))]
        return leapt.value / ICX076.hz, (frame.bytes, frame.meta, pins), times

    leapt, results, times = take(1)
    not_leapt, ticked_results, ticked_times = take(0)
    assert leapt > 0.8 * seconds and not_leapt == 0
    assert results == ticked_results
    assert times == pytest.approx(ticked_times, abs=READING_NS)


def test_a_brief_setting_lasts_its_time_whatever_the_boards_lead(tmp_path):
    """The board's lead over the guest grows with each wait before a pulse."""
    pulse_ms, waits_ms = 0.02, [0.3 + 0.03 * step for step in range(20)]
    script = Script()
    script.start()
    for wait in waits_ms:
        script("sleep", wait)
        script.board(trigger=1)
        script("sleep", pulse_ms)
        script.board(trigger=0)
    script.stop()
    run = script.run(tmp_path, sensor=ICX076.name)

    rises, falls = run.events("trigger", 1), run.events("trigger", 0)
    assert len(rises) == len(falls) == len(waits_ms)
    for rise, fall in zip(rises, falls):
        assert (fall - rise) / ICX076.hz * 1000 >= pulse_ms
