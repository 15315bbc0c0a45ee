# SPDX-License-Identifier: GPL-2.0
"""ccddevelop on frames from a file."""
import subprocess

import numpy as np
import pytest

from judging import chart_error, patches, photograph, psnr
from programs import built, output
from synthetic import (CMYG_CAMERAS, TUNGSTEN, UNSEEN, chart, expose,
                       filters_of)

WIDTH, HEIGHT = 362, 240
SUMS = "G+Cy,Mg+Ye/G+Cy,Mg+Ye/Cy+Mg,G+Ye/Cy+Mg,G+Ye"
GREY = "video/x-raw,format=GRAY16_LE"


def launch(*words):
    """gst-launch can miss an early error and wait for ever, so end it then."""
    with subprocess.Popen(["gst-launch-1.0", "-q", *words], text=True,
                          stderr=subprocess.PIPE) as child:
        complaint = child.stderr.readline()
        if complaint:
            child.kill()
    assert not complaint and not child.returncode, complaint


@pytest.fixture
def play(tmp_path, monkeypatch):
    monkeypatch.setenv("GST_REGISTRY", str(tmp_path / "registry"))
    monkeypatch.setenv("GST_PLUGIN_SYSTEM_PATH", "")
    core = output("pkg-config", "--variable=pluginsdir", "gstreamer-1.0")
    plugins = (f"{core.strip()}/libgstcoreelements.so,"
               f"{built('libgstccddevelop.so')}")

    def run(frames, caps, *properties, height=HEIGHT):
        np.array(frames).tofile(tmp_path / "in")
        launch(f"--gst-plugin-load={plugins}", "filesrc",
               f"location={tmp_path}/in", f"blocksize={frames[0].nbytes}", "!",
               f"{caps},width={WIDTH},height={height},framerate=25/1", "!",
               "ccddevelop", *properties, "!", "filesink",
               f"location={tmp_path}/out")
        pixels = np.fromfile(tmp_path / "out", "u1")
        return pixels.reshape(len(frames), HEIGHT, WIDTH, 4)[..., :3] / 255
    return run


def samples(kind, level=1, phase=(0, 0)):
    return expose(chart(WIDTH, HEIGHT), kind, TUNGSTEN[kind], level,
                  phase).samples


@pytest.mark.parametrize("padding", [0, 2])
def test_bayer_caps_are_enough(play, padding):
    frame = (samples("bayer", phase=(0, 1)) >> 8).astype("u1")
    picture, = play([np.pad(frame, ((0, 0), (0, padding)))],
                    "video/x-bayer,format=grbg")
    assert chart_error(picture) < 2


def test_brightness_follows_the_light_gradually(play):
    frames = [samples("sums", 0.8)] * 2 + [samples("sums", 0.4)] * 58
    errors = [chart_error(picture) for picture in
              play(frames, GREY, f"tile={SUMS}")[[0, 4, 59]]]
    assert errors[0] < 2 and errors[1] > 5 and errors[2] < 2


def test_properties_fix_the_look(play):
    picture, = play([samples("sums", 0.5) + 1000], GREY, f"tile={SUMS}",
                    "white-red=0.75", "white-blue=0.35", "brightness=1",
                    "black-level=3048")
    assert chart_error(picture) > 5
    assert chart_error(picture, match_exposure=True) < 1


def test_quality_is_fast_unless_the_best_is_asked_for(play):
    scene = photograph("astronaut.png")[:HEIGHT, :WIDTH]
    frames = [expose(scene, "bayer", TUNGSTEN["bayer"]).samples]
    usual, fast, best = (
        play(frames, GREY, "tile=RGGB", "white-red=0.5", "white-blue=0.55",
             "brightness=1", *more)[0]
        for more in ([], ["quality=fast"], ["quality=best"]))
    assert np.array_equal(usual, fast)
    assert psnr(best, scene) > psnr(fast, scene) + 1


def test_grey_without_a_device_needs_a_tile(play):
    with pytest.raises(AssertionError, match="set the tile property"):
        play([samples("sums")], GREY)


def test_short_buffer_is_refused(play):
    with pytest.raises(AssertionError, match="does not hold a frame"):
        play([samples("sums")], GREY, f"tile={SUMS}", height=HEIGHT + 1)


@pytest.mark.parametrize("name, value, pushed", [("white-red", 0.4, 0),
                                                 ("white-blue", 0.15, 2)])
def test_one_half_of_the_white_balance_is_enough(play, name, value, pushed):
    frames = [samples("sums", 0.5)]
    picture, = play(frames, GREY, f"tile={SUMS}", f"{name}={value}")
    grey = patches(picture)[20]
    assert grey[pushed] > grey[1] + 0.1
    right = dict(zip(("white-red", "white-blue"), TUNGSTEN["sums"]))[name]
    assert chart_error(play(frames, GREY, f"tile={SUMS}",
                            f"{name}={right}")[0]) < 1


@pytest.mark.parametrize("padding", [0, 2])
def test_16_bit_bayer_rows_of_any_width(play, padding):
    """GStreamer pads them to four samples, and v4l2src does not."""
    frame = np.pad(samples("bayer"), ((0, 0), (0, padding)))
    picture, = play([frame], "video/x-bayer,format=rggb16le")
    assert chart_error(picture) < 1


def test_matrix_property(play, tmp_path):
    dump = expose(chart(WIDTH, HEIGHT), "sums", TUNGSTEN["sums"], 0.5,
                  filters=filters_of(CMYG_CAMERAS[UNSEEN]))
    matrix = tmp_path / "my.matrix"
    output(built("ccdcap"), "calibrate", *dump.save(tmp_path), "-o", matrix)
    before, after = (
        chart_error(play([dump.samples], GREY, f"tile={SUMS}", *more)[0])
        for more in ([], [f"matrix={matrix}"]))
    assert before > 2 and after < 0.7
    with pytest.raises(AssertionError, match="No such file"):
        play([dump.samples], GREY, f"tile={SUMS}", "matrix=absent")
