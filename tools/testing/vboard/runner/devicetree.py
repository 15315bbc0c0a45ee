# SPDX-License-Identifier: GPL-2.0
"""Applies the board's overlay to QEMU's device tree."""
import subprocess
from pathlib import Path
from typing import Mapping, Optional

from .cache import TOP, VBOARD, Failure, Step, Word, cached

BINDINGS = TOP / "dt-bindings"


def _tool(*command: Word, text: str = "") -> str:
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    if done.returncode:
        reason = (done.stderr.strip().splitlines() or ["no message"])[0]
        raise Failure(f"the device tree does not build: {reason}")
    return done.stdout


def _base(machine: list[str]) -> Path:
    def build(step: Step) -> None:
        done = subprocess.run([*machine, "-M", "dumpdtb=virt.dtb"],
                              cwd=step.folder, capture_output=True, text=True)
        if done.returncode:
            raise Failure(done.stderr.partition("\n")[0]
                          or f"QEMU ended with status {done.returncode}")

    return cached("dtb", "reading QEMU's device tree", machine, build,
                  variant=True) / "virt.dtb"


def build(work: Path, machine: list[str], parts: Mapping[str, str],
          cameras: int, bindings: Path, additions: Optional[str]) -> Path:
    """parts names the board's sensor, bus, receiver and front end."""
    macros = [f"-D{kind.upper()}_{name.replace('-', '_')}"
              for kind, name in parts.items()]
    source = _tool("cpp", "-Werror", "-nostdinc", "-undef",
                   "-x", "assembler-with-cpp",
                   f"-I{bindings}", f"-I{VBOARD}/dts",
                   *macros, f"-DCAMERAS={cameras}", "-",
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
