# SPDX-License-Identifier: GPL-2.0
"""Verilator finds nothing to say, and the generated files are current."""
import sys

import pytest

from simulation import BENCH_FLAGS
from sources import CORE_FOLDERS, GATEWARE, SEARCH_PATH, run

# The board tops need vendor primitives and the proofs Yosys, which reads both.
MODULES = [path for folder in CORE_FOLDERS
           for path in sorted(GATEWARE.glob(f"{folder}/*.v"))]
MODULES.append(GATEWARE / "boards/ccd_head_pins.v")
BENCHES = sorted(GATEWARE.glob("benches/*_bench.v"))


def test_every_module_is_lint_clean():
    for path in MODULES:
        run(GATEWARE, "verilator", "--lint-only", "-Wall", *SEARCH_PATH, path)


@pytest.mark.parametrize("path", BENCHES, ids=lambda path: path.stem)
def test_the_benches_are_lint_clean(path):
    run(GATEWARE, "verilator", "--lint-only", *BENCH_FLAGS, path)


def test_the_generated_files_match_the_register_map():
    run(GATEWARE, sys.executable, "regmap/generate.py", "--check")
