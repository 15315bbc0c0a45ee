# SPDX-License-Identifier: GPL-2.0
"""ccdcap tune, on boards whose delays it is not told."""
import math

import pytest

from harness.board import boot
from harness.script import Script
from harness.sensors import ICX076, ICX258, ICX429

EVEN_LIGHT = {"flat_field": 1, "light": 0.2}
# Enough gain that rounding hides no noise
GAIN = 200
GET = "v4l2-ctl -C pixel_edges,exposure --get-selection=target=crop"


def measure(folder, sensor, settings, dts=""):
    """Signal to noise in decibels, by another method than the tool's, and
    the number of columns that have light."""
    script = Script()
    script.set(analogue_gain=GAIN)
    script("crop", sensor.black_columns, 100,
           sensor.all_columns - sensor.black_columns, 200)
    frames = script.capture(2)
    script.run(folder, sensor=sensor.name, dts=dts,
               settings={**EVEN_LIGHT, **settings})
    first, second = (frame.samples for frame in frames)
    black = slice(sensor.width + 3, -3)
    signal = first[:, 3:sensor.width - 3].mean() - first[:, black].mean()
    noise = (first - second)[:, black].std() / math.sqrt(2)
    if not signal > 0 < noise:
        return -math.inf, 0
    lit = first.mean(0) > first[:, black].mean() + signal / 2
    return 20 * math.log10(signal / noise), lit.sum()


@pytest.mark.parametrize("sensor, delays", [
    (ICX076, {"video_delay_ns": 37}),
    pytest.param(ICX429, {"sample_delay_ns": 19, "h_delay_ns": 4},
                 marks=pytest.mark.slow),
    pytest.param(ICX258, {"h_delay_ns": 13, "rg_delay_ns": 27,
                          "video_delay_ns": 9}, marks=pytest.mark.slow)],
    ids=["late-video", "late-sampling", "late-reset"])
def test_finds_phases_within_a_decibel_of_the_best(tmp_path, sensor, delays):
    run = boot(tmp_path, f"""
        v4l2-ctl -c analogue_gain={GAIN}
        {GET} >before
        ccdcap tune
        {GET} >after""", sensor=sensor.name, tools=True, events=False,
               settings={**EVEN_LIGHT, **delays}, timeout=900)
    assert (run.out / "before").read_text() == (run.out / "after").read_text()

    # No phase beats a board with no delays, whose output settles at once.
    best, _ = measure(tmp_path, sensor, {"settling_ns": 0.01})
    untuned, _ = measure(tmp_path, sensor, delays)
    tuned, columns = measure(tmp_path, sensor, delays,
                             f"&timing0 {{ {run.stdout} }};")
    assert columns == sensor.width
    assert untuned < best - 3
    assert tuned > best - 1


@pytest.mark.slow
def test_says_when_there_is_no_light(tmp_path):
    run = boot(tmp_path, "ccdcap tune", sensor=ICX076.name, tools=True,
               events=False, check=False, settings={"light": 0}, timeout=900)
    assert (run.status, run.stdout) == (1, "")
    assert "steady light" in run.stderr
