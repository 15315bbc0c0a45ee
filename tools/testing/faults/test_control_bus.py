# SPDX-License-Identifier: GPL-2.0
"""Faults of the control bus, the cores' identity, the rails and the clock."""
import errno

import pytest

DEVICES = {"spi": "spi0.0", "i2c": "0-003c"}
# More than each operation needs; the test checks that they are.
TRANSFERS = {"probe": 10, "start": 11, "change": 10, "stop": 5}
# With a dead bus, only the reset line can stop the core, and it cannot wait.
CUTS = {"allow_cut_pulses": 1}


def bind(bus, verb="bind"):
    return (f"shell echo {DEVICES[bus]} "
            f">/sys/bus/{bus}/drivers/ccdcap-{bus}/{verb}")


@pytest.mark.parametrize("late, count", [(1, 1), (0, 1000)],
                         ids=["once", "for good"])
@pytest.mark.parametrize("bus", DEVICES)
def test_an_error_at_each_transfer(trial, bus, late, count):
    # One error is retried and never shows; lasting ones must be reported.
    fails = 0 if count == 1 else None
    unspent, outcomes, rails = {}, {name: [] for name in TRANSFERS}, []

    def strike(name, at, operation):
        trial.board(bus_fail_late=late, bus_fail_count=count, bus_fail_at=at)
        outcomes[name].append(operation())
        unspent[name] = trial("board bus_fail_at")
        trial.board(bus_fail_at=0)

    for at in range(1, TRANSFERS["probe"] + 1):
        trial(bind(bus, "unbind"))
        strike("probe", at, lambda: trial(bind(bus), fails=fails))
        rails.append((outcomes["probe"][-1], trial("board rails")))
        trial(bind(bus), fails=None)
        trial.prove_afresh()

    trial.open()
    for at in range(1, TRANSFERS["start"] + 1):
        trial.set(analogue_gain=0)
        trial.prove()
        trial.prove()
        trial.set(exposure=20 + at)
        trial("buffers 2")
        trial("queue")
        strike("start", at, lambda: trial("on", fails=fails))
        trial("on")
        trial.good()
        trial.stop()

    for at in range(1, TRANSFERS["change"] + 1):
        trial.start(2)
        trial.set(exposure=10 + at)
        strike("change", at, lambda: trial.set(exposure=30, fails=fails))
        standing = trial("get exposure")
        for _ in range(6):
            trial.frame(save=False)
        outcomes["change"][-1].answer["after"] = standing, trial.good()
        if at <= TRANSFERS["stop"]:
            strike("stop", at, lambda: trial("off"))
        trial.stop()
    trial.prove()
    trial.finish("--bus", bus, settings=CUTS)

    assert all(reply.value > 1 for reply in unspent.values()), unspent
    for name in ("probe", "start", "change"):
        assert bool(outcomes[name][0].errno) == (count > 1)
    assert all(left.value == 0 for probe, left in rails if probe.errno)
    for change in outcomes["change"]:
        standing, frame = change.after
        assert (standing.value == 30) == (not change.errno)
        assert round(frame.meta["exposure_ns"] / 63556) == standing.value


@pytest.mark.parametrize("bus", DEVICES)
def test_corrupt_uploads_and_strange_cores(trial, bus):
    trial.open()
    trial.board(upload_corruptions=2)
    trial.prove()
    trial.set(exposure=21)
    trial.board(upload_corruptions=99)
    trial("buffers 1")
    trial("queue")
    trial("on", fails=errno.EBADMSG)
    trial.board(upload_corruptions=0)
    trial("on")
    trial.good()
    trial("close")

    capture = "shell echo 9100000.video >/sys/bus/platform/drivers/ccdcap/"
    rails = []
    for fault, value, connect, disconnect in (
            ("core_absent", 1, bind(bus), bind(bus, "unbind")),
            ("timing_id_xor", 1, bind(bus), bind(bus, "unbind")),
            ("timing_version_xor", 3 << 16, bind(bus), bind(bus, "unbind")),
            ("capture_id_xor", 1, capture + "bind", capture + "unbind"),
            ("capture_version_xor", 3 << 16, capture + "bind",
             capture + "unbind")):
        trial(disconnect)
        trial.board(**{fault: value})
        trial(connect, fails=errno.ECHILD)
        if "capture" not in fault:
            rails.append(trial("board rails"))
        # A later minor version is no fault.
        trial.board(**{fault: 7 if "version" in fault else 0})
        trial(connect)
        trial.prove_afresh()
    log = trial("shell dmesg")
    trial.finish("--bus", bus)

    assert [reply.value for reply in rails] == [0, 0, 0]
    for text in ("cannot start the timing core", "the ID reads 0x43434455",
                 "timing core version 2", "no capture core",
                 "capture core version 2"):
        assert text in log.output


def test_rails_and_clock_that_come_late_or_fail(trial):
    fail_at = "/sys/module/vboard_faults/parameters/fail_at"
    waiting = trial("shell cat /sys/kernel/debug/devices_deferred; ls /dev")
    trial("shell modprobe vboard-faults && sleep 0.5")
    trial.prove_afresh()

    rails = []
    for at in range(1, 6):
        trial(bind("spi", "unbind"))
        trial(f"shell echo {at} >{fail_at}")
        trial(bind("spi"), fails=errno.ECHILD)
        rails.append(trial("board rails"))
        trial(bind("spi"))
        trial("sleep 2100")
        rails.append(trial("board rails"))
        trial.open()
        trial(f"shell echo {at} >{fail_at}")
        trial("buffers 1")
        trial("on", fails=errno.EIO)
        rails.append(trial("board rails"))
        trial.prove()
        trial("close")
    log = trial("shell dmesg")
    trial.finish(dts='&pixel_clock0 { compatible = "vboard,faulty-clock"; };'
                 + "".join(f'&{rail}0 {{ compatible = "vboard,faulty-regulator"'
                           "; };" for rail in ("vdd", "vh", "vl", "vsub")))

    assert "spi0.0" in waiting.output and "video0" not in waiting.output
    assert not any(reply.value for reply in rails)
    for name in ("vdd-supply", "the pixel clock", "vh-supply", "vsub-supply",
                 "vl-supply"):
        assert f"cannot enable {name}" in log.output
