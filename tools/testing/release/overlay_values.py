# SPDX-License-Identifier: GPL-2.0
"""Gives the virtual board what another board's overlay says of its camera.

The virtual board keeps its own wiring: addresses, interrupts, GPIO lines and
references between nodes.
"""
import re
from pathlib import Path
from typing import Iterator

import libfdt

LABELS = ("timing0", "sensor0", "afe0", "timing_out0", "capture0",
          "capture_in0", "vdd0", "vh0", "vl0", "vsub0")
WIRING = re.compile(r"reg|phandle|clocks|.*-supply|(.*-)?gpios?|pinctrl-.*|"
                    r"interrupt.*|remote-endpoint")


def _properties(tree: libfdt.Fdt, path: str) -> Iterator[tuple[str, bytes]]:
    at = tree.first_property_offset(tree.path_offset(path),
                                    libfdt.QUIET_NOTFOUND)
    while at >= 0:
        entry = tree.get_property_by_offset(at)
        yield entry.name, bytes(entry)
        at = tree.next_property_offset(at, libfdt.QUIET_NOTFOUND)


def as_source(overlay: Path) -> str:
    """Device-tree source for the runner's --dts"""
    tree = libfdt.Fdt(overlay.read_bytes())
    nodes = {label: dict(_properties(tree, path[:-1].decode()))
             for label, path in _properties(tree, "/__symbols__")}

    rate = nodes["pixel_clock0"]["clock-frequency"]
    lines = [f"&oscillator {{ clock-frequency = [{rate.hex()}]; }};"]
    for label in LABELS:
        values = nodes.get(label, {})
        if values.get("status") != b"disabled\0":
            lines += [f"&{label} {{ {name} = [{data.hex()}]; }};"
                      for name, data in values.items()
                      if not WIRING.fullmatch(name)]
    return "\n".join(lines)
