# SPDX-License-Identifier: GPL-2.0
"""The commands in the user guide, as they stand there."""
import json
import re
import textwrap

import fitsio
import numpy
import pytest
from PIL import Image

from harness.board import TOP, boot
from harness.card import card_options, check_card, check_raw_card
from harness.sensors import ICX076, ICX406, ICX429

GUIDE = (TOP / "Documentation/guide.rst").read_text()
FRAMES = 2


def recipe(title):
    """The first block of commands under a heading, cut to a few frames."""
    block = re.search(rf"^{re.escape(title)}\n[-~]+\n(?s:.*?)::\n\n"
                      r"((?:    .*\n)+)", GUIDE, re.M)[1]
    return re.sub(r"(num-buffers=|-frames:v )100", rf"\g<1>{FRAMES}",
                  textwrap.dedent(block))


def python_blocks():
    return [textwrap.dedent(block) for block in re.findall(
        r"code-block:: python\n\n((?:    .*\n|\n)+)", GUIDE)]


@pytest.fixture
def card(tmp_path):
    return card_options(tmp_path)


def test_every_recipe_has_a_test():
    titles = re.findall(r"^(.+)\n~+$", GUIDE, re.M)
    tests = (TOP / "tools/testing/system/test_recipes.py").read_text()
    assert titles and not [title for title in titles
                           if f'"{title}"' not in tests]


def test_raw_frames_and_a_region(tmp_path, card):
    out = boot(tmp_path, "".join(map(recipe, (
        "Controls, a crop and a raw frame", "Raw video",
        "A region in GStreamer"))) + "ffmpeg -i raw.mkv -f rawvideo decoded",
        "--ideal", *card, tools=True, sensor=ICX076.name).out
    raw, decoded = (numpy.fromfile(out / name, "<u2").reshape(FRAMES, 492, 362)
                    for name in ("raw", "decoded"))
    check_raw_card(raw[0])
    assert (raw == raw[0]).all() and (decoded == raw[0]).all()
    assert numpy.array_equal(numpy.fromfile(out / "frame.raw", "<u2"),
                             raw[0, 88:328, 18:338].ravel())

    # The card's middle is 161 columns and 146 rows into the region.
    region = numpy.asarray(Image.open(out / "region1.png").convert("RGB"), int)
    assert region.shape == (240, 320, 3)
    redness = region[..., 0] - region[..., 2]
    assert abs((redness[50] > 0).sum() - 161) <= 3
    assert abs((redness[:, 50] > redness[50, 50] / 2).sum() - 146) <= 3


@pytest.mark.parametrize("sensor", [ICX076, ICX406], ids=lambda s: s.name)
def test_back_to_the_defaults(tmp_path, sensor):
    state = "v4l2-ctl --all --get-selection=target=crop"
    changes = "\n".join(f"v4l2-ctl {words}" for words in (
        "-c readout_mode=1", "-c binning=3",
        "--set-selection=target=crop,left=20,top=100,width=320,height=240",
        "-v field=alternate", "-p 2",
        "-c exposure=7,analogue_gain=300,clamp_level=9,test_pattern=1",
        "-c trigger_mode=1,glow_reduction=0"))
    out = boot(tmp_path, f"{state} >fresh\n{changes}\n{state} >changed\n"
               + recipe("Back to the defaults")
               + f"{state} >restored",
               "--image", "small", sensor=sensor.name).out
    fresh = (out / "fresh").read_text()
    assert (out / "changed").read_text() != fresh
    assert (out / "restored").read_text() == fresh


@pytest.mark.parametrize("sensor", [
    ICX076, pytest.param(ICX406, marks=pytest.mark.slow)],
    ids=lambda s: s.name)
def test_preview(tmp_path, card, sensor):
    shell = recipe("A scaled preview").replace(
        "v4l2src", "v4l2src num-buffers=1").replace(
        "autovideosink", "pngenc ! filesink location=preview.png")
    run = boot(tmp_path, shell + "v4l2-ctl -V", *card, tools=True,
               sensor=sensor.name)
    assert check_card(run.out / "preview.png") == (320, 240)
    assert f"{sensor.width}/{sensor.height}" in run.stdout


@pytest.mark.slow
@pytest.mark.parametrize("sensor", [ICX076, ICX429], ids=lambda s: s.name)
def test_colour_video(tmp_path, card, sensor):
    out = boot(tmp_path, recipe("H.264 with GStreamer")
               + recipe("Colour video with ffmpeg") + """
        for name in gst ffmpeg; do
            ffprobe -v error -show_streams -of json $name.mp4 >$name.json
            ffmpeg -v error -i $name.mp4 -frames:v 1 $name.png
        done""", *card, tools=True, sensor=sensor.name).out
    for name in ("gst", "ffmpeg"):
        stream, = json.loads((out / f"{name}.json").read_text())["streams"]
        assert (stream["codec_name"], stream["pix_fmt"]) == ("h264", "yuv420p")
        assert int(stream["nb_frames"]) == 2 * FRAMES
        across, down = map(int, stream["display_aspect_ratio"].split(":"))
        assert across / down == pytest.approx(4 / 3, rel=0.03)
        assert check_card(out / f"{name}.png") == (sensor.width, sensor.height)


def test_bayer(tmp_path, card):
    out = boot(tmp_path, recipe("Bayer without ccddevelop"), *card,
               sensor=ICX406.name).out
    picture = Image.open(out / "bayer1.png").convert("RGB")
    assert picture.size == (2312, 97)
    (red, _, blue), right = (picture.getpixel((x, 10)) for x in (500, 1800))
    assert red > blue and right[2] > right[0]


@pytest.mark.slow
def test_motion(tmp_path):
    """It ignores 36 frames, and then saves nothing until highlights dim."""
    run = boot(tmp_path, recipe("Motion detection").rstrip() + """ &
        fields() {
            until [ $(vboard-set fields) -ge $1 ]; do
                kill -0 $!; sleep 0.1
            done
        }
        fields 90
        ls >still
        vboard-set light=0.55
        fields 102
        kill $!; wait""", "--image", "full", sensor=ICX076.name,
               timeout=200)
    assert ".jpg" not in (run.out / "still").read_text()
    pictures = list(run.out.glob("*.jpg"))
    assert pictures and Image.open(pictures[0]).size == (360, 488), run.stderr


@pytest.mark.slow
def test_indi(tmp_path, card):
    server, *steps = recipe("INDI's own V4L2 driver").splitlines()
    out = boot(tmp_path, "\n".join([
        server,
        "for try in $(seq 20); do sleep 1; indi_getprop -t 1 && break; done",
        *(f"{step}; sleep 1" for step in steps),
        "for try in $(seq 20); do sleep 1; cp ~/*.fits . && break; done"]),
        *card, "--image", "full", settings={"light": 0.005},
        sensor=ICX076.name, timeout=120).out
    path, = out.glob("*.fits")
    samples, header = fitsio.read(path, header=True)
    assert (samples.shape, header["BITPIX"]) == ((492, 362), 16)
    assert header["EXPTIME"] == 2
    check_raw_card(samples)


def test_opencv_pipeline(tmp_path, card):
    """Without OpenCV itself, and for a smaller sensor."""
    pipeline = "".join(re.findall(r'"(.*!.*)"', python_blocks()[0]))
    pipeline = pipeline.replace("v4l2src", "v4l2src num-buffers=1").replace(
        "1720", "492").partition("appsink")[0]
    out = boot(tmp_path, f"gst-launch-1.0 -q {pipeline} fdsink >bgr", *card,
               tools=True, sensor=ICX076.name).out
    rows = numpy.fromfile(out / "bgr", "u1").reshape(492, -1)[:, :3 * 362]
    Image.fromarray(rows.reshape(492, 362, 3)[..., ::-1]).save(out / "a.png")
    check_card(out / "a.png")


@pytest.mark.slow
def test_opencv(tmp_path, card):
    colour, raw = python_blocks()
    default = """
import cv2
def take_the_default():
    print(cv2.VideoCapture(0).read()[1].shape)
"""
    program = "\n".join([default, "take_the_default()", colour,
                         "take_the_default()", raw, "frame.tofile('raw')"])
    # A first run reads the plugins, during which time-outs would expire.
    run = boot(tmp_path, "gst-launch-1.0 -q videotestsrc num-buffers=1 ! "
               "videoconvert ! fakesink; python3 /in/guide.py", *card,
               "--image", "opencv", files={"guide.py": program}, tools=True,
               sensor=ICX406.name, timeout=1200)
    assert run.stdout.splitlines() == ["(35, 2312)"] * 2
    assert check_card(run.out / "picture.png") == (2312, 1720)
    check_raw_card(numpy.fromfile(run.out / "raw", "<u2").reshape(1720, 2312))


@pytest.mark.slow
def test_behind_a_camera_port(tmp_path, card):
    out = boot(tmp_path, recipe("Behind a SoC's own camera port"), *card,
               "--receiver", "imx7-csi", tools=True).out
    fields = numpy.fromfile(out / "stacked.raw", "u1").reshape(2, 291, 752)
    for field in fields:
        check_raw_card(field)
    woven = numpy.asarray(Image.open(out / "stacked.png").convert("L"), float)
    assert woven[320:].mean(1).min() > 1.2 * woven[:260].mean(1).max()


def test_libcamera(tmp_path, card):
    out = boot(tmp_path, recipe("libcamera"), *card, "--receiver", "imx7-csi",
               "--image", "full", sensor=ICX406.name).out
    frames = [numpy.fromfile(path, "u1").reshape(215, 2312)
              for path in out.iterdir()]
    assert len(frames) == 3
    for frame in frames:
        check_raw_card(frame)
        (red, no_red), (no_blue, blue) = (
            [half.mean() for half in numpy.hsplit(frame[at:100:2, at::2], 2)]
            for at in (0, 1))
        assert red > 2 * no_red and blue > 2 * no_blue
