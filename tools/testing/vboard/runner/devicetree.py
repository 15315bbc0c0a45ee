# SPDX-License-Identifier: GPL-2.0
"""Applies the board's overlay to QEMU's device tree."""
import subprocess
from pathlib import Path
from typing import Optional

from .cache import TOP, VBOARD, Failure, Step, Word, cached


def _tool(*command: Word, text: str = "") -> str:
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    if done.returncode:
        reason = (done.stderr.strip().splitlines() or ["no message"])[0]
        raise Failure(f"the device tree does not build: {reason}")
    return done.stdout


def _base(machine: list[str]) -> Path:
    def build(step: Step) -> None:
        step.run(*machine, "-M", "dumpdtb=virt.dtb")

    return cached("dtb", "reading QEMU's device tree", machine,
                  build) / "virt.dtb"


def build(work: Path, machine: list[str], sensor: str, bus: str,
          cameras: int, additions: Optional[str]) -> Path:
    source = _tool("cpp", "-Werror", "-nostdinc", "-undef",
                   "-x", "assembler-with-cpp",
                   f"-I{TOP}/dt-bindings", f"-I{VBOARD}/dts",
                   f"-DSENSOR_{sensor}", f"-DBUS_{bus}",
                   f"-DCAMERAS={cameras}", "-",
                   text=f'#include "board.dtso"\n{additions or ""}\n')
    overlay, tree = work / "board.dtbo", work / "board.dtb"
    _tool("dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-o", overlay,
          text=source)
    _tool("fdtoverlay", "-i", _base(machine), "-o", tree, overlay)
    return tree


def hardware(tree: Path) -> dict[str, float]:
    """The model's settings for the clock, rails and shutter in the tree."""
    def cells(node: str, name: str, count: int = 1) -> list[int]:
        words = _tool("fdtget", "-d", "", tree, node, name).split()
        return ([int(word) for word in words] + [0] * count)[:count]

    timing = _tool("fdtget", tree, "/__symbols__", "timing0").strip()
    opening, closing = cells(timing, "ccdcap,shutter-delays-us", 2)
    found: dict[str, float] = {
        "pixel_hz": cells("/clock-oscillator", "clock-frequency")[0],
        "shutter_open_us": opening, "shutter_close_us": closing}
    for rail in ("vh", "vl", "vsub"):
        found[f"{rail}_volts"] = cells(f"/regulator-{rail}0",
                                       "regulator-min-microvolt")[0] / 1e6
    return found
