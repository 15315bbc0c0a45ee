# SPDX-License-Identifier: GPL-2.0
"""Prints what nextpnr made of an iCE40 top, and fails unless it meets timing.

nextpnr constrains no pad, and takes clk and phase_clk to be unrelated, so such
paths are checked here. Its delays leave out the pads' own buffers.
"""
import argparse
import json
import re
import sys
from pathlib import Path
from typing import Any, Iterator

PAD = "pads"
# Of phase_clk: in a pixel clock, and from its rise until the waves are taken
TICKS = 8
TICKS_TO_TAKE = 7
INPUT_NS = 10.0
OUTPUT_NS = 15.0
# What an SPI period must also hold: the host and the wires (10 ns), and the
# buffers and clock tree on the way in and out (8 ns)
SPI_OUTSIDE_NS = 18.0


def longest_ns(sdf: str, pattern: str) -> float:
    """Of the delays that follow the pattern"""
    found = re.findall(pattern + r" \(\d+:\d+:(\d+)\)", sdf)
    if not found:
        sys.exit(f"the SDF file has no delay like {pattern}")
    return max(map(int, found)) / 1000


def divider_lag_ns(sdf: str) -> float:
    return sum(longest_ns(sdf, pattern) for pattern in (
        r"IOPATH CLK O",
        r"INTERCONNECT \S+ \S*pixel_clock/USER_SIGNAL_TO_GLOBAL_BUFFER",
        r"IOPATH USER_SIGNAL_TO_GLOBAL_BUFFER GLOBAL_BUFFER_OUTPUT",
        r"INTERCONNECT \S*pixel_clock/GLOBAL_BUFFER_OUTPUT \S+"))


def short_name(net: str) -> str:
    """Without the edge, the instance, and the buffers that nextpnr added"""
    if net == "<async>":
        return PAD
    return net.split()[-1].split("$")[0].split(".")[-1]


def limited_paths(report: dict[str, Any], mhz: dict[str, float],
                  lag_ns: float) -> Iterator[tuple[str, float, float]]:
    """Each one's name, its delay, and its limit"""
    for entry in report["critical_paths"]:
        start, end = short_name(entry["from"]), short_name(entry["to"])
        name = f"{start} to {end}"
        ns = sum(part["delay"] for part in entry["path"])
        if (start, end) == ("clk", "phase_clk"):
            yield name, lag_ns + ns, TICKS_TO_TAKE * 1000 / mhz[end]
        elif (start, end) == ("spi_sck", PAD):
            periods = 0.5 if entry["from"].startswith("negedge") else 1
            yield name, ns, periods * 1000 / mhz[start] - SPI_OUTSIDE_NS
        elif end == PAD:
            yield name, ns, OUTPUT_NS
        elif start == PAD:
            yield name, ns, INPUT_NS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("sdf", type=Path)
    parser.add_argument("pixel_hz", type=float)
    arguments = parser.parse_args()
    report = json.loads(arguments.report.read_text())

    print(f"{arguments.report.stem}, an iCE40 HX8K, after routing:")
    for cell, count in report["utilization"].items():
        if count["used"]:
            print(f"     {cell:<20}{count['used']:>7} of {count['available']}")

    clocks = {short_name(net): mhz for net, mhz in report["fmax"].items()}
    needed = {name: mhz["constraint"] for name, mhz in clocks.items()}
    needed["clk"] = arguments.pixel_hz / 1e6
    needed["phase_clk"] = TICKS * needed["clk"]
    failed = []
    for name, mhz in needed.items():
        most = clocks[name]["achieved"]
        print(f"     {name:<20}{most:>7.1f} MHz, needs {mhz:.1f}")
        if most < mhz:
            failed.append(name)

    lag_ns = divider_lag_ns(arguments.sdf.read_text())
    for name, ns, limit in limited_paths(report, needed, lag_ns):
        print(f"     {name:<20}{ns:>7.2f} ns, may take {limit:.2f}")
        if ns > limit:
            failed.append(name)
    if failed:
        sys.exit(f"timing fails: {', '.join(failed)}")


if __name__ == "__main__":
    main()
