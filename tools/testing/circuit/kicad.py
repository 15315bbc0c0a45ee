# SPDX-License-Identifier: GPL-2.0
"""Debian 13's KiCad, unpacked into the cache so that any host can run it."""
import shutil
import subprocess
from pathlib import Path

from runner import debian
from runner.cache import Step, cached

PACKAGES = ("kicad", "kicad-symbols")


def _root() -> Path:
    def build(step: Step) -> None:
        with debian.Archive(step, debian.host_architecture()) as archive:
            archive.unpack(step.folder, *PACKAGES, dependencies=True)
        # kicad-cli looks for its parts beside the running program.
        shutil.copy(next(step.folder.glob("usr/lib/*-linux-gnu/ld-linux*")),
                    step.folder / "usr/bin/loader")

    return cached("kicad", "unpacking KiCad", [debian.SUITE, *PACKAGES], build,
                  takes="2 minutes") / "usr"


def library(name: str) -> str:
    return (_root() / f"share/kicad/symbols/{name}.kicad_sym").read_text()


def run(home: Path, *words: object) -> subprocess.CompletedProcess[str]:
    root = _root()
    return subprocess.run(
        [root / "bin/loader", "--library-path",
         f"{next(root.glob('lib/*-linux-gnu'))}:{root}/lib",
         root / "bin/kicad-cli", *map(str, words)],
        env={"HOME": str(home)}, capture_output=True, text=True)
