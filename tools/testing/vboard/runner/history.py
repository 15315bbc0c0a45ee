# SPDX-License-Identifier: GPL-2.0
"""Earlier releases, taken from the repository's history."""
import subprocess
from pathlib import Path

from .cache import TOP, Step, cached

FIRST_RELEASE, SECOND_RELEASE = RELEASES = "e70e738", "6a1c794"


def has_releases() -> bool:
    """A shallow clone or an unpacked archive does not."""
    return not any(subprocess.run(["git", "-C", TOP, "cat-file", "-e", commit],
                                  capture_output=True).returncode
                   for commit in RELEASES)


def release(commit: str) -> Path:
    """The top of its files."""
    def build(step: Step) -> None:
        step.run("git", "-C", TOP, "archive", "--prefix=tree/", commit,
                 "-o", step.folder / "tree.tar")
        step.run("tar", "-xf", "tree.tar")
        (step.folder / "tree.tar").unlink()

    return cached(f"release-{commit}", f"unpacking release {commit}", [commit],
                  build) / "tree"
