# SPDX-License-Identifier: GPL-2.0
"""Applies the board's overlay to QEMU's device tree."""
import subprocess
from pathlib import Path
from typing import Mapping, Optional

from .cache import TOP, VBOARD, Failure, Step, Word, cached

BINDINGS = TOP / "dt-bindings"
RAILS = ("vdd", "vh", "vl", "vsub")
DEFAULT_FALL_US = 1000
# The board runs ahead of the guest, and may see a switch move this late.
LATE_ACCESS_US = 250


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
    """parts names the board's sensor, bus, receiver, front end and cooler."""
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


def _cells(tree: Path, node: str, name: str, count: int = 1) -> list[int]:
    words = _tool("fdtget", "-d", "", tree, node, name).split()
    return ([int(word) for word in words] + [0] * count)[:count]


def _timing(tree: Path, camera: int) -> str:
    return _tool("fdtget", tree, "/__symbols__", f"timing{camera}").strip()


def hardware(tree: Path) -> dict[str, float]:
    """The model's settings for the clock, rails and shutter in the tree."""
    opening, closing = _cells(tree, _timing(tree, 0),
                              "ccdcap,shutter-delays-us", 2)
    found: dict[str, float] = {
        "pixel_hz": _cells(tree, "/clock-oscillator", "clock-frequency")[0],
        "shutter_open_us": opening, "shutter_close_us": closing}
    for rail in RAILS:
        found[f"{rail}_volts"] = _cells(tree, f"/regulator-{rail}0",
                                        "regulator-min-microvolt")[0] / 1e6
    return found


def ramps(tree: Path, cameras: int) -> dict[str, float]:
    """The model's settings for the slowest rails that every camera allows."""
    def allowed(camera: int) -> dict[str, int]:
        fall, = _cells(tree, _timing(tree, camera), "ccdcap,rail-fall-us")
        return {"rail_fall_us": fall or DEFAULT_FALL_US, **{
            f"{rail}_rise_us": _cells(tree, f"/regulator-{rail}{camera}",
                                      "startup-delay-us")[0]
            for rail in RAILS}}

    times = [allowed(camera) for camera in range(cameras)]
    return {name: max(0, min(us[name] for us in times) - LATE_ACCESS_US)
            for name in times[0]}
