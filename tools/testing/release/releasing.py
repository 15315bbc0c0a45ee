# SPDX-License-Identifier: GPL-2.0
"""Shared by the release tests: commands, and a capture to judge modules by."""
import os
import re
import subprocess
from pathlib import Path

from harness.script import Script
from harness.sensors import ICX076, Scene
from runner.cache import TOP

VERSION, = re.findall(r"PACKAGE_VERSION=(.*)", (TOP / "dkms.conf").read_text())
MODULES = ["ccdcap-capture", "ccdcap-capture-spi", "ccdcap-i2c",
           "ccdcap-sensor", "ccdcap-spi"]
BOARDS = sorted(path.stem for path in TOP.glob("dt-bindings/overlays/*.dtso"))


def attempt(*command: object, cwd: Path = TOP,
            **variables: str) -> subprocess.CompletedProcess[str]:
    """Runs as from a shell, not from "make test", with both outputs as one."""
    environment = {name: value for name, value in os.environ.items()
                   if name not in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS")}
    return subprocess.run([str(word) for word in command], cwd=cwd, text=True,
                          env={**environment, **variables},
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)


def run(*command: object, cwd: Path = TOP, **variables: str) -> str:
    done = attempt(*command, cwd=cwd, **variables)
    assert done.returncode == 0, done.stdout[-8000:]
    return done.stdout


def refusal(*command: object, cwd: Path = TOP) -> str:
    """The one line with which a command fails."""
    done = attempt(*command, cwd=cwd)
    assert done.returncode and done.stdout.count("\n") == 1, done.stdout
    return done.stdout


def files_below(folder: Path) -> set[str]:
    return {str(path.relative_to(folder)) for path in folder.rglob("*")
            if not path.is_dir()}


def modules_below(folder: Path) -> list[str]:
    return sorted(path.name.partition(".")[0] for suffix in ("ko", "ko.xz")
                  for path in folder.rglob(f"*.{suffix}"))


def check_capture(folder: Path, release: str, *options: object) -> None:
    """The guest loads modules only by alias, so this checks those too."""
    scene, script = Scene(folder, ICX076), Script()
    running = script("shell uname -r")
    frames = script.capture(2)
    script.set(readout_mode=1)
    unsummed, = script.capture()
    script.run(folder, *scene.options, *options, sensor=ICX076.name)

    assert running.output.strip() == release
    for frame in frames:
        scene.check(frame, "field")
    scene.check(unsummed, "frame")
