# SPDX-License-Identifier: GPL-2.0
"""The driver against Debian's own kernels."""
import re
import shutil

import pytest

from harness.board import RUN, boot
from releasing import (MODULES, attempt, check_capture, modules_below, refusal,
                       run)
from runner import stock
from runner.cache import TOP, workspace
from runner.project import mirror, sources_in

# Debugging information takes time, and has no warnings to give.
STRICT = ("-s", "W=1", "KCFLAGS=-Werror -g0", "CONFIG_DEBUG_INFO_BTF_MODULES=")


def copy_driver(folder):
    mirror(folder, {path.relative_to(TOP): path.read_bytes()
                    for path in [TOP / "Kbuild",
                                 *sources_in(TOP / "drivers")]})


@pytest.mark.parametrize("name, architecture", [
    ("6.1", "arm64"), ("6.12", "armhf"), ("newest", "arm64"),
    # The linters build for this version and architecture too.
    pytest.param("6.12", "arm64", marks=pytest.mark.slow)])
def test_no_warnings(name, architecture):
    kdir = stock.headers(name, architecture)
    with workspace("objects-strict", kdir) as objects:
        copy_driver(objects)
        said = run("make", "-C", kdir, f"M={objects}", *STRICT, "modules")
        if said:
            # Or the next run would find the objects made, and say nothing.
            shutil.rmtree(objects)
        assert said == ""
        assert modules_below(objects) == MODULES


def test_a_missing_option_is_named(tmp_path):
    copy_driver(tmp_path)
    done = attempt("make", "-C", stock.headers("6.1"), f"M={tmp_path}",
                   "CONFIG_VIDEOBUF2_DMA_CONTIG=", "modules")
    assert done.returncode
    assert "needs a kernel with CONFIG_VIDEOBUF2_DMA_CONTIG." in done.stdout


def test_the_runner_refuses_what_cannot_boot(tmp_path):
    assert "use --bus i2c" in refusal(RUN, "--kernel", "6.1", "--bus", "spi")
    assert "--debug" in refusal(RUN, "--kernel", "6.1", "--debug")
    assert "holds no modules" in refusal(RUN, "--modules", tmp_path)


@pytest.mark.slow
def test_the_runner_refuses_modules_for_another_kernel(tmp_path):
    shutil.copy(next(stock.kernel("6.1").modules.rglob("*.ko")), tmp_path)
    done = attempt(RUN, "--kernel", "6.12", "--modules", tmp_path, "true")
    assert done.returncode == 125
    assert re.search(r"is for 6\.1\.\S+, not 6\.12\.", done.stdout)


@pytest.mark.slow
@pytest.mark.parametrize("name", stock.SUITES)
def test_capture(tmp_path, name):
    check_capture(tmp_path, stock.release(stock.headers(name)),
                  "--kernel", name)


@pytest.mark.slow
@pytest.mark.parametrize("name", stock.SUITES)
def test_rebinding_and_unloading(tmp_path, name):
    """Probe, remove and the notifier are where the kernels differ."""
    done = boot(tmp_path, """
        for driver in platform/drivers/ccdcap i2c/drivers/ccdcap-i2c; do
            cd /sys/bus/$driver
            device=$(echo [0-9]*)
            echo $device >unbind
            test ! -e /dev/video0
            echo $device >bind
            v4l2-ctl --stream-mmap --stream-count 1 --stream-to - | wc -c
        done
        # On 6.1 it answers, but counts a missing ioctl as a failure.
        v4l2-ctl -d /dev/v4l-subdev0 --try-subdev-fmt pad=0 || true
        cd /
        rmmod ccdcap_capture ccdcap_i2c ccdcap_spi ccdcap_sensor
        """, "--kernel", name, sensor="icx076ak")
    assert done.stdout.split()[:2] == [str(2 * 362 * 492)] * 2
    assert "362/492" in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("name", ["6.12", "newest"])
def test_compliance(tmp_path, name):
    report = boot(tmp_path, "v4l2-compliance -d /dev/video0 -s 10; "
                  "v4l2-compliance -m /dev/media0",
                  "--kernel", name, sensor="icx076ak", timeout=1800).stdout
    totals = re.findall(r"Total for .*Failed: (\d+), Warnings: (\d+)", report)
    assert "test MMAP" in report
    assert set(totals) == {("0", "0")}, report
