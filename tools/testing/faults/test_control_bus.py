# SPDX-License-Identifier: GPL-2.0
"""Faults of the control bus, and cores that are not what they should be."""
import errno

import pytest

from harness.trials import Boot

SPI, I2C = Boot("spi"), Boot("i2c", bus="i2c", debug=False)
# Only regmap's bus differs from SPI, and this boot takes minutes.
DEBUG_I2C = Boot("debug i2c", bus="i2c")
# More than each operation needs; the trial checks that they are.
TRANSFERS = {"probe": 13, "start": 18, "change": 10, "stop": 5}


def each_transfer(trial, bus, late, count):
    # One error is retried and never shows; lasting ones must be reported.
    fails = 0 if count == 1 else None
    unspent, outcomes, rails = {}, {name: [] for name in TRANSFERS}, []

    # With a dead bus only the reset line can stop the core; it cannot wait.
    trial.board(allow_cut_pulses=int(count > 1))

    def strike(name, at, operation):
        trial.board(bus_fail_late=late, bus_fail_count=count, bus_fail_at=at)
        outcomes[name].append(operation())
        unspent[name] = trial("board bus_fail_at")
        trial.board(bus_fail_at=0)

    for at in range(1, TRANSFERS["probe"] + 1):
        trial.unbind(bus)
        strike("probe", at, lambda: trial.bind(bus, fails=fails))
        rails.append((outcomes["probe"][-1], trial("board rails")))
        trial.bind(bus, fails=None)
        trial.prove_afresh()

    trial.open()
    for at in range(1, TRANSFERS["start"] + 1):
        trial.prove()
        trial.set(exposure=20 + at)
        trial("buffers 2")
        trial("queue")
        strike("start", at, lambda: trial("on", fails=fails))
        trial("on")
        trial.good()
        trial.stop()

    for at in range(1, TRANSFERS["change"] + 1):
        # A long first cycle, so that the change replaces a waiting commit
        trial.set(vertical_blanking=1500)
        trial.start(2)
        trial.set(exposure=10 + at, vertical_blanking=0)
        strike("change", at, lambda: trial.set(exposure=30, fails=fails))
        standing = trial("get exposure")
        for _ in range(4):
            trial.frame(save=False)
        outcomes["change"][-1].answer["after"] = standing, trial.good()
        trial.stop()

    # Not after a failed change, whose restart may still be using the bus
    for at in range(1, TRANSFERS["stop"] + 1):
        trial.start(1)
        trial.good()
        strike("stop", at, lambda: trial("off"))
        trial.stop()
    trial.prove()
    yield

    assert all(reply.value > 1 for reply in unspent.values()), unspent
    for name in ("probe", "start", "change"):
        assert bool(outcomes[name][0].errno) == (count > 1)
    assert all(left.value == 0 for probe, left in rails if probe.errno)
    for change in outcomes["change"]:
        standing, frame = change.after
        assert (standing.value == 30) == (not change.errno)
        assert round(frame.meta["exposure_ns"] / 63556) == standing.value


def strange_cores(trial, bus):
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

    rails = []
    for fault, value in (("core_absent", 1), ("timing_id_xor", 1),
                         ("timing_version_xor", 3 << 16),
                         ("capture_id_xor", 1),
                         ("capture_version_xor", 3 << 16)):
        device = "platform" if "capture" in fault else bus
        trial.unbind(device)
        trial.board(**{fault: value})
        silent = (fault, bus) == ("core_absent", "i2c")
        trial.bind(device, fails=errno.EIO if silent else errno.ENODEV)
        if "capture" not in fault:
            rails.append(trial("board rails"))
        # A later minor version is no fault.
        trial.board(**{fault: 7 if "version" in fault else 0})
        trial.bind(device)
        trial.prove_afresh()
    log = trial("shell dmesg")
    yield

    assert [reply.value for reply in rails] == [0, 0, 0]
    for text in ("cannot start the timing core", "the ID reads 0x43434455",
                 "timing core version 2", "no capture core",
                 "capture core version 2"):
        assert text in log.output


test_one_spi_error_at_each_transfer = SPI(each_transfer, "spi", 1, 1)
test_one_i2c_error_at_each_transfer = I2C(each_transfer, "i2c", 1, 1)
test_spi_dies_at_each_transfer = SPI(each_transfer, "spi", 0, 1000)
test_corrupt_uploads_and_strange_cores_on_spi = SPI(strange_cores, "spi")
test_corrupt_uploads_and_strange_cores_on_i2c = I2C(strange_cores, "i2c")
test_one_i2c_error_under_debug = pytest.mark.slow(
    DEBUG_I2C(each_transfer, "i2c", 1, 1))
test_i2c_dies_at_each_transfer = pytest.mark.slow(
    DEBUG_I2C(each_transfer, "i2c", 0, 1000))
test_strange_cores_on_i2c_under_debug = pytest.mark.slow(
    DEBUG_I2C(strange_cores, "i2c"))
