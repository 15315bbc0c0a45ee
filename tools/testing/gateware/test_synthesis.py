# SPDX-License-Identifier: GPL-2.0
"""make synth meets timing, can tell when it does not, and lets pins float."""
import re
import sys

import pytest

from sources import GATEWARE, run

pytestmark = pytest.mark.slow

BUILD = GATEWARE.parents[1] / "build/gateware/18000000"
HEAD_PINS = 25


@pytest.fixture(scope="module")
def summary():
    return run(GATEWARE, "make", "synth", "PIXEL_HZ=18000000")


def test_the_ice40_meets_timing_at_18_mhz(summary):
    assert float(re.search(r"phase_clk +([\d.]+) MHz", summary)[1]) >= 144
    assert (BUILD / "ice40.bin").stat().st_size


def test_a_clock_that_is_too_fast_fails(summary):
    with pytest.raises(RuntimeError, match="fails: .*clk to phase_clk"):
        run(GATEWARE, sys.executable, "boards/check_timing.py",
            BUILD / "report.json", BUILD / "ice40.sdf", "60000000")


def test_pins_can_still_float_after_synthesis(summary):
    enabled = re.findall(r"INTERCONNECT \S+ (\w+)\S*/OUTPUT_ENABLE",
                         (BUILD / "ice40.sdf").read_text())
    assert len(enabled) == HEAD_PINS + 2
    assert {"spi_miso", "i2c_sda"} < set(enabled)
    assert re.search(rf"OBUFT +{HEAD_PINS}\n", summary)
