# SPDX-License-Identifier: GPL-2.0
"""v4l2-compliance, from the states that other programs leave behind."""
import re

import pytest

from harness.board import boot
from harness.sensors import ICX076, ICX406, SENSORS

CROP = "--set-selection=target=crop,left=33,top=101,width=200,height=64"
STARTS = {
    "cropped": CROP,
    "other readout": "-c readout_mode=1,exposure=9,gain=60",
    "binned and slow": f"-c binning=1 {CROP}; v4l2-ctl -p 15",
    "alternate": "-v field=alternate",
    "any field order": "-v field=interlaced",
    "binned 2x2": "-c binning=3",
}
# It allows no cropping on a node with several discrete sizes.
SEVERAL_SIZES = "node->frmsizes_count[pixfmt] > 1"
# It reads each range once, and only then changes the binning. The blanking
# ranges are exact, so they move with the width and the length of a line.
STALE_RANGE = "returned control value out of range"


def failed_rules(report):
    """The first reason that each failed test gave"""
    assert "Warnings: 0" in report and "warn:" not in report, report
    rules = re.findall(r"fail: [^:]*: (.*)\n(?:.*fail: .*\n)*.*: FAIL", report)
    totals = re.findall(r"^Total for .* Failed: (\d+)", report, re.M)
    assert totals and len(rules) == sum(map(int, totals)), report
    return set(rules)


def check_every_node_ran(report):
    """Only -m finds the sub-device's pads; -u leaves their tests out."""
    assert re.findall(r"^Total for .* /dev/(\S+):", report, re.M) == [
        "media0", "video0", "video1", "v4l-subdev0"]
    for ioctls in "FMT", "SELECTION/CROP":
        assert f"Active VIDIOC_SUBDEV_G/S_{ioctls}: OK\n" in report


def allowed(sensor):
    return {SEVERAL_SIZES} if sensor.bayer else set()


@pytest.mark.parametrize("sensor", [
    sensor if sensor is ICX076 else pytest.param(sensor,
                                                 marks=pytest.mark.slow)
    for sensor in SENSORS], ids=lambda sensor: sensor.name)
def test_every_node_and_streaming(tmp_path, sensor):
    run = boot(tmp_path, "v4l2-compliance -m0 >nodes || :; "
               "v4l2-compliance -s3 >streaming || :", sensor=sensor.name,
               timeout=1500)
    nodes, streaming = ((run.out / name).read_text()
                        for name in ("nodes", "streaming"))

    check_every_node_ran(nodes)
    for report in (nodes, streaming):
        assert failed_rules(report) <= allowed(sensor), report
    for method in (r"MMAP \(epoll.*", "read/write"):
        assert re.search(f"test {method}: OK *$", streaming, re.M)


@pytest.mark.parametrize("sensor, options", [
    (ICX076, "-m0"),
    pytest.param(ICX076, "-d0 -s3", marks=pytest.mark.slow),
    pytest.param(ICX406, "-m0", marks=pytest.mark.slow)],
    ids=["icx076ak", "icx076ak-streaming", "icx406aqf"])
def test_starting_states(tmp_path, sensor, options):
    # Version 1.30 fails alternate fields for being numbered rightly.
    starts = [start for start in STARTS
              if start != "alternate" or "-s" not in options]
    run = boot(tmp_path, "".join(f"""
        v4l2-ctl -c restore_defaults=1
        v4l2-ctl -v width=9999,height=9999,field=any
        v4l2-ctl {STARTS[start]}
        v4l2-compliance {options} >'{start}' || :""" for start in starts),
               sensor=sensor.name, timeout=1500)

    for start in starts:
        report = (run.out / start).read_text()
        if options == "-m0":
            check_every_node_ran(report)
        # The Bayer sensor's line has no room for a second shift.
        moved = start == "binned 2x2" or (sensor.bayer and "binned" in start)
        assert failed_rules(report) <= allowed(sensor) | (
            {STALE_RANGE} if moved else set()), start
