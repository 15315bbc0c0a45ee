# SPDX-License-Identifier: GPL-2.0
"""Stock programs, with no set-up beforehand."""
import re
from fractions import Fraction

import numpy
import pytest
from PIL import Image

from harness.board import boot
from harness.sensors import ICX076, ICX406, ICX429, SENSORS, Scene, modes

each_sensor = pytest.mark.parametrize("sensor", SENSORS, ids=lambda s: s.name)
GST = "gst-launch-1.0 -q v4l2src"


def likeness(path, kind, wanted):
    samples = numpy.fromfile(path, kind, wanted.size)
    return numpy.corrcoef(samples, wanted.ravel())[0, 1]


@each_sensor
def test_compliance(tmp_path, sensor):
    run = boot(tmp_path, "v4l2-compliance -m0; v4l2-compliance -s5",
               sensor=sensor.name, timeout=900)
    totals = re.findall(r"^Total for .* (/dev/\S+): .* Failed: (\d+), "
                        r"Warnings: (\d+)", run.stdout, re.M)
    assert totals == [(f"/dev/{node}", "0", "0") for node in (
        "media0", "video0", "video1", "v4l-subdev0", "video0")]
    assert re.search(r"test MMAP \(epoll.*: OK *$", run.stdout, re.M)


@each_sensor
def test_gstreamer_and_ffmpeg(tmp_path, sensor):
    lines = []
    for number, mode in enumerate(modes(sensor)):
        rate = Fraction(sensor.hz, mode.clocks)
        caps = (f"video/x-raw,format=GRAY16_LE,width={sensor.width},"
                f"height={mode.lines},framerate={rate.numerator}/"
                f"{rate.denominator}")
        # Only these two modes differ in nothing that caps can say.
        menu = f"extra-controls=c,readout_mode={number}" * (not sensor.bayer)
        lines += [f"{GST} num-buffers=1 {menu} ! {caps} "
                  f"! filesink location=gst{number}",
                  f"v4l2-ctl -P --get-selection=target=crop >state{number}"]
    lines.append("ffmpeg -v error -f v4l2 -i /dev/video0 -frames:v 2 "
                 "-f rawvideo -pix_fmt gray16le ffmpeg")
    scene = Scene(tmp_path, sensor)
    run = boot(tmp_path, "\n".join(lines), *scene.options, sensor=sensor.name)

    for number, mode in enumerate(modes(sensor)):
        state = (run.out / f"state{number}").read_text()
        assert f"second: {sensor.hz / mode.clocks:.3f}" in state
        crop = list(map(int, re.search(
            r"Left (\d+), Top (\d+), Width (\d+), Height (\d+)",
            state).groups()))
        wanted = scene.millivolts(0.001, mode.scan, crop, (1, 1))
        assert likeness(run.out / f"gst{number}", "<u2", wanted) > 0.9999
    assert (run.out / "ffmpeg").stat().st_size == 2 * 2 * wanted.size
    assert likeness(run.out / "ffmpeg", "<u2", wanted) > 0.99


def test_thirty_buffers_of_grey(tmp_path):
    run = boot(tmp_path, f"{GST} num-buffers=30 ! video/x-raw,format=GRAY16_LE"
               " ! filesink location=/tmp/all; wc -c </tmp/all")
    assert int(run.stdout) == 30 * 2 * ICX429.width * ICX429.height


@pytest.mark.parametrize("height", [
    35, pytest.param(ICX406.height, marks=pytest.mark.slow)])
def test_thirty_buffers_through_bayer2rgb(tmp_path, height):
    Image.new("RGB", (8, 8), "red").save(tmp_path / "red.png")
    caps = f"video/x-bayer,format=rggb,height={height}"
    # GStreamer 1.26.2's bayer2rgb sizes its own buffers wrongly; videoconvert
    # supplies them.
    run = boot(tmp_path, f"{GST} num-buffers=30 ! {caps} ! bayer2rgb ! "
               "videoconvert ! video/x-raw,format=RGB ! multifilesink "
               "location=%d max-files=1", "--scene", tmp_path / "red.png",
               sensor=ICX406.name, timeout=1500)
    picture = numpy.fromfile(run.out / "29", "u1").reshape(
        height, ICX406.width, 3)
    red, _, blue = picture.mean((0, 1))
    assert red > 2 * blue


def test_gstreamer_gets_a_whole_frame_after_a_crop(tmp_path):
    scene = Scene(tmp_path, ICX076)
    run = boot(tmp_path, f"""
        v4l2-ctl --set-selection=target=crop,left=9,top=21,width=100,height=60
        {GST} num-buffers=1 ! video/x-raw,format=GRAY16_LE,width=362 \
            ! fdsink >whole""", *scene.options, sensor=ICX076.name)
    assert likeness(run.out / "whole", "<u2", scene.millivolts(
        0.001, "field", ICX076.effective, (1, 1))) > 0.9999
