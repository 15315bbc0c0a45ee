# SPDX-License-Identifier: GPL-2.0
"""Stock programs, with no set-up beforehand."""
import re
from fractions import Fraction

import numpy
import pytest
from PIL import Image

from harness.board import boot
from harness.sensors import ICX076, ICX406, ICX429, SENSORS, Scene, modes

GST = "gst-launch-1.0 -q v4l2src"


def likeness(path, kind, wanted):
    samples = numpy.fromfile(path, kind, wanted.size)
    return numpy.corrcoef(samples, wanted.ravel())[0, 1]


@pytest.mark.parametrize("sensor", [
    pytest.param(sensor, id=sensor.name,
                 marks=[pytest.mark.slow] * (sensor not in (ICX406, ICX429)))
    for sensor in SENSORS])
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
    scene = Scene(tmp_path, ICX429)
    run = boot(tmp_path, f"{GST} num-buffers=30 ! video/x-raw,format=GRAY16_LE"
               " ! filesink location=all", *scene.options)
    wanted = scene.millivolts(0.001, "field", ICX429.effective, (1, 1))
    frames = numpy.fromfile(run.out / "all", "<u2").reshape(30, -1)
    assert likeness(run.out / "all", "<u2", wanted) > 0.9999
    assert frames.shape[1] == wanted.size and (frames == frames[0]).all()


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


def test_gstreamer_after_a_crop_and_with_a_region(tmp_path):
    crop = ("v4l2-ctl --set-selection=target=crop,left=20,top=100,width=320,"
            "height=240")
    grey = f"{GST} num-buffers=1 ! video/x-raw,format=GRAY16_LE"
    scene = Scene(tmp_path, ICX076)
    run = boot(tmp_path, f"""
        {crop}
        timeout 20 {GST} num-buffers=1 ! videoconvert ! pngenc ! fdsink >png
        {crop}
        {grey} ! fdsink >whole
        {grey} ! videocrop left=18 top=88 right=24 bottom=164 ! fdsink >region
        """, *scene.options, sensor=ICX076.name)

    assert Image.open(run.out / "png").size == (362, 492)
    for name, rect in (("whole", ICX076.effective),
                       ("region", (20, 100, 320, 240))):
        wanted = scene.millivolts(0.001, "field", rect, (1, 1))
        assert (run.out / name).stat().st_size == 2 * wanted.size
        assert likeness(run.out / name, "<u2", wanted) > 0.9999


def test_slower_rates_from_stock_programs(tmp_path):
    rates = (15, 10, 5, 2, 1)
    lines = [f"{GST} num-buffers=1 ! video/x-raw,format=GRAY16_LE,"
             f"framerate={rate}/1 ! fakesink; v4l2-ctl -P" for rate in rates]
    lines += ["v4l2-ctl -p 12.5 >/dev/null; v4l2-ctl -P",
              "ffmpeg -v error -f v4l2 -framerate 24 -i /dev/video0 "
              "-frames:v 1 -f null -; v4l2-ctl -P"]
    run = boot(tmp_path, "\n".join(lines), sensor=ICX076.name)
    assert [float(rate) for rate in re.findall(r"second: (\S+)", run.stdout)
            ] == [*rates, 12.5, 24]
