# SPDX-License-Identifier: GPL-2.0
"""The electronic shutter, from one line to seconds, and what metadata says."""
import errno
import random

import numpy
import pytest

from harness.board import boot
from harness.script import ANY, LATENCY_NS, Script
from harness.sensors import ICX076, ICX406, ICX429, Scene, modes

STRIP = (2, 200, 362, 16)
GLOW_REDUCED = 0x40000


def exposures_at_pins(run):
    """For each readout pulse, its end and the clocks since its rows were
    last emptied."""
    moments = sorted([(clock, None) for clock in run.events("xsub", 1)]
                     + run.values("gates"), key=lambda moment: moment[0])
    emptied, pulsed, found = {1: 0, 4: 0}, 0, []
    for clock, gates in moments:
        if gates is None:
            emptied = dict.fromkeys(emptied, clock)
        elif gates:
            pulsed = gates
        else:
            sides = [side for side in emptied if pulsed & side]
            found.append((clock, clock - emptied[sides[0]]))
            emptied.update(dict.fromkeys(sides, clock))
    return found


def delivered_exposures(run):
    """Those of the pulses that a delivered field followed."""
    pulses = exposures_at_pins(run)
    return [[length for end, length in pulses if end < field_end][-1]
            for field_end in run.events("last_pixel")]


@pytest.mark.parametrize("sensor, readout", [
    (ICX076, 0), (ICX076, 1), (ICX429, 1), (ICX406, 3)],
    ids=["icx076ak-field", "icx076ak-frame", "icx429akl-frame", "icx406-af2"])
def test_signal_is_linear_up_to_a_whole_frame(tmp_path, sensor, readout):
    mode = next(mode for mode in modes(sensor) if mode.readout == readout)
    whole = mode.clocks // sensor.line
    scene, script = Scene(tmp_path, sensor), Script()
    script.board(light=0.4)
    script.set(readout_mode=readout)
    crop, frames = script("crop"), {}
    for lines in (1, 2, whole // 5, whole // 2 - 2, whole // 2 + 9, whole):
        script.set(exposure=lines)
        frames[lines] = script.capture(2)
    run = script.run(tmp_path, *scene.options, sensor=sensor.name)

    at_pins = set(delivered_exposures(run))
    assert len(at_pins) == len(frames), "the fields of a frame differ"
    for (lines, pair), clocks in zip(frames.items(), sorted(at_pins)):
        assert abs(clocks - lines * sensor.line) < sensor.line / 4
        for frame in pair:
            assert frame.meta["exposure_ns"] == clocks * 10 ** 9 // sensor.hz
            scene.check(frame, mode.scan, crop.rect, light=0.4)
    means = [pair[0].samples.mean() for pair in frames.values()]
    line = numpy.polyfit(list(frames), means, 1)
    assert abs(numpy.polyval(line, list(frames)) - means).max() < 4096 / 100


def test_twelve_seconds_through_v4l2src(tmp_path):
    scene = Scene(tmp_path, ICX076)
    run = boot(tmp_path, """
        v4l2-ctl -c readout_mode=1,exposure_time_absolute=120000
        gst-launch-1.0 -q v4l2src num-buffers=1 ! video/x-raw,format=GRAY16_LE\
 ! filesink location=frame""", *scene.options, sensor=ICX076.name,
               settings={"light": 0.016 / 12})
    first, second = delivered_exposures(run)[:2]
    assert first == second
    assert abs(first - 12 * ICX076.hz) < ICX076.line
    signal = scene.millivolts(0.016, "frame", ICX076.effective, (1, 1))
    samples = numpy.fromfile(run.out / "frame", "<u2") / 16
    assert abs(samples - 128 - signal.ravel() * 3.7789).max() < 0.6


@pytest.mark.parametrize("sensor", [ICX076, ICX406], ids=lambda s: s.name)
def test_first_frame_is_prompt_and_an_exposure_can_be_cut_short(tmp_path,
                                                                sensor):
    mode = modes(sensor)[0 if sensor.bayer else 1]
    scene, script = Scene(tmp_path, sensor), Script()
    script.board(light=0.01)
    script.set(readout_mode=mode.readout, exposure_time_absolute=4000)
    script("sleep 1500")
    on, first = script.start(), script.frame()
    script.stop()

    script.set(exposure_time_absolute=600000)
    longest = script("get exposure_time_absolute")
    script.start()
    script("alarm 100")
    script("frame", fails=errno.EINTR)
    off = script.stop()
    run = script.run(tmp_path, *scene.options, sensor=sensor.name)

    scene.check(first, "frame", light=0.01)
    started = run.events("run", 1)[0] / sensor.hz
    arrived = run.events("last_pixel")[1] / sensor.hz
    # An external substrate bias must settle first.
    assert on.seconds < 0.06 + 0.2 * (sensor is ICX076)
    assert arrived - started < 0.4 + 2 * mode.clocks / sensor.hz
    assert off.seconds < 0.05
    assert longest.maximum >= 36_000_000


def settings_of(frame):
    return (round(frame.meta["exposure_ns"] / 1e9 / ICX076.line_seconds),
            frame.meta["gain"], frame.meta["clamp_level"])


def test_settings_change_on_every_frame(tmp_path):
    chance = random.Random(4)
    scene, script, steps = Scene(tmp_path, ICX076), Script(), []
    script.set(readout_mode=1)
    script("crop", *STRIP)
    script.set(exposure=10)
    script.start()
    for _ in range(200):
        # Some stretch the frame, and some stagger the fields.
        wish = {"exposure": chance.choice([chance.randint(1, 40)] * 3
                                          + [chance.randint(40, 130)]),
                "analogue_gain": chance.randint(0, 400),
                "clamp_level": chance.randint(0, 255)}
        steps.append((script.frame(), wish, script.set(**wish)))
    script.run(tmp_path, *scene.options, sensor=ICX076.name)

    for number, (frame, _, _) in enumerate(steps):
        assert frame.sequence == number
        scene.check(frame, "frame", STRIP)
        assert frame.meta["black_mean"] == 16 * frame.meta["clamp_level"]
    # No frame mixes the values of two calls.
    applied = [settings_of(frame) for frame, _, _ in steps]
    wishes = [(10, 0, 128)] + [tuple(wish.values()) for _, wish, _ in steps]
    assert set(applied) <= set(wishes) and len(set(applied)) > 100


@pytest.mark.parametrize("bus", ["spi", "i2c"])
def test_a_change_takes_two_frames(tmp_path, bus):
    script, frames = Script(), []
    wishes = [(10 + 20 * step, step, 100 + step) for step in range(8)]
    script.start()
    script.frame(save=False)
    for lines, gain, clamp in wishes:
        frames.append(script.frame(save=False))
        script.set(exposure=lines, analogue_gain=gain, clamp_level=clamp)
    script.run(tmp_path, "--bus", bus, sensor=ICX076.name)
    assert [settings_of(frame) for frame in frames] == (
        [(252, 0, 128)] * 2 + wishes[:-2])


@pytest.mark.parametrize("bus", [
    "spi", pytest.param("i2c", marks=pytest.mark.slow)])
def test_every_frame_gets_the_newest_settings(tmp_path, bus):
    """The calls come back to back, for longer than all these frames take."""
    script = Script()
    script("crop", *STRIP)
    script.set(exposure=10)
    script.start(6)
    # Some were finished before STREAMON returned.
    for _ in range(8):
        script.frame(save=False)
    calls = [script.set(analogue_gain=gain) for gain in range(1, 200)]
    frames = [script.frame(save=False) for _ in range(6)]
    script.run(tmp_path, "--bus", bus, sensor=ICX076.name)

    assert calls[-1].ended > frames[-1].time
    for before, frame in zip(frames, frames[1:]):
        # A frame's cycle begins within a line of the last one's readout pulse.
        begins = before.meta["exposure_end_ns"]
        assert frame.sequence == before.sequence + 1
        assert (sum(call.ended < begins - LATENCY_NS for call in calls)
                <= frame.meta["gain"]
                <= sum(call.began < begins + LATENCY_NS for call in calls))
    assert len({frame.meta["gain"] for frame in frames}) >= 5


def test_the_two_exposure_controls_agree(tmp_path):
    script, pairs = Script(), []
    script("subscribe exposure")
    for wish in ({"exposure_time_absolute": 64}, {"exposure": 1000},
                 {"exposure": 1, "exposure_time_absolute": 32},
                 {"exposure": 2 ** 31 - 1}, {"exposure": 1}):
        script.set(**wish)
        pairs.append((script("get exposure"),
                      script("get exposure_time_absolute")))
    events = script("events")
    script.set(exposure=100, vertical_blanking=43 + 625)
    slow, frames = script("interval"), script.capture(2, save=False)
    script.set(vertical_blanking=0)
    least, hblank = (script(f"get {way}_blanking")
                     for way in ("vertical", "horizontal"))
    script.run(tmp_path, sensor=ICX429.name)

    assert [(lines.value, time.value) for lines, time in pairs] == [
        (100, 64), (1000, 640), (50, 32), (112500000, 72000000), (1, 1)]
    assert events.events[-1]["value"] == 1
    assert slow.interval == [2, 25]
    assert frames[1].time - frames[0].time == pytest.approx(80e6,
                                                            abs=LATENCY_NS)
    assert (least.value, hblank.value) == (625 - 582, 908 - 752)


def test_metadata_times_and_frame_sync(tmp_path):
    script = Script()
    script.set(exposure=100)
    script("subscribe frame_sync")
    frames, events = script.capture(4, save=False), script("events")
    script("close")
    script("open /dev/video0")
    unwatched = script.capture(2, save=False)
    run = script.run(tmp_path, sensor=ICX076.name)

    def ns(clock):
        return clock * 1e9 / ICX076.hz
    field_ends = [clock for _, clock in run.values("last_pixel")]
    pulses = exposures_at_pins(run)
    assert [event["value"] for event in events.events[:4]] == [0, 1, 2, 3]
    for number, frame in enumerate(frames):
        (first_end, length), (last_end, _) = pulses[2 * number:][:2]
        # The metadata counts back from its own frame's timestamp.
        origin = frame.time - ns(field_ends[2 * number + 1])
        meta = frame.meta
        assert (meta["version"], meta["size"], meta["flags"]) == (1, 128, 0)
        assert meta["exposure_start_ns"] - origin == pytest.approx(
            ns(first_end - length), abs=20e3)
        assert meta["exposure_end_ns"] - origin == pytest.approx(
            ns(last_end), abs=20e3)
        assert events.events[number]["time"] - origin == pytest.approx(
            ns(first_end) + ICX076.line_seconds * 1e9, abs=LATENCY_NS)
    assert [frame.sequence for frame in unwatched] == [0, 1]


def test_glow_goes_with_the_control_on(tmp_path):
    script, frames = Script(), []
    script.board(light=0, glow_mv_per_s=100)
    script.set(readout_mode=1)
    for choice, time in ((0, 6000), (2, 6000), (1, 6000), (1, 10000)):
        script.set(glow_reduction=choice, exposure_time_absolute=time)
        frames += script.capture()
    script.run(tmp_path, sensor=ICX076.name)

    off, on, auto_short, auto_long = (
        frame.samples[:8, :8].mean() - frame.samples[-8:, -8:].mean()
        for frame in frames)
    assert off > 150 and auto_short == pytest.approx(off, rel=0.05)
    assert on < off / 5 and auto_long < off / 5
    assert [bool(frame.meta["flags"] & GLOW_REDUCED)
            for frame in frames] == [False, True, False, True]


def test_amplifier_has_settled_and_smear_is_swept(tmp_path):
    scene, script = Scene(tmp_path, ICX076), Script()
    script.board(light=0.04)
    script.set(readout_mode=1, glow_reduction=2, exposure_time_absolute=4000)
    lit, = script.capture()
    script.board(ideal=0, light=200, glow_mv_per_s=0)
    script.set(readout_pulse=0, exposure=1)
    brief, = script.capture()
    script.set(exposure_time_absolute=4000)
    long, = script.capture()
    script.run(tmp_path, *scene.options, sensor=ICX076.name)

    scene.check(lit, "frame", light=0.04)
    assert 128 + 50 < long.samples.mean() <= brief.samples.mean()


def test_amplifier_has_settled_after_an_abandoned_exposure(tmp_path):
    crop = (3, 20, 192, 144)
    scene, script = Scene(tmp_path, ICX429), Script()
    script.set(readout_mode=1, exposure_time_absolute=600_000)
    script("crop", *crop)
    script.start(1)
    script("sleep 1000")
    script.stop()
    script.set(exposure_time_absolute=20)
    frame, = script.capture()
    script.run(tmp_path, *scene.options, sensor=ICX429.name)
    scene.check(frame, "frame", crop)


def test_patterns_need_no_sensor(tmp_path, sensor=ICX076):
    script, frames = Script(), []
    script("format Y16_", sensor.width, sensor.height, ANY)
    for pattern in (0, 1, 2):
        script.set(test_pattern=pattern)
        frames += script.capture()
    script.run(tmp_path, "--ideal", sensor=sensor.name,
               settings={"no_sensor": 1})

    rows, columns = numpy.indices((sensor.height, sensor.width))
    assert (frames[0].samples == 128).all()
    assert (frames[1].samples == rows // 2 + columns).all()
    assert (frames[2].samples == 1 << columns % 12).all()
