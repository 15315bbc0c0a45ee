# SPDX-License-Identifier: GPL-2.0
"""The parts of earlier releases, ready to run against today's."""
import shutil
from pathlib import Path

from runner.cache import JOBS, VBOARD, Step, cached, files_in
from runner.history import FIRST_RELEASE, release


def options(commit: str, *parts: str) -> list[object]:
    """Makes the runner use these parts of a release."""
    places = {"driver": "drivers/media/platform/ccdcap",
              "gateware": "tools/gateware", "bindings": "dt-bindings",
              "tools": "tools/ccdcap"}
    return [f"--{part}={release(commit) / places[part]}" for part in parts]


def command() -> Path:
    """The first release's ccdcap, for the host."""
    def build(step: Step) -> None:
        step.run("make", JOBS, "-C", release(FIRST_RELEASE) / "tools/ccdcap",
                 f"O={step.folder}", "CFLAGS=-O1", "command")

    return cached("release-command", "building the first release's command",
                  [FIRST_RELEASE], build) / "ccdcap"


def _script_player() -> Path:
    """The first release's v4l2-script, built on its own uapi header."""
    def build(step: Step) -> None:
        top = release(FIRST_RELEASE)
        guest = top / "tools/testing/vboard/guest"
        step.run("aarch64-linux-gnu-gcc", "-O2", "-static", "-s",
                 f"-I{top}/drivers/media/platform/ccdcap/uapi",
                 "-o", "v4l2-script", *guest.glob("v4l2-script/*.c"),
                 VBOARD / "guest/board-settings.c")

    return cached("release-script", "building the first release's v4l2-script",
                  [FIRST_RELEASE, *files_in(VBOARD / "guest/board-settings.c",
                                            VBOARD / "model/mailbox.h")],
                  build) / "v4l2-script"


def suite(folder: Path) -> Path:
    """The first release's tools/testing, whose tests boot today's board."""
    copy = shutil.copytree(release(FIRST_RELEASE), folder / "release")
    testing = copy / "tools/testing"
    (testing / "vboard/run").write_text(f"""#!/usr/bin/python3
import os, shutil, sys
words = sys.argv[1:]
shutil.copy({str(_script_player())!r}, words[words.index("--in") + 1])
words[-1] = "PATH=/in:$PATH; " + words[-1]
os.execv({str(VBOARD / "run")!r}, ["run", *words])
""")
    return testing
