# SPDX-License-Identifier: GPL-2.0
"""v4l2-compliance, from the states that other programs leave behind."""
import re
from itertools import product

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
    """For each test that failed, the first reason given."""
    assert "Warnings: 0" in report and "warn:" not in report, report
    rules = re.findall(r"fail: [^:]*: (.*)\n(?:.*fail: .*\n)*.*: FAIL", report)
    totals = re.findall(r"^Total for .* Failed: (\d+)", report, re.M)
    assert len(rules) == sum(map(int, totals)), report
    return rules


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

    assert re.findall(r"^Total for .* /dev/(\S+):", nodes, re.M) == [
        "media0", "video0", "video1", "v4l-subdev0"]
    for report in (nodes, streaming):
        assert failed_rules(report) == [SEVERAL_SIZES] * sensor.bayer, report
    for method in (r"MMAP \(epoll.*", "read/write"):
        assert re.search(f"test {method}: OK *$", streaming, re.M)


@pytest.mark.parametrize("sensor, nodes", [
    (ICX076, ["-d0"]),
    pytest.param(ICX076, ["-d0 -s3", "-u0"], marks=pytest.mark.slow),
    pytest.param(ICX406, ["-d0", "-u0"], marks=pytest.mark.slow)],
    ids=["icx076ak", "icx076ak-streaming", "icx406aqf"])
def test_starting_states(tmp_path, sensor, nodes):
    cases, lines = list(product(STARTS, nodes)), []
    for number, (start, node) in enumerate(cases):
        # Version 1.30 fails alternate fields for being numbered rightly.
        if start == "alternate":
            node = node.split()[0]
        lines += ["v4l2-ctl -c restore_defaults=1",
                  "v4l2-ctl -v width=9999,height=9999,field=any",
                  f"v4l2-ctl {STARTS[start]}",
                  f"v4l2-compliance {node} >{number} || :"]
    run = boot(tmp_path, "\n".join(lines), sensor=sensor.name, timeout=1500)

    for number, (start, node) in enumerate(cases):
        # The Bayer sensor's line has no room for a second shift.
        moved = start == "binned 2x2" or (sensor.bayer and "binned" in start)
        assert failed_rules((run.out / str(number)).read_text()) == (
            [STALE_RANGE] * 2 * moved
            + [SEVERAL_SIZES] * (sensor.bayer and node != "-u0")), start
