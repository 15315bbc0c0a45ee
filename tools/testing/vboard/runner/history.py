# SPDX-License-Identifier: GPL-2.0
"""The first release, taken from the repository's history."""
import subprocess
from pathlib import Path

from .cache import TOP, Step, cached

FIRST_RELEASE = "e70e738"


def has_first_release() -> bool:
    """A shallow clone or an unpacked archive does not."""
    return not subprocess.run(["git", "-C", TOP, "cat-file", "-e",
                               FIRST_RELEASE], capture_output=True).returncode


def first_release() -> Path:
    """The top of its files."""
    def build(step: Step) -> None:
        step.run("git", "-C", TOP, "archive", "--prefix=tree/", FIRST_RELEASE,
                 "-o", step.folder / "tree.tar")
        step.run("tar", "-xf", "tree.tar")
        (step.folder / "tree.tar").unlink()

    return cached("release", "unpacking the first release", [FIRST_RELEASE],
                  build) / "tree"
