# SPDX-License-Identifier: GPL-2.0
"""The breakout board's bitstream: its timing and its netlist."""
import re
from pathlib import Path

import pytest

from simulation import BENCH_FLAGS
from sources import GATEWARE, run

BUILD = GATEWARE.parents[1] / "build/gateware/18000000"
YOSYS = Path("/usr/share/yosys")


@pytest.fixture(scope="module")
def summary():
    return run(GATEWARE, "make", "hx8k_breakout", "PIXEL_HZ=18000000")


@pytest.mark.slow
def test_it_meets_timing_at_18_and_32_mhz(summary):
    most, needed = re.search(r"spi_sck +([\d.]+) MHz, needs ([\d.]+)",
                             summary).groups()
    assert float(most) >= float(needed) == 32
    assert (BUILD / "hx8k_breakout.bin").stat().st_size


@pytest.mark.slow
def test_the_netlist_delivers_a_frame(summary, tmp_path):
    gates = tmp_path / "gates.v"
    run(GATEWARE, "yosys", "-q", "-p",
        f"read_json {BUILD}/hx8k_breakout.json; setundef -zero -params; "
        "chtype -map SB_PLL40_CORE multiplying_pll; splitnets; "
        f"opt_clean -purge; write_verilog -noattr {gates}")
    # Verilator cannot run Yosys's model of the pad, so ours comes first.
    run(GATEWARE, "verilator", "--binary", *BENCH_FLAGS, "benches/netlist.vlt",
        "-DNO_ICE40_DEFAULT_ASSIGNMENTS", "--Mdir", tmp_path, "-o", "bench",
        "-MAKEFLAGS", "OPT_FAST=-O0", "--output-split", "0",
        "--top-module", "breakout_netlist",
        "benches/breakout_netlist.v", "benches/ice40/SB_IO.v", gates,
        "-v", YOSYS / "ice40/cells_sim.v", "-v", YOSYS / "simcells.v")
    assert re.match(r"samples=6600 blocks=\d+ waited=[1-9]",
                    run(GATEWARE, tmp_path / "bench"))
