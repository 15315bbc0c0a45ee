# SPDX-License-Identifier: GPL-2.0
"""make synth meets timing, can tell when it does not, and lets pins float."""
import json
import re
import sys

import pytest

from sources import GATEWARE, run

pytestmark = pytest.mark.slow

BUILD = GATEWARE.parents[1] / "build/gateware/18000000"
HEAD_PINS = 25


@pytest.fixture(scope="module")
def summary():
    return run(GATEWARE, "make", "ice40", "zynq", "PIXEL_HZ=18000000")


def check_timing(report, pixel_hz):
    run(GATEWARE, sys.executable, "boards/check_timing.py", report,
        BUILD / "ice40.sdf", str(pixel_hz))


def test_the_ice40_meets_timing_at_18_mhz_with_a_fifth_to_spare(summary):
    assert (BUILD / "ice40.bin").stat().st_size
    check_timing(BUILD / "ice40.report", 21_600_000)


def test_a_clock_that_is_too_fast_fails(summary):
    with pytest.raises(RuntimeError, match="fails: .*clk to phase_clk"):
        check_timing(BUILD / "ice40.report", 200_000_000)


def test_slow_pads_fail(summary, tmp_path):
    report = json.loads((BUILD / "ice40.report").read_text())
    for entry in report["critical_paths"]:
        if "<async>" in (entry["from"], entry["to"]):
            entry["path"][0]["delay"] += 15
    (tmp_path / "slow").write_text(json.dumps(report))
    with pytest.raises(RuntimeError, match="fails.*pads to clk.*clk to pads"):
        check_timing(tmp_path / "slow", 18_000_000)


def test_pins_can_still_float_and_be_read_after_synthesis(summary):
    sdf = (BUILD / "ice40.sdf").read_text()
    enabled = set(re.findall(r"INTERCONNECT \S+ (\S+)/OUTPUT_ENABLE", sdf))
    read = set(re.findall(r"INTERCONNECT (\S+)/D_IN_0", sdf))
    assert len(enabled) == HEAD_PINS + 2
    assert enabled - read == {r"spi_miso\$sb_io"}
    assert re.search(rf"IOBUF +{HEAD_PINS}\n", summary)


def test_the_zynq_constraints_follow_the_pixel_clock():
    xdc = "../../build/gateware/6750000/zynq.xdc"
    run(GATEWARE, "make", xdc, "PIXEL_HZ=6750000")
    assert "\nset pixel_hz 6750000\n" in (GATEWARE / xdc).read_text()


@pytest.mark.parametrize("pixel_hz", ["6499999", "18360001", "18e6", ""])
def test_a_pixel_clock_out_of_range_is_refused(pixel_hz):
    with pytest.raises(RuntimeError, match="PIXEL_HZ must be"):
        run(GATEWARE, "make", "synth", f"PIXEL_HZ={pixel_hz}")
