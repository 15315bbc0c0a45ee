# SPDX-License-Identifier: GPL-2.0
"""Prints what nextpnr made of ccd_ice40, and fails unless it meets timing.

nextpnr takes clk and phase_clk to be unrelated, so the paths between them are
checked here: clk's lag behind phase_clk plus the longest must fit in one slot.
"""
import argparse
import json
import re
import sys
from pathlib import Path

SLOTS = 8


def longest_ns(sdf: str, pattern: str) -> float:
    """Of the delays that follow the pattern"""
    found = re.findall(pattern + r" \(\d+:\d+:(\d+)\)", sdf)
    if not found:
        sys.exit(f"the SDF file has no delay like {pattern}")
    return max(map(int, found)) / 1000


def divider_lag_ns(sdf: str) -> float:
    return sum(longest_ns(sdf, pattern) for pattern in (
        r"IOPATH CLK O",
        r"INTERCONNECT \S+ pixel_clock/USER_SIGNAL_TO_GLOBAL_BUFFER",
        r"IOPATH USER_SIGNAL_TO_GLOBAL_BUFFER GLOBAL_BUFFER_OUTPUT",
        r"INTERCONNECT pixel_clock/GLOBAL_BUFFER_OUTPUT \S+"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("sdf", type=Path)
    parser.add_argument("pixel_hz", type=float)
    arguments = parser.parse_args()
    report = json.loads(arguments.report.read_text())
    pixel_mhz = arguments.pixel_hz / 1e6

    print("iCE40 HX8K, timing core, after routing:")
    for cell, count in report["utilization"].items():
        if count["used"]:
            print(f"     {cell:<18}{count['used']:>7} of {count['available']}")

    clocks = {net.split("$")[0]: mhz for net, mhz in report["fmax"].items()}
    needed = {"clk": pixel_mhz, "phase_clk": SLOTS * pixel_mhz,
              "ref_clk": clocks["ref_clk"]["constraint"]}
    failed = []
    for name, mhz in needed.items():
        most = clocks[name]["achieved"]
        print(f"     {name:<18}{most:>7.1f} MHz, needs {mhz:.1f}")
        if most < mhz:
            failed.append(name)

    path, = (entry["path"] for entry in report["critical_paths"]
             if (entry["from"], entry["to"])
             == ("posedge clk", "posedge phase_clk"))
    lag = divider_lag_ns(arguments.sdf.read_text())
    crossing = lag + sum(part["delay"] for part in path)
    slot = 1000 / needed["phase_clk"]
    print(f"     {'clk to phase_clk':<18}{crossing:>7.2f} ns "
          f"with a lag of {lag:.2f}, may take {slot:.2f}")
    if crossing > slot:
        failed.append("clk to phase_clk")
    if failed:
        sys.exit(f"timing fails: {', '.join(failed)}")


if __name__ == "__main__":
    main()
