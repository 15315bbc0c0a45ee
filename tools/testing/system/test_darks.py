# SPDX-License-Identifier: GPL-2.0
"""Long, warm dark frames must subtract from each other."""
import itertools

import numpy
import pytest

from harness.script import Script
from harness.sensors import ICX076, ICX406, ICX429

FRAMES = 3
# Of the noise, for a thousand rows and several pairs of frames
SIGMAS = 5


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize("sensor, readout, celsius, seconds, clamp_pixels", [
    (ICX076, 0, 45, 10, 1024), (ICX076, 1, 25, 60, 256),
    slow(ICX076, 0, 25, 60, 256), slow(ICX076, 1, 60, 2, 1024),
    slow(ICX429, 0, 40, 20, 512), slow(ICX429, 1, 40, 20, 512),
    slow(ICX406, 0, 40, 20, 512)],
    ids=lambda value: getattr(value, "name", value))
def test_row_means_agree(tmp_path, sensor, readout, celsius, seconds,
                         clamp_pixels):
    left, top, width, height = sensor.effective
    script = Script()
    script.set(readout_mode=readout)
    script("crop", 0, top, sensor.all_columns, height)
    script.set(exposure_time_absolute=seconds * 10_000)
    frames = script.capture(FRAMES)
    script.run(tmp_path, sensor=sensor.name, events=False, settings={
        "light": 0, "celsius": celsius, "clamp_pixels": clamp_pixels,
        "afe_offset_mv": 50})

    assert [frame.sequence for frame in frames] == list(range(FRAMES))
    for one, other in itertools.combinations(frames, 2):
        change = one.samples - other.samples
        noise = change.std(axis=1).mean() / numpy.sqrt(sensor.all_columns)
        assert abs(change.mean(axis=1)).max() < 1 + SIGMAS * noise
        assert abs(change.mean()) < 0.25

    for frame in frames:
        black = frame.samples[:, left + width + 1:-1]
        assert black.mean() > frame.meta["clamp_level"] + 200
        assert frame.meta["black_mean"] / 16 == pytest.approx(black.mean(),
                                                              rel=0.01)
        # A loop that chased this level would pull the lower rows down.
        assert black[:16].mean() == pytest.approx(black[-16:].mean(), rel=0.05)


def test_the_first_frame_is_at_the_clamp_level(tmp_path):
    """At the highest gain, what is left of the chain's offset shows most."""
    script = Script()
    script("crop", 2, 12, 362, 64)
    script.set(exposure=1, analogue_gain=1023, clamp_level=255)
    frame, = script.capture()
    script.run(tmp_path, sensor=ICX076.name, settings={
        "light": 0, "dark_signal": 0, "glow_mv_per_s": 0,
        "clamp_pixels": 1024, "afe_offset_mv": 50})

    # The loop is left with the noise of the mean of its last 2048 samples.
    assert frame.samples.mean() == pytest.approx(
        255, abs=1 + SIGMAS * frame.samples.std() / numpy.sqrt(2048))
