# SPDX-License-Identifier: GPL-2.0
"""Runs a deck, and holds its results."""
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .replay import Span

Samples = NDArray[np.float64]
NEARLY = 1e-10


class Results:
    def __init__(self, raw: bytes) -> None:
        head, _, data = raw.partition(b"Binary:\n")
        names = [line.split()[1] for line in
                 head.decode().partition("\nVariables:\n")[2].splitlines()]
        self.columns = dict(zip(
            names, np.frombuffer(data).reshape(-1, len(names)).T))
        self.time: Samples = self.columns["time"]
        self.columns["v(gnd)"] = 0 * self.time

    def has(self, net: str) -> bool:
        """Not if only parts without a model are on it"""
        return f"v({net.lower()})" in self.columns

    def volts(self, net: str) -> Samples:
        return self.columns[f"v({net.lower()})"]

    def at(self, net: str, time: float) -> float:
        return float(np.interp(time, self.time, self.volts(net)))

    def during(self, net: str, span: Span) -> Samples:
        return self.volts(net)[slice(*np.searchsorted(self.time, span))]


class Unsolved(Exception):
    """ngspice gave up, or its results do not follow the deck."""


def _check_edges(deck: str, results: Results) -> None:
    """A source that misses one of its corners ignores all its later ones."""
    corners = np.array(re.findall(r"^\+ (\d+\.\d{9}) ", deck, re.M), float)
    corners = corners[corners < results.time[-1]]
    reached = results.time[np.searchsorted(results.time, corners - NEARLY)]
    if np.any(reached > corners + NEARLY):
        raise Unsolved("ngspice stepped over an edge")


def _solve(deck: str) -> Results:
    with tempfile.TemporaryDirectory() as folder:
        raw = Path(folder) / "raw"
        # Its threads only get in each other's way on a circuit this small.
        (raw.parent / ".spiceinit").write_text("set num_threads=1\n")
        done = subprocess.run(["ngspice", "-b", "-r", raw], input=deck,
                              cwd=folder, capture_output=True, text=True)
        if done.returncode or "aborted" in done.stderr:
            raise Unsolved(re.sub(r".*Reference value.*\s*", "",
                                  done.stderr)[-2000:])
        results = Results(raw.read_bytes())
    _check_edges(deck, results)
    return results


def run(deck: str) -> Results:
    """Both mishaps turn on where the steps fall, so try other steps."""
    try:
        return _solve(deck)
    except Unsolved:
        return _solve(deck.replace("\n.options ", "\n.options trtol=5 "))
