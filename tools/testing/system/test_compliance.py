# SPDX-License-Identifier: GPL-2.0
"""v4l2-compliance, from the states that other programs leave behind."""
import re

import pytest

from harness.board import boot
from harness.link import RECEIVER
from harness.sensors import ICX076, ICX406, SENSORS

CROP = "--set-selection=target=crop,left=33,top=101,width=200,height=64"
OTHER_STARTS = [CROP, f"-c binning=1 {CROP}; v4l2-ctl -p 15",
                "-c readout_mode=1,exposure=9,gain=60", "-v field=interlaced"]
# Version 1.30 fails a stream of these for being numbered rightly.
ALTERNATE = "-v field=alternate"
# It allows no cropping on a node with several discrete sizes.
SEVERAL_SIZES = "node->frmsizes_count[pixfmt] > 1"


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


def layouts(readouts, binnings=range(4), dividers=range(1, 17)):
    return [f"-c readout_mode={readout},binning={binning},slow_scan={divider}"
            for readout in readouts for binning in binnings
            for divider in dividers]


def slow(*case, id):
    return pytest.param(*case, id=id, marks=pytest.mark.slow)


@pytest.mark.parametrize("sensor, receiver, options, starts", [
    pytest.param(ICX076, (), "-m0", [
        *layouts([0], [1, 2, 3], [1]), *layouts([1], [0, 3], [16]), ALTERNATE,
        *OTHER_STARTS[1:]], id="icx076ak"),
    # Here slow scan needs more vertical blanking than the default does.
    pytest.param(ICX076, RECEIVER, "-d0", layouts([0], [0], [16]),
                 id="icx076ak-slow-spi"),
    slow(ICX076, (), "-m0", layouts(range(2)), id="icx076ak-all"),
    slow(ICX076, RECEIVER, "-m0", layouts(range(2), dividers=[1, 2, 16]),
         id="icx076ak-spi"),
    slow(ICX076, (), "-d0 -s3", [*OTHER_STARTS, *layouts([1], [3], [2])],
         id="icx076ak-streaming"),
    slow(ICX406, RECEIVER, "-m0", layouts(range(4), [0], [1, 16]),
         id="icx406aqf-spi"),
    slow(ICX406, (), "-m0", [
        *layouts([0]), *layouts([1, 2, 3], [0]), ALTERNATE, *OTHER_STARTS],
        id="icx406aqf")])
def test_starting_states(tmp_path, sensor, receiver, options, starts):
    run = boot(tmp_path, "".join(f"""
        v4l2-ctl -c restore_defaults=1
        v4l2-ctl -v width=9999,height=9999,field=any
        v4l2-ctl {start}
        v4l2-compliance {options} >{number} || :"""
                                 for number, start in enumerate(starts)),
               *receiver, sensor=sensor.name, events=False, timeout=1500)

    failures = {}
    for number, start in enumerate(starts):
        report = (run.out / str(number)).read_text()
        if options == "-m0":
            check_every_node_ran(report)
        if rules := failed_rules(report) - allowed(sensor):
            failures[start] = rules
    assert not failures
