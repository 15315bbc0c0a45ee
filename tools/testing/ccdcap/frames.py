# SPDX-License-Identifier: GPL-2.0
"""FITS files as the camera and other programs write them."""
import subprocess
from pathlib import Path
from typing import Any, Union

import numpy as np
import numpy.typing as npt

from programs import Word, built

Value = Union[str, float, None]
BLOCK, CARD = 2880, 80
TILES = {"bayer": "RGGB", "cmyg": "Cy,Ye/G,Mg/Cy,Ye/Mg,G",
         "sums": "G+Cy,Mg+Ye/G+Cy,Mg+Ye/Cy+Mg,G+Ye/Cy+Mg,G+Ye",
         "mono": "mono"}
OURS: dict[str, Value] = dict(
    CCDCAPV=1, INSTRUME="ICX429AKL", READOUTM="Frame", EXPTIME=60.0, GAIN=0,
    BLKLEVEL=2048.0, XORGSUBF=328, YORGSUBF=260, CCDBITS=16,
    CCDTILE=TILES["cmyg"], CCDFIELD="interlaced-tb", CCDASPY=83, CCDASPX=86,
    ROWORDER="TOP-DOWN")


def card(key: str, value: Value) -> str:
    """A text that starts with = is written as it stands."""
    if isinstance(value, str):
        return f"{key:8}" + (value if value[:1] == "=" else f"= '{value}'")
    return f"{key:8}= {repr(value).upper():>20}"


def unit(first: str, samples: npt.NDArray[Any],
         keywords: dict[str, Value]) -> bytes:
    kind, bits = samples.dtype.kind, 8 * samples.itemsize
    cards: dict[str, Value] = {"BITPIX": -bits if kind == "f" else bits,
                               "NAXIS": samples.ndim}
    for axis, length in enumerate(samples.shape[::-1]):
        cards[f"NAXIS{axis + 1}"] = length
    if first.startswith("XTENSION"):
        cards |= {"PCOUNT": 0, "GCOUNT": 1}
    if kind == "u" and bits > 8:
        cards["BZERO"] = 1 << bits - 1
        samples = samples ^ samples.dtype.type(1 << bits - 1)
    lines = [first, *(card(key, value) for key, value
                      in {**cards, **keywords}.items() if value is not None)]
    header = "".join(line.ljust(CARD) for line in [*lines, "END"])
    data = samples.astype(samples.dtype.newbyteorder(">")).tobytes()
    data = data if samples.ndim else b""
    return (header.encode("latin-1") + b" " * (-len(header) % BLOCK)
            + data + bytes(-len(data) % BLOCK))


def write(path: Path, samples: npt.NDArray[Any], **keywords: Value) -> Path:
    """Without a library, so that a header can be as odd as real ones are."""
    path.write_bytes(unit(f"SIMPLE  = {'T':>20}", samples, keywords))
    return path


def write_ours(path: Path, samples: npt.NDArray[Any],
               **changes: Value) -> Path:
    return write(path, samples, **{**OURS, **changes})


def write_in_extension(path: Path, samples: npt.NDArray[Any],
                       primary: dict[str, Value], **keywords: Value) -> Path:
    write(path, np.array(0, "u1"), EXTEND=f"= {'T':>20}", **primary)
    with path.open("ab") as file:
        file.write(unit("XTENSION= 'IMAGE   '", samples, keywords))
    return path


def ccdcap(*words: Word, cwd: Union[Path, None] = None
           ) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([built("ccdcap"), *map(str, words)], cwd=cwd,
                          capture_output=True, text=True)


def refused(*words: Word) -> str:
    """The one line with which a command fails."""
    done = ccdcap(*words)
    assert done.returncode == 1, done
    line, = done.stderr.splitlines()
    return line
