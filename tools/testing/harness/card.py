# SPDX-License-Identifier: GPL-2.0
"""A scene that shows through any program: red beside blue, above white."""
from pathlib import Path

import numpy
from PIL import Image

CELLS = [[(200, 30, 30), (30, 30, 200)], [(200, 200, 200)] * 2]


def card_options(folder: Path) -> tuple[str, Path]:
    cells = numpy.array(CELLS, "u1").repeat(64, 0).repeat(64, 1)
    Image.fromarray(cells).save(folder / "card.png")
    return "--scene", folder / "card.png"


def check_card(path: Path) -> tuple[int, int]:
    """Returns the picture's size."""
    picture = Image.open(path).convert("RGB")
    cells = numpy.asarray(picture.resize((2, 2), Image.BOX), float)
    (red, blue), (white, _) = cells
    assert red[0] > 1.5 * red[1:].max() and blue[2] > 1.5 * blue[:2].max()
    assert white.min() > 0.8 * white.max() > 100
    return picture.size


def check_raw_card(samples: numpy.ndarray) -> None:
    """Undeveloped, only its white half stands out."""
    colours, white = (half.mean() for half in numpy.array_split(samples, 2))
    assert white > 1.5 * colours > 0
