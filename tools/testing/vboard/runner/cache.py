# SPDX-License-Identifier: GPL-2.0
"""Build steps, kept outside the checkout and keyed on their inputs.

A new build of a step removes the older ones, unless a run is using them or
another checkout that shares the cache used them last.
"""
import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import (Callable, Iterable, Iterator, Mapping, Optional, Sequence,
                    Union)

VBOARD = Path(__file__).resolve().parents[1]
TOP = VBOARD.parents[2]
JOBS = f"-j{len(os.sched_getaffinity(0))}"
KEY_DIGITS = 12
# Tests go through many changed copies of the driver and gateware in one run.
VARIANTS_KEPT = 48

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

    def run(self, *command: Word, cwd: Optional[Path] = None,
            env: Optional[Mapping[str, str]] = None) -> None:
        # An outer make's flags and variables are not meant for these builds.
        clean = {name: value for name, value in os.environ.items()
                 if name not in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS")}
        # Huge pages spare a compiler most of its page faults.
        clean.setdefault("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")
        with self.log.open("ab") as log:
            try:
                status = subprocess.call(
                    command, cwd=cwd or self.folder, stdout=log, stderr=log,
                    stdin=subprocess.DEVNULL, env={**clean, **(env or {})})
            except FileNotFoundError:
                raise Failure(f"{command[0]} is not installed") from None
        if status:
            raise Failure(f"{self.title} failed; see {self.log}")


def _lock_file(folder: Path) -> Path:
    return root() / f".{folder.name}.lock"


@contextmanager
def locked(folder: Path, wait: bool = True) -> Iterator[Path]:
    """Keeps other runners out of a folder of the cache."""
    root().mkdir(parents=True, exist_ok=True)
    while True:
        with _lock_file(folder).open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            # The lock's file goes when its folder does.
            if os.fstat(lock.fileno()).st_nlink:
                yield folder
                return


@contextmanager
def workspace(name: str, owner: Path) -> Iterator[Path]:
    """A locked folder of objects, which lasts as long as its owner exists."""
    with locked(root() / f"{name}-{digest([str(owner)])}") as folder:
        if not (folder / ".owner").is_symlink():
            folder.mkdir(exist_ok=True)
            (folder / ".owner").symlink_to(owner)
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
    return total.hexdigest()[:KEY_DIGITS]


_held: set[Path] = set()


def _hold(folder: Path) -> bool:
    """If the build is complete, mark it as in use until this process ends."""
    if folder in _held and (folder / ".done").exists():
        return True
    try:
        handle = os.open(folder, os.O_RDONLY)
    except FileNotFoundError:
        return False
    fcntl.flock(handle, fcntl.LOCK_SH)
    if not os.access(".done", os.F_OK, dir_fd=handle):
        os.close(handle)
        return False
    _held.add(folder)
    return True


def _builds(name: str) -> list[Path]:
    return list(root().glob(f"{name}-{'[0-9a-f]' * KEY_DIGITS}"))


def _remove(folder: Path) -> None:
    """Leaves it if a run is building or using it."""
    with suppress(BlockingIOError), locked(folder, wait=False):
        with suppress(FileNotFoundError):
            handle = os.open(folder, os.O_RDONLY)
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
                (folder / ".done").unlink(missing_ok=True)
                shutil.rmtree(folder)
            finally:
                os.close(handle)
        _lock_file(folder).unlink()


def _prune(name: str) -> None:
    """A claim, like an owner, is a link that lapses when its target goes."""
    for build in _builds(name):
        with suppress(FileNotFoundError):
            if not any(claim.exists() for claim in build.glob(".claim-*")):
                _remove(build)
    for folder in root().glob("objects-*"):
        owner = folder / ".owner"
        if owner.is_symlink() and not owner.exists():
            _remove(folder)


def _claim(name: str, folder: Path, keep: int) -> None:
    """Each checkout claims the builds of a step that it used last."""
    claim = f".claim-{digest([str(TOP)])}"
    try:
        (folder / claim).symlink_to(TOP)
    except FileExistsError:
        os.utime(folder / claim, follow_symlinks=False)
        return

    others = []
    for build in _builds(name):
        with suppress(FileNotFoundError):
            if build != folder:
                others.append(((build / claim).lstat().st_mtime_ns, build))
    for _, build in sorted(others, reverse=True)[keep - 1:]:
        (build / claim).unlink(missing_ok=True)
    _prune(name)


def cached(name: str, title: str, inputs: Sequence[Word],
           build: Callable[[Step], None], variant: bool = False,
           takes: str = "") -> Path:
    """Return the folder of the step with these inputs, built if need be.

    A variant, such as a changed copy of the driver, does not replace the
    step's usual build. takes tells the user how long a slow step is.
    """
    name += "-variant" * variant
    while True:
        key = digest(inputs)
        folder = root() / f"{name}-{key}"
        if _hold(folder):
            break
        with locked(folder):
            if not (folder / ".done").exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                say(f"{title} (about {takes})" if takes else title)
                build(Step(title, folder))
                # A source that was saved meanwhile may be in the result.
                if digest(inputs) == key:
                    (folder / ".done").touch()
            if _hold(folder):
                break
    _claim(name, folder, VARIANTS_KEPT if variant else 1)
    return folder
