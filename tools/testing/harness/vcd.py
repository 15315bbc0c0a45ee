# SPDX-License-Identifier: GPL-2.0
"""Reads what the virtual board's --vcd writes."""
from pathlib import Path

# For each pin, the nanoseconds at which it took each level
Trace = dict[str, list[tuple[int, int]]]


def read_vcd(path: Path) -> Trace:
    names: dict[str, str] = {}
    trace: Trace = {}
    now = 0
    for line in path.open():
        if line.startswith("$var"):
            names[line.split()[3]] = line.split()[4]
        elif line[0] == "#":
            now = int(line[1:])
        elif line[0] in "01":
            trace.setdefault(names[line[1]], []).append((now, int(line[0])))
    return trace
