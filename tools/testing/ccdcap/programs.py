# SPDX-License-Identifier: GPL-2.0
"""Builds the tools, and the programs that test them, in several flavours."""
import contextlib
import fcntl
import functools
import os
import subprocess
from pathlib import Path
from typing import Iterator, Union

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[2]
FLAVOURS: dict[str, list[str]] = {
    "": [],
    "sanitized": ["CFLAGS=-O1 -g -fno-sanitize-recover=all "
                  "-fsanitize=address,undefined,float-cast-overflow"],
    "arm64": ["CC=aarch64-linux-gnu-gcc", "LDFLAGS=-static"],
    "armhf": ["CC=arm-linux-gnueabihf-gcc", "LDFLAGS=-static"],
}

Word = Union[str, Path, int, float]


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Tests run in several processes, which share some folders."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / ".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def make(*words: Word) -> None:
    environment = {name: value for name, value in os.environ.items()
                   if name not in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS")}
    subprocess.run(["make", "-s", "-C", str(HERE), *map(str, words)],
                   check=True, env=environment)


@functools.cache
def built(name: str, flavour: str = "") -> Path:
    folder = TOP / "build" / "-".join(filter(None, ("ccdcap", flavour)))
    with locked(folder):
        make(f"O={folder}", folder / name, *FLAVOURS[flavour])
    return folder / name


def output(*command: Word) -> str:
    """What a command prints. It must succeed."""
    done = subprocess.run(list(map(str, command)), capture_output=True,
                          text=True, stdin=subprocess.DEVNULL)
    if done.returncode:
        raise AssertionError(f"{command[0]} ended with {done.returncode}:\n"
                             f"{done.stdout}{done.stderr}")
    return done.stdout


def develop(target: Path, *words: Word) -> Path:
    output(built("ccdcap"), "develop", *words, "-o", target)
    return target
