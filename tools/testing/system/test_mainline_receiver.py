# SPDX-License-Identifier: GPL-2.0
"""The sensor behind another receiver: mainline's imx7-media-csi, unchanged."""
import re

import numpy
import pytest

from harness.board import boot
from harness.sensors import ICX076, ICX406, ICX429, Scene

RECEIVER = ("--receiver", "imx7-csi")
EXPOSURE_LINES = 50
# The sensor's entity and node, and a capture of what its pad sends
PRELUDE = f"""
sensor=$(media-ctl -p | sed -n 's/^- entity [0-9]*: \\(ICX.*\\) (.*/\\1/p')
node=$(media-ctl -e "$sensor")
capture() {{
    name=$1 code=$2 fourcc=$3 width=$4 height=$5
    media-ctl -V "'$sensor':0 [fmt:$code/${{width}}x$height]"
    media-ctl -V "'csi':0 [fmt:$code/${{width}}x$height]"
    media-ctl --get-v4l2 "'$sensor':0" >$name.pad
    v4l2-ctl -d $node -c exposure={EXPOSURE_LINES}
    v4l2-ctl -v width=$width,height=$height,pixelformat=$fourcc --silent \\
        --stream-mmap --stream-count=2 --stream-to=$name.raw
}}
"""


def weave(stacked, pad):
    """One field above the other, the first as the pad says."""
    first = int("field:seq-bt" in pad)
    assert first or "field:seq-tb" in pad, pad
    frame = numpy.empty_like(stacked)
    frame[first::2], frame[1 - first::2] = numpy.split(stacked, 2)
    return frame


def check(samples, millivolts):
    """Every sample is the top eight bits of black plus its signal."""
    assert samples.shape == millivolts.shape
    slope, black = numpy.polyfit(millivolts.ravel(), samples.ravel(), 1)
    assert slope == pytest.approx(256 / 1000 * 10 ** (-0.7 / 20), rel=0.05)
    assert black == pytest.approx(128 / 16 - 0.5, abs=0.2)
    assert abs(samples - black - slope * millivolts).max() < 0.6
    assert samples.std() > 2


def check_capture(out, name, scene, scan, crop, count=2):
    wanted = scene.millivolts(EXPOSURE_LINES * scene.sensor.line_seconds, scan,
                              crop, (1, 1))
    pad = (out / f"{name}.pad").read_text()
    frames = numpy.fromfile(out / f"{name}.raw", "u1").reshape(
        count, *wanted.shape)
    for frame in frames:
        assert scan != "sparse" or "field:none" in pad
        check(frame if scan == "sparse" else weave(frame, pad), wanted)


@pytest.mark.parametrize("sensor, crop", [
    (ICX076, (4, 12, 360, 492)),
    pytest.param(ICX429, ICX429.effective, marks=pytest.mark.slow)],
    ids=["icx076ak", "icx429akl"])
def test_cmyg_samples(tmp_path, sensor, crop):
    scene, (left, top, width, height) = Scene(tmp_path, sensor), crop
    captures = (f"""
        v4l2-ctl -d $node -c readout_mode={readout}
        media-ctl -V "'$sensor':0 [crop:({left},{top})/{width}x{height}]"
        capture {scan} Y8_1X8 GREY {width} {height}
        """ for readout, scan in enumerate(("field", "frame")))
    run = boot(tmp_path, PRELUDE + "".join(captures), *RECEIVER,
               *scene.options, "--image", "small", sensor=sensor.name,
               timeout=120)
    for scan in ("field", "frame"):
        check_capture(run.out, scan, scene, scan, crop)


@pytest.mark.parametrize("scan, lines", [
    ("sparse", 215), pytest.param("frame", 1720, marks=pytest.mark.slow)])
def test_bayer_samples(tmp_path, scan, lines):
    scene = Scene(tmp_path, ICX406)
    run = boot(tmp_path, PRELUDE + f"capture a SRGGB8_1X8 RGGB 2312 {lines}",
               *RECEIVER, *scene.options, "--image", "small",
               sensor=ICX406.name)
    check_capture(run.out, "a", scene, scan, ICX406.effective)


def test_the_stream_outlives_sleep_and_faults(tmp_path):
    """That receiver restarts nothing, so the sensor must."""
    scene, crop = Scene(tmp_path, ICX076), (4, 200, 360, 16)
    run = boot(tmp_path, PRELUDE + """
        media-ctl -V "'$sensor':0 [crop:(4,200)/360x16]"
        capture a Y8_1X8 GREY 360 16
        v4l2-ctl -d $node -c trigger_mode=1
        v4l2-ctl -d $node -l >controls
        timeout 30 v4l2-ctl --silent --stream-mmap --stream-count=5 \
            --stream-to=a.raw &
        sleep 0.5
        trigger() { v4l2-ctl -d $node -c software_trigger=1; }
        held() { v4l2-ctl -d $node -c binning=3 2>&1 | grep -q busy; }
        refused() { v4l2-ctl -d $node -c gain=$1 2>&1 | grep -q 'Input/out'; }

        echo devices >/sys/power/pm_test
        echo 0 >/sys/module/suspend/parameters/pm_test_delay
        echo freeze >/sys/power/state
        trigger; held; sleep 1.5

        vboard-set fpga_reset=1; vboard-set fpga_reset=0
        trigger; held; sleep 3

        vboard-set bus_fail_count=3 bus_fail_at=1
        refused 5; held; trigger; sleep 2.5

        # While the bus is dead, each call says so.
        vboard-set bus_fail_count=1000 bus_fail_at=1
        refused 5; refused 6; held
        if trigger >/dev/null 2>&1; then exit 1; fi
        vboard-set bus_fail_at=0
        # Nobody has to ask for the restart.
        fields=$(vboard-set fields); sleep 8; rails=$(vboard-set rails)
        test $(vboard-set fields) = $fields; test $rails != 0
        trigger; sleep 0.1; trigger; wait $!
        """, *RECEIVER, *scene.options, "--image", "small", sensor=ICX076.name,
               settings={"allow_cut_pulses": 1}, events=False)

    check_capture(run.out, "a", scene, "field", crop, count=5)
    # libcamera takes the length of a line from these limits.
    assert re.search("horizontal_blanking.*min=69 max=69",
                     (run.out / "controls").read_text())


@pytest.mark.slow
@pytest.mark.parametrize("bus", ["spi", "i2c"])
def test_libcamera(tmp_path, bus):
    scene = Scene(tmp_path, ICX406)
    run = boot(tmp_path, PRELUDE + """
        cam --list
        cam -c1 -s width=2312,height=215,pixelformat=SRGGB8 -C3 -F'#.raw'
        v4l2-ctl -d $node -C exposure >exposure""", *RECEIVER, *scene.options,
               "--image", "full", "--bus", bus, sensor=ICX406.name,
               timeout=120)

    assert re.search(r"^1: .*ICX406AQF", run.stdout, re.M), run.stdout
    assert "ERROR" not in run.stderr, run.stderr
    files = sorted(run.out.glob("*.raw"))
    assert len(files) == 3
    lines = int((run.out / "exposure").read_text().split()[1])
    wanted = scene.millivolts(lines * ICX406.line_seconds, "sparse",
                              ICX406.effective, (1, 1))
    for path in files:
        check(numpy.fromfile(path, "u1").reshape(wanted.shape), wanted)
