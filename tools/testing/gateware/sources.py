# SPDX-License-Identifier: GPL-2.0
"""Where the gateware is, and copies of it with one thing broken."""
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple, Union

GATEWARE = Path(__file__).resolve().parents[2] / "gateware"
CORE_FOLDERS = ("common", "timing", "capture", "spi")
SEARCH_PATH = [word for name in CORE_FOLDERS for word in ("-y", name)]
TIME_LIMIT = 900


def run(gateware: Path, *command: Union[str, Path]) -> str:
    """Return what the command printed. It must succeed."""
    result = subprocess.run(command, cwd=gateware, text=True,
                            capture_output=True, timeout=TIME_LIMIT)
    if result.returncode:
        raise RuntimeError(result.stdout[-2000:] + result.stderr)
    return result.stdout


class Damage(NamedTuple):
    """Replaces text that occurs exactly once in a module."""

    module: str
    old: str
    new: str

    def copy_into(self, folder: Path) -> Path:
        copy = folder / "gateware"
        shutil.copytree(GATEWARE, copy)
        path, = copy.glob(f"*/{self.module}.v")
        text = path.read_text()
        if text.count(self.old) != 1:
            raise ValueError(f"{path.name} must have {self.old!r} once")
        path.write_text(text.replace(self.old, self.new))
        return copy
