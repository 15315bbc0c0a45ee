# SPDX-License-Identifier: GPL-2.0
"""ccdcap tune, on boards whose delays it is not told."""
import math
import re

import pytest

from harness.board import boot
from harness.script import Script
from harness.sensors import (ICX076, ICX258, ICX259, ICX285, ICX424, ICX429,
                             Scene, described)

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
                          "video_delay_ns": 9}, marks=pytest.mark.slow),
    pytest.param(ICX424, {"video_delay_ns": 14}, marks=pytest.mark.slow)],
    ids=["late-video", "late-sampling", "late-reset", "progressive"])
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


@pytest.mark.slow
def test_hot_pixels_and_a_clamp_at_zero_do_not_hide_a_dim_light(tmp_path):
    run = boot(tmp_path, """
        v4l2-ctl -c clamp_level=0,analogue_gain=400
        ccdcap tune
        v4l2-ctl -C clamp_level""", sensor=ICX076.name, tools=True,
               events=False, timeout=900, settings={
                   "flat_field": 1, "light": 0.001, "hot_pixels": 200,
                   "hot_pixel_gain": 100000})
    assert "Signal to read noise" in run.stdout
    assert run.stdout.endswith("clamp_level: 0\n")


def test_a_small_well_that_is_always_full_is_too_bright(tmp_path):
    run = boot(tmp_path, "ccdcap tune --no-phases", sensor=ICX076.name,
               tools=True, events=False,
               settings={"flat_field": 1, "light": 600, "smear": 0,
                         "saturation": 0.87})
    assert "the light is too bright" in run.stdout


@pytest.mark.parametrize("sensor, board, dts, expected", [
    (ICX424, {"extra_rows": 3, "extra_columns": 4}, "",
     {"first-column": "22", "first-row": "11"}),
    (ICX076, {"extra_rows": 3, "tile_column": 1, "tile_row": 1},
     described(ICX076).replace("test,icx076ak", "test,unheard-of")
     + "&timing0 { ccdcap,tile-phase = <0 3>; };",
     {"first-column": "16", "first-row": "14", "field-parity": "1",
      "tile-phase": "1 1"}),
    pytest.param(ICX259, {"extra_rows": 5}, "", {
        "first-column": "25", "first-row": "16", "field-parity": "1"},
        marks=pytest.mark.slow),
    pytest.param(ICX285, {"extra_rows": 1, "extra_columns": 9}, "", {
        "first-column": "31", "first-row": "9"}, marks=pytest.mark.slow)],
    ids=["three-phase", "cmyg", "interlaced-mono", "four-phase"])
def test_sensor_from_the_device_tree(tmp_path, sensor, board, dts, expected):
    run = boot(tmp_path, "ccdcap tune --no-phases", sensor=sensor.name,
               tools=True, events=False, dts=dts,
               settings={**EVEN_LIGHT, **board})
    found = dict(re.findall(r"^ccdcap,(\S+) = <(.*)>;", run.stdout, re.M))
    del found["pixel-edges"]
    assert found == {"pipeline-delay": "10", **expected}
    assert run.stderr == ""

    scene, script = Scene(tmp_path, sensor), Script()
    frame, = script.capture()
    script.run(tmp_path, *scene.options, sensor=sensor.name, settings=board,
               dts=f"{dts} &timing0 {{ {run.stdout} }};")
    scene.check(frame)
