"""Colour, automatic exposure and ccddevelop's caps, on the virtual board."""
import re

import fitsio
import numpy as np
import pytest

from harness.board import boot
from harness.sensors import ICX076, ICX406
from judging import (belt_contrast, chart_error, libraw, read_picture,
                     write_picture)
from programs import develop
from synthetic import chart, planet

LIVE = "gst-launch-1.0 -v v4l2src num-buffers={} ! ccddevelop {} >{}.log\n"


def developed(raw):
    return read_picture(develop(raw.with_suffix(".png"), raw))


def caps(run, name, pad):
    log = (run.out / f"{name}.log").read_text()
    last = re.findall(rf"{pad}.GstPad:src: caps = (.*)", log)[-1]
    return dict(re.findall(r"([\w-]+)=\(\w+\)([^,]+)", last))


def test_unseen_filters_and_encoders(tmp_path):
    encoders = {"png": (1, "matrix=0.matrix ! videoconvert ! pngenc"),
                "jpg": (1, "! videoconvert ! jpegenc"),
                "h264": (2, "! videoconvert ! x264enc speed-preset=ultrafast "
                            "interlaced=true ! video/x-h264,profile=high")}
    run = boot(tmp_path, """
        for mode in 0 1; do
            ccdcap snap -o chart-$mode.fits -m $mode -e 12ms
            ccdcap calibrate chart-$mode.fits -o $mode.matrix
            ccdcap snap -o $mode.dng -m $mode -e 12ms --matrix $mode.matrix
        done
        ccdcap snap -o kept.png --quality fast -e 12ms -w 8x8+900+0 2>kept.log
        """ + "".join(
        LIVE.format(count, f"{rest} ! filesink location=live.{name}", name)
        for name, (count, rest) in encoders.items()),
        "--scene", write_picture(tmp_path / "chart.png", chart()),
        sensor=ICX076.name, tools=True, events=False)

    for mode in "01":
        default, calibrated = (
            chart_error(developed(run.out / raw))
            for raw in (f"chart-{mode}.fits", f"{mode}.dng"))
        converter = chart_error(libraw(run.out / f"{mode}.dng"), True)
        print(f"\nmode {mode}: default {default:.2f}, calibrated "
              f"{calibrated:.2f}, by LibRaw {converter:.2f}")
        # The README's figures
        assert default < 3.5 and max(calibrated, converter) < 0.5
    # A white region outside the picture does not cost the exposure.
    assert "is automatic, because" in (run.out / "kept.log").read_text()
    assert chart_error(read_picture(run.out / "kept.png")) < 3.5
    assert chart_error(read_picture(run.out / "live.png")) < 1.5
    assert chart_error(read_picture(run.out / "live.jpg")) < 4

    for name in encoders:
        assert caps(run, name, "v4l2src0")["format"] == "GRAY16_LE"
    for pad in "ccddevelop0", "x264enc0":
        assert caps(run, "h264", pad)["field-order"] == "top-field-first"


@pytest.mark.slow
def test_scaling_and_encoding_leave_the_mode_alone(tmp_path):
    scaled = "! videoscale ! video/x-raw,width=640,height=480 ! fakesink"
    run = boot(tmp_path, "".join((
        LIVE.format(1, scaled, "scaled"),
        "v4l2-ctl -C readout_mode\n",
        LIVE.format(1, "! video/x-raw,height=215 ! fakesink", "strip"),
        LIVE.format(1, "! videoconvert ! jpegenc ! fakesink", "kept"))),
        sensor=ICX406.name, tools=True, events=False)

    assert "readout_mode: 0" in run.stdout
    for name, height, aspect in (("scaled", "1720", "1/1"),
                                 ("strip", "215", "1/8"),
                                 ("kept", "215", "1/8")):
        assert "16" in caps(run, name, "v4l2src0")["format"]
        given = caps(run, name, "ccddevelop0")
        assert given["height"] == height
        assert given["pixel-aspect-ratio"] == aspect


def test_planet_survives_automatic_exposure(tmp_path):
    scene = planet(752, 582, 25)
    run = boot(tmp_path, "ccdcap snap -m 1 -o planet.fits 2>said\n"
               "ccdcap snap -m 1 -o burnt.png -e 60ms 2>burnt", "--scene",
               write_picture(tmp_path / "planet.png", scene),
               sensor=ICX076.name, tools=True, events=False)

    seconds = fitsio.read_header(run.out / "planet.fits")["EXPTIME"]
    assert 0.7 < seconds / ICX076.default_seconds < 1.1
    picture = developed(run.out / "planet.fits")
    assert belt_contrast(picture) == pytest.approx(belt_contrast(scene), 0.3)
    assert np.median(picture) < 0.05
    assert not (run.out / "said").read_text()
    assert "is saturated" in (run.out / "burnt").read_text()


@pytest.mark.slow
def test_element_finds_black_without_a_clamp_level(tmp_path):
    run = boot(tmp_path, "v4l2-ctl -c afe_offset=100\n" + LIVE.format(
        1, "! videoconvert ! pngenc ! filesink location=live.png", "png"),
        "--afe", "ad9826", "--scene",
        write_picture(tmp_path / "chart.png", chart()), sensor=ICX076.name,
        tools=True, events=False)
    assert chart_error(read_picture(run.out / "live.png")) < 4
