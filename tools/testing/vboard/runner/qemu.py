# SPDX-License-Identifier: GPL-2.0
"""Debian's own QEMU, on its own libraries, with the bridge preloaded."""
import os
import shutil
from pathlib import Path

from .cache import VBOARD, Step, cached, files_in
from .debian import SUITE, Archive, host_architecture

# The board model needs the C++ library.
PACKAGES = ("qemu-system-arm", "libstdc++6")
PROGRAM = "qemu-system-aarch64"


def _fetch(step: Step) -> None:
    tree = step.folder / "tree"
    with Archive(step, host_architecture()) as archive:
        archive.unpack(tree, *PACKAGES, dependencies=True)
    libraries, = (tree / "usr/lib").glob("*-linux-gnu*")
    libraries.rename(step.folder / "lib")
    (tree / "usr/bin" / PROGRAM).rename(step.folder / PROGRAM)
    shutil.rmtree(tree)


def bridge() -> Path:
    def build(step: Step) -> None:
        step.run("gcc", "-O2", "-Wall", "-Wextra", "-Wno-unused-parameter",
                 "-Werror", "-D_GNU_SOURCE", "-fPIC", "-shared",
                 "-o", "bridge.so", VBOARD / "qemu/bridge.c")

    return cached("bridge", "building the bridge to QEMU",
                  files_in(VBOARD / "qemu"), build) / "bridge.so"


def command() -> list[str]:
    """The words that start QEMU."""
    folder = cached("qemu", "fetching QEMU", [SUITE, *PACKAGES], _fetch)
    loader, = folder.glob("lib/ld-linux*")
    return [str(loader), "--library-path", str(folder / "lib"),
            "--preload", str(bridge()), str(folder / PROGRAM)]


def environment(model: Path, settings: Path, paced: bool) -> dict[str, str]:
    """Tells the bridge what to load, and whether time may run ahead."""
    return {**os.environ, "BRIDGE_BOARD": str(model),
            "BRIDGE_SETTINGS": str(settings), "BRIDGE_PACED": str(int(paced))}
