# SPDX-License-Identifier: GPL-2.0
"""Build steps, kept outside the checkout and keyed on their inputs."""
import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import (Callable, Iterable, Iterator, Mapping, Optional, Sequence,
                    Union)

VBOARD = Path(__file__).resolve().parents[1]
TOP = VBOARD.parents[2]
JOBS = f"-j{len(os.sched_getaffinity(0))}"
PROGRESS_SECONDS = 30

Word = Union[str, Path]


class Failure(Exception):
    """Something that the user is told in one line."""


def say(text: str) -> None:
    print(f"vboard: {text}", file=sys.stderr, flush=True)


def root() -> Path:
    base = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    chosen = os.environ.get("CCDCAP_CACHE") or Path(base) / "ccdcap"
    return Path(chosen).resolve()


def files_in(*places: Path) -> list[Path]:
    found: list[Path] = []
    for place in places:
        found += sorted(place.rglob("*")) if place.is_dir() else [place]
    return [path for path in found
            if path.is_file() and "__pycache__" not in path.parts]


class Step:
    """One build in progress: its folder and its log."""

    def __init__(self, title: str, folder: Path) -> None:
        self.title = title
        self.folder = folder
        self.log = folder / "build.log"
        self.started = time.monotonic()

    def run(self, *command: Word, cwd: Optional[Path] = None,
            env: Optional[Mapping[str, str]] = None) -> None:
        # An outer make's flags and variables are not meant for these builds.
        clean = {name: value for name, value in os.environ.items()
                 if name not in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS")}
        with self.log.open("ab") as log:
            try:
                child = subprocess.Popen(
                    command, cwd=cwd or self.folder, stdout=log, stderr=log,
                    stdin=subprocess.DEVNULL, env={**clean, **(env or {})})
            except FileNotFoundError:
                raise Failure(f"{command[0]} is not installed") from None
        while True:
            try:
                status = child.wait(PROGRESS_SECONDS)
                break
            except subprocess.TimeoutExpired:
                spent = time.monotonic() - self.started
                say(f"  {self.title}: {spent:.0f} s so far")
        if status:
            raise Failure(f"{self.title} failed; see {self.log}")


@contextmanager
def locked(folder: Path) -> Iterator[Path]:
    """Keeps other runners out of a folder of the cache."""
    root().mkdir(parents=True, exist_ok=True)
    with (root() / f".{folder.name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield folder


def compiler_cache(base: Path) -> dict[str, str]:
    """The environment in which unchanged sources below base cost nothing."""
    return {"PATH": f"/usr/lib/ccache:{os.environ['PATH']}",
            "CCACHE_DIR": str(root() / "ccache"), "CCACHE_MAXSIZE": "300M",
            "CCACHE_BASEDIR": str(base), "CCACHE_DEPEND": "1",
            "CCACHE_NOHASHDIR": "1"}


def digest(inputs: Iterable[Word]) -> str:
    """A Path in inputs stands for its contents."""
    total = hashlib.sha256()
    for item in inputs:
        if isinstance(item, Path):
            total.update(item.name.encode() + item.read_bytes())
        else:
            total.update(item.encode())
        total.update(b"\0")
    return total.hexdigest()[:12]


def cached(name: str, title: str, inputs: Sequence[Word],
           build: Callable[[Step], None]) -> Path:
    """Return the folder of the step with these inputs, built if need be."""
    while True:
        key = digest(inputs)
        folder = root() / f"{name}-{key}"
        done = folder / ".done"
        if done.exists():
            return folder

        with locked(folder):
            if not done.exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                say(title)
                build(Step(title, folder))
                # A source that was saved meanwhile may be in the result.
                if digest(inputs) == key:
                    done.touch()
