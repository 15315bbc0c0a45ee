# SPDX-License-Identifier: GPL-2.0
"""Builds and runs the benches in tools/gateware/benches."""
import re
import subprocess
from pathlib import Path

from runner import cache
from sources import CORE_FOLDERS, SEARCH_PATH, TIME_LIMIT

MODEL = cache.VBOARD / "model"
JUDGE_SOURCES = ("judge", "datasheet", "photo", "noise", "report", "settings")
BENCH_FLAGS = ["-Wall", "--timing", "--timescale", "1ns/1ps", *SEARCH_PATH,
               "-y", "boards", "-y", "benches", "benches/benches.vlt"]


class BenchFailed(Exception):
    """A bench's check failed, or the judge saw a breach."""


def build(gateware: Path, bench: str) -> Path:
    c_files = []
    inputs = cache.files_in(
        *(gateware / name for name in CORE_FOLDERS), Path(__file__),
        gateware / "boards/ccd_head_pins.v", gateware / "benches")
    if bench == "programs":
        c_files = [gateware / "benches/bench-judge.c",
                   *(MODEL / f"{name}.c" for name in JUDGE_SOURCES)]
        inputs += c_files + sorted(MODEL.glob("*.h"))

    def compile_bench(step: cache.Step) -> None:
        for path in c_files:
            step.run("cc", "-O2", "-Wall", "-Werror", "-c", f"-I{MODEL}", path)
        step.run("verilator", "--binary", *BENCH_FLAGS, "--Mdir", step.folder,
                 "-o", "bench", "-MAKEFLAGS", "OPT_FAST=-O1 OPT_GLOBAL=-O1",
                 "--output-split", "0", f"benches/{bench}_bench.v",
                 *sorted(step.folder.glob("*.o")), cwd=gateware)

    return cache.cached(f"bench-{bench}", f"building the {bench} bench",
                        inputs, compile_bench) / "bench"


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
