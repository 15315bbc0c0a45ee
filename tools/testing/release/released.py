# SPDX-License-Identifier: GPL-2.0
"""The parts of earlier releases, ready to run against today's."""
import shutil
from pathlib import Path

from mended_faults import MENDS
from runner.cache import JOBS, VBOARD, Step, cached, files_in
from runner.history import release


def options(commit: str, *parts: str) -> list[object]:
    """Makes the runner use these parts of a release."""
    places = {"driver": "drivers/media/platform/ccdcap",
              "gateware": "tools/gateware", "bindings": "dt-bindings",
              "tools": "tools/ccdcap"}
    return [f"--{part}={release(commit) / places[part]}" for part in parts]


def command(commit: str) -> Path:
    """The release's ccdcap, for the host."""
    def build(step: Step) -> None:
        step.run("make", JOBS, "-C", release(commit) / "tools/ccdcap",
                 f"O={step.folder}", "CFLAGS=-O1", "command")

    return cached(f"release-command-{commit}", f"building {commit}'s command",
                  [commit], build) / "ccdcap"


def _script_player(commit: str) -> Path:
    """The release's v4l2-script, built on its own uapi header."""
    def build(step: Step) -> None:
        top = release(commit)
        guest = top / "tools/testing/vboard/guest"
        step.run("aarch64-linux-gnu-gcc", "-O2", "-static", "-s",
                 f"-I{top}/drivers/media/platform/ccdcap/uapi",
                 "-o", "v4l2-script", *guest.glob("v4l2-script/*.c"),
                 VBOARD / "guest/board-settings.c")

    return cached(f"release-script-{commit}",
                  f"building {commit}'s v4l2-script",
                  [commit, *files_in(VBOARD / "guest/board-settings.c",
                                     VBOARD / "model/mailbox.h")],
                  build) / "v4l2-script"


def suite(commit: str, folder: Path) -> Path:
    """The release's tools/testing, with its programs on today's board."""
    copy = shutil.copytree(release(commit), folder / "release")
    testing = copy / "tools/testing"
    for mend in MENDS[commit]:
        text = (testing / mend.file).read_text()
        assert mend.then in text, mend
        (testing / mend.file).write_text(text.replace(mend.then, mend.now))
    (testing / "vboard/run").write_text(f"""#!/usr/bin/python3
import os, shutil, sys
words = {options(commit, "tools")!r} + sys.argv[1:]
shutil.copy({str(_script_player(commit))!r}, words[words.index("--in") + 1])
words[-1] = "PATH=/in:$PATH; " + words[-1]
os.execv({str(VBOARD / "run")!r}, ["run", *words])
""")
    return testing
