# SPDX-License-Identifier: GPL-2.0
"""ccdcap measure against CCD models whose figures are known."""
import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from harness.board import boot
from harness.sensors import (ICX076, ICX096, ICX258, ICX259, ICX406, ICX424,
                             ICX429)
from judging import write_picture
from synthetic import CMYG_CAMERAS, UNSEEN, filters_of

# What the model gives: sensitivity, saturation, dark signal and smear
TYPICAL = {ICX076: (360, 700, 1, -83.1), ICX096: (330, 600, 1, -80.9),
           ICX258: (1100, 1000, 1, -115), ICX429: (1600, 1000, 1, -120),
           ICX406: (220, 380, 8, -85)}
# What the model's red, green and blue light add behind each filter
G, MG, CY, YE = (np.array(list(filters_of(CMYG_CAMERAS[UNSEEN]).values()))
                 * [[1], [1.1], [1.35], [1.75]])
# Twice the Y signal
BOTH_ROWS = G + MG + CY + YE
# Cells are a sixteenth wide, so a slope shows between their middles.
WHOLE, INNER = 15 / 16, 11 / 16
# Three standard deviations of a variance from the smallest sensor's pixels
DARK_ERROR = 0.1
MEASURE = "ccdcap measure --light-command /in/set-light"


def run(folder, sensor, shell, **settings):
    white = write_picture(folder / "white.png", np.ones((8, 8, 3)))
    lamp = Path(__file__).with_name("set-light").read_text()
    levels = ("WHITE=0.25 BRIGHT=5 FLASH_MS=1250" if sensor.bayer
              else "WHITE=4 BRIGHT=100 FLASH_MS=70")
    return boot(folder, f"export {levels}\n{shell}",
                "--scene", white, sensor=sensor.name, settings=settings,
                files={"set-light": lamp}, tools=True, check=False)


def measure(folder, sensor, celsius=60, **settings):
    """The exit status, every value, and the names of the failures"""
    done = run(folder, sensor, f"{MEASURE} --json -t {celsius}",
               celsius=celsius, **settings)
    assert done.status in (0, 3), done.stderr
    results = json.loads(done.stdout)["results"]
    values = {name: result["value"] for name, result in results.items()}
    print(f"\n{sensor.name}: {values}")
    return done.status, values, {name for name, result in results.items()
                                 if not result["pass"]}


@pytest.mark.parametrize("sensor, celsius", [
    (ICX076, 60),
    *(pytest.param(sensor, 25, marks=pytest.mark.slow) for sensor in TYPICAL)
], ids=lambda value: getattr(value, "name", value))
def test_typical_part_passes(tmp_path, sensor, celsius):
    sensitivity, saturation, dark, smear = TYPICAL[sensor]
    # The model's own saturation is exactly the limit.
    status, values, failures = measure(tmp_path, sensor, celsius,
                                       saturation=1.03)
    assert (status, failures) == (0, set())
    assert values["sensitivity"] == approx(sensitivity, rel=0.02)
    assert values["saturation"] == approx(1.03 * saturation, rel=0.015)
    assert values["dark_signal"] == approx(dark, rel=DARK_ERROR)
    # The model's charge leaves the register a little before the field ends.
    assert -(1.8 if sensor.bayer else 0.7) < values["smear"] - smear < 0.7
    ratios = [value for name, value in values.items()
              if name.startswith("ratio")]
    assert ratios == approx([0.5, 0.55] if sensor.bayer else [
        MG.sum() / G.sum(), YE.sum() / CY.sum()], abs=0.01)


@pytest.mark.parametrize("sensor, sensitivity, saturation, flicker", [
    (ICX424, 800, 500, None),
    pytest.param(ICX259, 1200, 900, 0.08, marks=pytest.mark.slow)],
    ids=["progressive", "interlaced"])
def test_mono_sensor_without_a_datasheet(tmp_path, sensor, sensitivity,
                                         saturation, flicker):
    """The model's figures for these are guesses."""
    done = run(tmp_path, sensor, f"""
        export FLASH_MS=250
        {MEASURE} --json -t 60
        {MEASURE} shading >table
        {MEASURE} colour crawl 2>refusal || true""", celsius=60, lag=0.01,
               shading=0.2, flicker=flicker or 0)
    assert done.status == 0, done.stderr
    results = json.loads(done.stdout)["results"]
    assert {(each["min"], each["max"]) for each in results.values()
            } == {(None, None)}
    expected = {
        "sensitivity": sensitivity * (1 + (flicker or 0) / 2), "lag": 1,
        "saturation": saturation, "shading_inner": 20 * INNER,
        "shading_whole": 20 * WHOLE}
    if flicker:
        expected["flicker_y"] = 100 * flicker / (1 + flicker / 2)
    assert set(results) == {*expected, "smear", "dark_signal", "dark_shading"}
    assert {name: results[name]["value"] for name in expected
            } == approx(expected, rel=0.05)
    assert "does not have this sensor's limits" in (
        done.out / "table").read_text()
    assert "no such test" in (done.out / "refusal").read_text()


def test_faulty_video_sensor_fails(tmp_path):
    crawl, flicker = 0.7, 0.08
    status, values, failures = measure(
        tmp_path, ICX096, sensitivity=0.5, saturation=0.9, smear=4,
        dark_signal=3, dark_shading=0.6, shading=0.35, line_crawl=crawl,
        flicker=flicker, lag=0.01)

    # Every other line has one row that is too strong.
    excess = crawl * (G + MG)
    white = BOTH_ROWS.sum() + excess.sum() / 2
    expected = {
        "sensitivity": 0.5 * 330 * white / BOTH_ROWS.sum() * (1 + flicker / 2),
        "saturation": 0.9 * 600,
        "dark_shading": 3 * 0.6 * WHOLE,
        "shading_inner": 35 * INNER, "shading_whole": 35 * WHOLE,
        "flicker_y": 100 * flicker / (1 + flicker / 2),
        "crawl_w": 100 * excess.sum() / white,
        "crawl_r": 100 * excess[0] / white,
        "crawl_g": 100 * excess[1] / white,
        "crawl_b": 100 * excess[2] / white, "lag": 1}
    expected["flicker_r"] = expected["flicker_b"] = expected["flicker_y"]

    assert {name: values[name] for name in expected} == approx(expected,
                                                               rel=0.05)
    assert values["dark_signal"] == approx(3, rel=DARK_ERROR)
    assert values["smear"] == approx(
        -80.9 + 20 * math.log10(4 * (1 + 0.35 * WHOLE / 2)), abs=0.7)
    assert status == 3 and failures >= {*expected, "dark_signal", "smear"}


@pytest.mark.slow
def test_faulty_still_sensor_fails(tmp_path):
    status, values, failures = measure(
        tmp_path, ICX406, sensitivity=1.5, saturation=0.8, smear=3,
        dark_signal=3, dark_shading=0.45, line_crawl=0.1, lag=0.02)
    expected = {"sensitivity": 220 * 1.5 * 1.05, "saturation": 0.8 * 380,
                "dark_signal": 24, "dark_shading": 24 * 0.45 * WHOLE,
                "crawl_g": 10 / 1.05, "lag": 2}
    assert {name: values[name] for name in expected} == approx(expected,
                                                               rel=0.08)
    assert status == 3 and failures >= {*expected, "smear"}


def test_colour_faults_prompts_and_wrong_light(tmp_path):
    done = run(tmp_path, ICX096, """
        vboard-set light=0.5 light_blue=0.3
        echo | ccdcap measure colour uniformity >table || echo $? >status
        ccdcap measure shading 2>unanswered || true
        yes '' | ccdcap measure crawl >partial 2>unfiltered || true
        vboard-set light=5000
        echo | ccdcap measure shading 2>blinded || true
        vboard-set light=2
        echo | ccdcap measure smear 2>dim || true""", red_shading=0.8)
    assert done.status == 0, done.stderr
    assert done.stderr.count("press Enter") == 1

    def said(name):
        return (done.out / name).read_text()

    rows = {line[:22].strip(): line[22:].split()
            for line in said("table").splitlines()}
    light = np.array([1, 1, 0.3])
    white = BOTH_ROWS @ light / 2
    for title, value in (
            ("Colour ratio Mg/G", MG @ light / (G @ light)),
            ("Colour ratio Ye/Cy", YE @ light / (CY @ light)),
            ("Uniformity of R-Y", (MG + YE - G - CY)[0] * 80 * WHOLE / white)):
        assert float(rows[title][0]) == approx(value, rel=0.02)
        assert rows[title][-1] == "FAIL"
    assert rows["Uniformity of B-Y"][-1] == "ok" and said("status") == "3\n"

    assert "Line crawl, white" in said("partial")
    for name, reason in (("unanswered", "use --light-command"),
                         ("unfiltered", "is the filter in place"),
                         ("blinded", "too bright"), ("dim", "too dim")):
        assert reason in said(name).splitlines()[-1]
