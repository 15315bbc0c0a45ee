# SPDX-License-Identifier: GPL-2.0
"""The module parameter that holds a head at a stage of its power-up."""
import errno
import itertools

import pytest

from harness.head import LOGIC, VH, VL, VSUB
from harness.script import Script
from harness.sensors import ICX076, Scene

HOLD = "/sys/module/ccdcap_sensor/parameters/hold"
UP = LOGIC | VSUB | VH | VL
RAILS = {"off": 0, "vdd": LOGIC, "vsub": LOGIC | VSUB,
         "vh": LOGIC | VSUB | VH, "vl": UP, "parked": UP}
STRIP = (2, 200, 362, 8)
WRONG_XSUB = 1 << 8


class Builder(Script):
    def __init__(self):
        super().__init__(None)
        self.expected = []

    def expect(self, stage, parameter=None):
        """The head is at this stage now, and stays there."""
        self("sleep 1500")
        self.expected.append((self("board clock"), stage, self("read", HOLD),
                              parameter or stage))

    def hold(self, stage, fails=0, stays=None):
        self("write", HOLD, stage, fails=fails)
        self.expect(stays or stage)

    def load(self, bus, stage):
        self("shell grep -o '^ccdcap_[is][^ ]*' /proc/modules | xargs rmmod")
        self(f"shell mkdir -p /etc/modprobe.d && echo options ccdcap-sensor "
             f"hold={stage} >/etc/modprobe.d/ccdcap-hold.conf")
        self(f"shell modprobe ccdcap-{bus}")

    def check(self, run):
        def level(name, clock):
            return [0, *(value for at, value in run.values(name)
                         if at <= clock.value)][-1]

        for clock, stage, read, parameter in self.expected:
            assert (level("rails", clock), level("drive", clock),
                    read.output.strip()) == (RAILS[stage], stage == "parked",
                                             parameter)
        ladder = sorted(set(RAILS.values()))
        steps = [0, *(ladder.index(rails) for _, rails in run.values("rails"))]
        assert {abs(a - b) for a, b in itertools.pairwise(steps)} == {1}


@pytest.mark.parametrize("bus, options", [
    ("spi", []), pytest.param("i2c", ["--debug"], marks=pytest.mark.slow)],
    ids=["spi", "i2c-debug"])
def test_a_builder_steps_through_the_stages(tmp_path, bus, options):
    scene, builder = Scene(tmp_path, ICX076), Builder()

    # The first probe has failed, and those that follow would fail too.
    builder.hold("vdd")
    builder.hold("vh", errno.EIO, stays="vdd")
    builder("write", HOLD, "none", fails=errno.ENODEV)
    builder.expect("off", "none")
    builder.hold("parked", errno.EIO, stays="off")
    builder.load(bus, "vl")
    builder.expect("vdd", "vl")
    builder.load(bus, "off")
    builder.expect("off")
    builder.board(inverted_pins=0, core_absent=1)
    builder.hold("vdd")
    builder.hold("vsub", errno.EIO, stays="vdd")
    builder.board(core_absent=0)
    mended = builder("board clock")

    for before, after in itertools.product(RAILS, repeat=2):
        builder("write", HOLD, before)
        builder.hold(after)
    builder("open /dev/video0", fails=errno.ENOENT)
    builder.hold("vh")
    builder.hold("15V", errno.EINVAL, stays="vh")
    builder("write /sys/power/pm_test platform")
    builder("write /sys/module/suspend/parameters/pm_test_delay 0")
    awake = builder("board clock")
    builder("write /sys/power/state freeze")
    builder.expect("vh")
    woken = builder("board clock")

    builder("write", HOLD, "none")
    builder.open()
    builder("crop", *STRIP)
    builder.start(2)
    builder("write", HOLD, "vdd", fails=errno.EBUSY)
    frame = builder.frame()
    builder.stop()
    builder("close")
    builder.expect("off", "none")
    builder.hold("parked")
    log = builder("shell dmesg")
    run = builder.run(tmp_path, *scene.options, "--bus", bus, *options,
                      sensor=ICX076.name,
                      settings={"inverted_pins": WRONG_XSUB})

    builder.check(run)
    assert {rails for clock, rails in run.values("rails")
            if clock < mended.value} == {0, LOGIC}
    assert 0 in [rails for clock, rails in run.values("rails")
                 if awake.value < clock < woken.value]
    assert all(f"held at {stage}" in log.output for stage in RAILS)
    scene.check(frame, crop=STRIP)
