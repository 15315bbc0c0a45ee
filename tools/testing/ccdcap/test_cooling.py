# SPDX-License-Identifier: GPL-2.0
"""snap --cool, and the set point in files."""
import json
import re

import fitsio
import numpy as np
import pytest
from PIL import Image

from frames import write_ours
from harness.board import boot
from harness.sensors import ICX076
from programs import built, develop, output

SNAP = "ccdcap snap -e 1ms -m frame --crop 64x64"


@pytest.mark.parametrize("second, expected", [(-5.0, -5), (-10.0, None),
                                              (None, None)])
def test_master_has_the_set_point_that_all_share(tmp_path, second, expected):
    series = [write_ours(tmp_path / f"{number}.fits",
                         np.full((8, 8), 2100, "u2"), **{"SET-TEMP": celsius})
              for number, celsius in enumerate((-5.0, second))]
    output(built("ccdcap"), "master", *series, "-o", tmp_path / "m.fits")
    assert fitsio.read_header(tmp_path / "m.fits").get("SET-TEMP") == expected


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return boot(tmp_path_factory.mktemp("cooling"), f"""
        attempt() {{
            name=$1; shift
            {SNAP} -o $name.fits "$@" 2>$name.err || echo $? >>$name.err
            ccdcap info --json >$name.json
        }}
        attempt warm
        attempt too-low --cool -10.5
        attempt bad-crop --cool -5 --crop 999x999
        attempt cold --cool -5
        sleep 60
        vboard-set millicelsius >later
        ccdcap info >info
        attempt again --cool=-5C
        {SNAP} -o cold.dng
        {SNAP} -o cold.png

        (sleep 15; v4l2-ctl -c cooler_set_point=-7000) &
        attempt changed --cool -8
        sleep 200
        (sleep 15; vboard-set thermometer_failures=1e9) &
        attempt series --cool -7 -e 30s -n 3 -q
        attempt broken --cool -5
        vboard-set thermometer_failures=0 room_celsius=10
        attempt above --cool 20
        vboard-set room_celsius=25 peltier=0.4
        attempt weak --cool -10
        vboard-set peltier=1
        timeout -s INT 5 {SNAP} -o stopped.fits --cool -9 2>stopped.err ||
            ccdcap info --json >stopped.json""", "--cooler",
                sensor=ICX076.name, tools=True, events=False,
                settings={"cooler_seconds": 20}).out


def cooler(out, name):
    return json.loads((out / f"{name}.json").read_text())["cooler"]


def test_waits_and_leaves_the_cooler_on(out):
    header = fitsio.read_header(out / "cold.fits")
    assert header["SET-TEMP"] == -5
    assert header["CCD-TEMP"] == pytest.approx(-5, abs=0.3)
    assert int((out / "later").read_text()) == pytest.approx(-5000, abs=300)
    assert re.search(r"Cooler +on, set to -5 C, at [1-9]\d% power",
                     (out / "info").read_text())

    shown = [float(celsius) for celsius in re.findall(
        r"^Cooling to -5 C: (\S+) C at \d+% power",
        (out / "cold.err").read_text(), re.M)]
    assert len(shown) > 10 and shown[0] > 24 and shown[-1] < -4.5
    assert (out / "again.err").read_text() == ""


def test_files_record_the_set_point(out, tmp_path):
    assert "SET-TEMP" not in fitsio.read_header(out / "warm.fits")
    path = develop(tmp_path / "a.fits", out / "cold.dng")
    assert fitsio.read_header(path)["SET-TEMP"] == -5
    with Image.open(out / "cold.png") as picture:
        assert "\nSET-TEMP=-5.0" in picture.info["ccdcap"]


@pytest.mark.parametrize("name, reason, on", [
    ("too-low", "takes -10 to 30 C, not -10.5", False),
    ("bad-crop", "does not fit", False),
    ("changed", "another program changed the set point to -7 C", True),
    ("broken", "the cooler went off", False),
    ("above", "stays at 10.[01] C, and the cooler cannot warm it", True),
    ("weak", r"full power got the sensor only to \S+ C.* went off", False)])
def test_failure_is_explained(out, name, reason, on):
    *_, line, status = (out / f"{name}.err").read_text().splitlines()
    assert re.search(reason, line) and status == "1"
    assert not (out / f"{name}.fits").exists()
    assert cooler(out, name)["on"] == on


def test_series_ends_with_the_frame_that_lost_its_cooler(out):
    line, status = (out / "series.err").read_text().splitlines()
    assert "the cooler went off" in line and status == "1"
    last, = out.glob("series-*.fits")
    assert "SET-TEMP" not in fitsio.read_header(last)


def test_interrupt_leaves_the_cooler_on(out):
    assert (out / "stopped.err").read_text().endswith("interrupted\n")
    state = cooler(out, "stopped")
    assert state["on"] and state["set_point_celsius"] == -9
