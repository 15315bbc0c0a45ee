# SPDX-License-Identifier: GPL-2.0
"""Builds and runs the benches in tools/gateware/benches."""
import re
import subprocess
from pathlib import Path

from runner import cache
from sources import CORE_FOLDERS, GATEWARE, SEARCH_PATH, TIME_LIMIT

BENCH_FLAGS = ["-Wall", "--timing", "--timescale", "1ns/1ps", *SEARCH_PATH,
               "-y", "boards", "-y", "benches", "-y", "benches/ice40",
               "benches/benches.vlt"]


class BenchFailed(Exception):
    """A bench's check failed."""


def build(gateware: Path, bench: str) -> Path:
    source = gateware / f"benches/{bench}_bench.v"
    shared = cache.files_in(
        *(gateware / name for name in (*CORE_FOLDERS, "benches")),
        *sorted(gateware.glob("boards/*head*.v")), Path(__file__))
    inputs = [source, *(path for path in shared
                        if not path.name.endswith("_bench.v"))]

    def compile_bench(step: cache.Step) -> None:
        # Every call of a task is written out, so unrolled loops multiply.
        step.run("verilator", "--binary", *BENCH_FLAGS, "--Mdir", step.folder,
                 "-o", "bench", "-MAKEFLAGS", "OPT_FAST=-O1 OPT_GLOBAL=-O1",
                 "--output-split", "0", "--unroll-count", "2",
                 source.relative_to(gateware), cwd=gateware,
                 env=cache.compiler_cache(step.folder))

    return cache.cached(f"bench-{bench}", f"building the {bench} bench",
                        inputs, compile_bench, gateware != GATEWARE) / "bench"


def run(gateware: Path, bench: str, seed: int = 1,
        **options: int) -> dict[str, int]:
    """Return the counts that the bench printed."""
    result = subprocess.run(
        [build(gateware, bench), f"+verilator+seed+{seed}",
         *(f"+{name}={value}" for name, value in options.items())],
        text=True, capture_output=True, timeout=TIME_LIMIT)
    if result.returncode or result.stderr or "$finish" not in result.stdout:
        raise BenchFailed(result.stdout + result.stderr)
    return {name: int(value)
            for name, value in re.findall(r"(\w+)=(\d+)", result.stdout)}
