# SPDX-License-Identifier: GPL-2.0
"""The order of the rails, and boards that are wired wrongly.

The model holds every pin to the absolute maxima, and a breach fails the run.
"""
import errno
import random
import re

import pytest

from harness.script import Script
from harness.sensors import ICX076, ICX096, ICX258, ICX406, ICX429, Scene
from harness.trials import binding

VDD, VH, VL, VSUB = 1, 2, 4, 8
AUTOSUSPEND = "/sys/bus/spi/devices/spi0.0/power/autosuspend_delay_ms"
EXTERNAL_BIAS = """
&{/} { RAIL(vsub, 3, 9000000); };
&timing0 { vsub-supply = <&vsub0>; ccdcap,substrate-microvolt = <9000000>; };
"""
LOWEST_BIAS = """
&vsub0 {
    regulator-min-microvolt = <5000000>; regulator-max-microvolt = <5000000>;
};
&timing0 { ccdcap,substrate-microvolt = <5000000>; };
"""
# The model makes each rail as slow as this allows.
SLOW_RAILS = """
&vdd0 { startup-delay-us = <30000>; };
&vh0 { startup-delay-us = <20000>; };
&vl0 { startup-delay-us = <10000>; };
&timing0 { ccdcap,rail-fall-us = <60000>; };
"""
# For each bit of ccdcap,inverted-pins, the model's pins and its waves
GROUPS = {
    "XV": (0xf, 0), "XSG": (0xf0, 0), "XSUB": (1 << 8, 0), "H": (0, 0xffff),
    "RG": (0, 0xff << 16), "SAMPLE": (0, 0xffff << 24),
    "DATACLK": (0, 0xff << 40), "CLPOB": (1 << 9, 0), "PBLK": (1 << 10, 0),
    "AMP_LOW": (1 << 14, 0), "SHUTTER": (1 << 15, 0),
    "SUB_BIAS": (1 << 16, 0), "STROBE": (1 << 17, 0), "SYNC": (1 << 18, 0)}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def open_strip(script, sensor):
    strip = (*sensor.effective[:3], 8)
    script.open()
    script("crop", *strip)
    script.set(exposure=20)
    return strip


@pytest.mark.parametrize("sensor, dts", [
    (ICX076, ""), (ICX096, ""), slow(ICX258, ""), slow(ICX406, ""),
    slow(ICX429, ""), slow(ICX429, EXTERNAL_BIAS)],
    ids=lambda value: getattr(value, "name", "external" if value else "own"))
def test_rail_order_on_every_path(tmp_path, sensor, dts):
    scene, script = Scene(tmp_path, sensor), Script(None)
    script("write", AUTOSUSPEND, 0)
    script("write /sys/power/pm_test platform")
    script("write /sys/module/suspend/parameters/pm_test_delay 0")
    strip = open_strip(script, sensor)
    frames = script.capture()

    script.start(2)
    script.frame(save=False)
    script("write /sys/power/state freeze")
    frames.append([script.frame() for _ in range(4)][-1])

    # With a dead bus only the reset line can stop the core; it cannot wait.
    script.board(allow_cut_pulses=1, bus_fail_count=1000, bus_fail_at=1)
    script.stop()
    script.board(bus_fail_at=0, allow_cut_pulses=0)

    script.start(2)
    frames.append(script.frame())
    script("write", *binding("spi", "unbind"))
    modelled = [script("board", name) for name
                in ("vdd_volts", "vh_rise_us", "rail_fall_us")]
    run = script.run(tmp_path, *scene.options, sensor=sensor.name,
                     dts=dts + SLOW_RAILS)

    assert [reply.value for reply in modelled] == [5, 19750, 59750]
    for frame in frames:
        scene.check(frame, crop=strip)
    order = [VDD, *[VSUB] * (sensor is ICX076 or bool(dts)), VH, VL]
    up = [sum(order[:count]) for count in range(len(order) + 1)]
    cycle = up[1:] + up[-2::-1]
    rails = [value for _, value in run.values("rails")]
    assert len(rails) >= 5 * len(cycle)
    assert rails == cycle * (len(rails) // len(cycle))
    for clock, _ in run.values("drive"):
        assert [value for at, value in run.values("rails")
                if at <= clock][-1] == up[-1]
    assert len(run.values("drive")) == 2 * len(rails) // len(cycle)


def test_rails_stay_up_under_pins_that_nothing_can_stop(tmp_path):
    scene, script, rails = Scene(tmp_path, ICX096), Script(None), []

    def stream_until_the_bus_dies():
        strip = open_strip(script, ICX096)
        script.start(2)
        frames.append((script.frame(), strip))
        script.board(bus_fail_count=100000, bus_fail_at=1)
        script.stop()
        script("close")

    def expect(value):
        rails.append((script("board rails"), value))

    frames, up = [], VDD | VH | VL
    script("write /sys/power/pm_test platform")
    stream_until_the_bus_dies()
    expect(up)
    script("write /sys/power/state freeze", fails=errno.EBUSY)
    script.board(bus_fail_at=0)
    script("sleep 2500")
    expect(0)

    stream_until_the_bus_dies()
    script("write", *binding("spi", "unbind"))
    expect(up)
    script("write", *binding("spi", "bind"), fails=errno.EIO)
    expect(up)
    script.board(bus_fail_at=0)
    script("write", *binding("spi", "bind"))
    script("sleep 2500")
    expect(0)

    stream_until_the_bus_dies()
    log = script("shell dmesg")
    run = script.run(tmp_path, *scene.options, sensor=ICX096.name, dts="""
        &timing0 { /delete-property/ reset-gpios; };
        &gpio0 { run-hog { gpio-hog; gpios = <5 0>; output-high; }; };""",
                     check=False)

    # The power-off finds the bus dead, and must leave the rails up too.
    assert "the system stopped with rails still up" in run.stderr
    assert run.values("rails")[-1][1] == up
    assert [reply.value for reply, _ in rails] == [want for _, want in rails]
    assert "cannot release the pins, so the rails stay up" in log.output
    for frame, strip in frames:
        scene.check(frame, crop=strip)


@pytest.mark.parametrize("sensor, dts, settings, breach", [
    (ICX076, "&timing0 { ccdcap,substrate-settle-us = <60000>; };", {}, True),
    (ICX076, LOWEST_BIAS, {"sub_decay_us": 140000}, False),
    (ICX096, "", {"sub_clamp_on_vh": 1}, True),
    (ICX096, "&timing0 { ccdcap,substrate-settle-us = <60000>; };",
     {"sub_clamp_on_vh": 1}, False)],
    ids=["hurried", "default", "own bias", "own bias, waiting"])
def test_the_substrate_settles_first(tmp_path, sensor, dts, settings, breach):
    script = Script(None)
    script("write", AUTOSUSPEND, 0)
    open_strip(script, sensor)
    script.capture(save=False)
    run = script.run(tmp_path, sensor=sensor.name, dts=dts, settings=settings,
                     check=breach is False)
    assert ("an exposure began with SUB at" in run.stderr) == breach


def test_rails_that_stay_on_are_named(tmp_path):
    """The driver's +15 V has no switch, and the others are always on."""
    dts = "".join(f"&{rail}0 {{ regulator-always-on; }};"
                  for rail in ("vdd", "vsub", "vh", "vl")) + """
        &{/} { unswitched: regulator-unswitched {
            compatible = "regulator-fixed"; regulator-name = "unswitched";
            regulator-min-microvolt = <15000000>;
            regulator-max-microvolt = <15000000>;
        }; };
        &timing0 { vh-supply = <&unswitched>; };"""
    scene, script = Scene(tmp_path, ICX076), Script(None)
    script("write", AUTOSUSPEND, 0)
    strip = open_strip(script, ICX076)
    frames = script.capture() + script.capture()
    log = script("shell dmesg")
    run = script.run(tmp_path, *scene.options, sensor=ICX076.name,
                     dts=dts, check=False)

    assert "rail order" in run.stderr
    assert run.values("rails")[-1][1] == VDD | VSUB | VH | VL
    assert re.findall(r"(\w+)-supply is on without the driver",
                      log.output) == ["vsub", "vh", "vl"]
    for frame in frames:
        scene.check(frame, crop=strip)


def test_an_unpowered_v_driver_is_named(tmp_path):
    """Its diodes drag the pads to levels that read low, or either way."""
    script = Script(None)
    for volts in (0.85, 1.42):
        script.board(dragged_pad_volts=volts)
        script("write", *binding("spi", "bind"), fails=errno.EINVAL)
    log = script("shell dmesg")
    run = script.run(tmp_path, sensor=ICX096.name, check=False,
                     settings={"dragged_pad_volts": 1.1})

    assert "V driver: the pull-ups hold its inputs" in run.stderr
    assert {rails for _, rails in run.values("rails")} == {0, VDD}
    *_, all_low, mixed = lines = [line for line in log.output.splitlines()
                                  if "the pads read" in line]
    assert len(lines) == 3
    assert all("cause is an unpowered V driver" in line for line in lines)
    assert "does not match the board: it needs XV pulled up" in all_low
    assert "XV pads read neither as expected nor inverted" in mixed


def wiring(mask):
    chosen = [group for bit, group in enumerate(GROUPS.values())
              if mask >> bit & 1]
    return {"inverted_pins": sum(pins for pins, _ in chosen),
            "inverted_waves": sum(waves for _, waves in chosen)}


def test_no_high_voltage_on_a_board_that_does_not_match(tmp_path):
    """KUnit tries every mask; this tries the way from the pads to the log."""
    claimed, chance = 0x2a49, random.Random(11)
    errors = [1 << bit for bit in range(len(GROUPS))] + [
        0x3fff, claimed, *(chance.randint(1, 0x3fff) for _ in range(16))]
    scene, script = Scene(tmp_path, ICX096), Script(None)
    for error in errors:
        script.board(**wiring(claimed ^ error))
        script("write", *binding("spi", "bind"), fails=errno.EINVAL)
    script.board(**wiring(claimed))
    mended = script("board clock")
    script("write", *binding("spi", "bind"))
    strip = open_strip(script, ICX096)
    frame, = script.capture()
    log = script("shell dmesg")
    run = script.run(tmp_path, *scene.options, sensor=ICX096.name, dts=f"""
        &timing0 {{ ccdcap,inverted-pins = <{claimed}>; }};""")

    assert {rails for clock, rails in run.values("rails")
            if clock < mended.value} == {0, VDD}
    refusals = [line for line in log.output.splitlines()
                if "<0x2a49> does not match the board" in line]
    for error, line in zip([claimed, *errors], refusals, strict=True):
        first = (error & -error).bit_length() - 1
        assert f"needs {list(GROUPS)[first]} pulled" in line
        assert ("V driver" in line) == bool(re.search("X.* pulled up", line))
    scene.check(frame, crop=strip)


def test_h1_pulled_up_is_named_once(tmp_path):
    scene, script = Scene(tmp_path, ICX096), Script(None)
    script("write", AUTOSUSPEND, 0)
    strip = open_strip(script, ICX096)
    frames = script.capture() + script.capture()
    log = script("shell dmesg")
    script.run(tmp_path, *scene.options, sensor=ICX096.name,
               settings={"h1_pulled_up": 1, "h_buffers_on_vh": 1})

    assert log.output.count("safe for the ICX096AKE only with H1 pulled "
                            "down, or an H swing that tracks +15 V") == 1
    for frame in frames:
        scene.check(frame, crop=strip)
