# SPDX-License-Identifier: GPL-2.0
"""Runs the virtual board through its public command line."""
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Optional, Sequence

TOP = Path(__file__).resolve().parents[3]
RUN = TOP / "tools/testing/vboard/run"


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str
    out: Path
    events_file: Path

    def events(self, name: str, value: Optional[int] = None,
               camera: int = 0) -> list[int]:
        """The clocks at which a pin, by its name in --events, took a value."""
        return [clock for clock, found in self.values(name, camera)
                if value in (None, found)]

    def values(self, name: str, camera: int = 0) -> list[tuple[int, int]]:
        rows = (line.split() for line
                in self.events_file.read_text().splitlines()
                if f" {camera} {name} " in line)
        return [(int(row[0]), int(row[3])) for row in rows]


def boot(folder: Path, shell: str, *options: object, sensor: str = "icx429akl",
         settings: Optional[Mapping[str, float]] = None, dts: str = "",
         files: Optional[Mapping[str, str]] = None, tools: bool = False,
         events: bool = True, check: bool = True, timeout: int = 400) -> Run:
    """Run shell commands in the guest. files appear in /in."""
    work = Path(tempfile.mkdtemp(dir=folder))
    (work / "in").mkdir()
    for name, text in (files or {}).items():
        (work / "in" / name).write_text(text)
    (work / "more.dts").write_text(dts)

    words: Sequence[object] = [
        RUN, "--sensor", sensor, "--out", work / "out", "--in", work / "in",
        "--dts", work / "more.dts", "--timeout", timeout,
        *(["--events", work / "events"] if events else []),
        *([] if tools else ["--no-tools"]),
        *(f"--set={name}={value}" for name, value in (settings or {}).items()),
        *options, "--", "sh", "-ec", shell]
    done = subprocess.run([str(word) for word in words], capture_output=True,
                          text=True, errors="replace")
    if check and done.returncode:
        raise AssertionError(f"status {done.returncode}\n"
                             f"{done.stdout[-5000:]}\n{done.stderr[-9000:]}")
    return Run(done.returncode, done.stdout, done.stderr, work / "out",
               work / "events")
