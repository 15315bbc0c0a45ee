# SPDX-License-Identifier: GPL-2.0
"""How each kind of part looks, pointing right."""
import re
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from ..circuit import DOWN, LEFT, RIGHT, UP, Point
from ..parts import Kind

Spot = tuple[float, float]
Line = tuple[Spot, ...]
LETTER_WIDTH = 0.5


class Pin(NamedTuple):
    number: int
    name: str
    type: str
    at: Point
    outwards: Point


@dataclass(frozen=True)
class Symbol:
    name: str
    lines: tuple[Line, ...]
    pins: tuple[Pin, ...]
    # A box shows its pins' names and numbers, on leads one step long.
    boxed: bool = False


def _lines(text: str) -> tuple[Line, ...]:
    return tuple(tuple((float(x), float(y)) for x, y
                       in (point.split(",") for point in line.split()))
                 for line in text.split(";"))


_RESISTOR = "0,0 .6,0; 2.4,0 3,0; .6,-.35 2.4,-.35 2.4,.35 .6,.35 .6,-.35"
_DIODE = "0,0 1,0; 2,0 3,0; 1,-.5 1,.5 2,0 1,-.5; "
_ENDS = {1: ((0, 0), LEFT), 2: ((3, 0), RIGHT)}
_ANODE_FIRST = {2: ((0, 0), LEFT), 1: ((3, 0), RIGHT)}
_SHAPES = {
    "resistor": (_RESISTOR, _ENDS),
    "fuse": (_RESISTOR + "; .6,0 2.4,0", _ENDS),
    "capacitor": ("0,0 1.3,0; 1.7,0 3,0; 1.3,-.6 1.3,.6; 1.7,-.6 1.7,.6",
                  _ENDS),
    "diode": (_DIODE + "2,-.5 2,.5", _ANODE_FIRST),
    "zener": (_DIODE + "1.75,-.5 2,-.5 2,.5", _ANODE_FIRST),
    "schottky": (_DIODE + "1.8,-.35 1.8,-.5 2,-.5 2,.5 2.2,.5 2.2,.35",
                 _ANODE_FIRST),
    "trimmer": (_RESISTOR + "; 2,2 2,.35; 1.8,.75 2,.35 2.2,.75",
                {1: ((0, 0), LEFT), 2: ((2, 2), DOWN), 3: ((3, 0), RIGHT)}),
    "npn": ("0,0 1,0; 1,-.75 1,.75; 1,-.25 2,-1 2,-2; 1,.25 2,1 2,2; "
            "1.5,.9 2,1 1.75,.55",
            {1: ((0, 0), LEFT), 2: ((2, 2), DOWN), 3: ((2, -2), UP)})}


def _pin(kind: Kind, number: int, at: Point, outwards: Point) -> Pin:
    name = kind.names[number]
    found = [key for key, names in kind.types.items() if name in names.split()]
    # KiCad takes two pins of one output for two outputs.
    twin = any(kind.names.get(other) == name for other in range(number))
    if not found or (twin and found == ["power_out"]):
        found = ["passive"]
    return Pin(number, name, found[0], at, outwards)


def _box(kind: Kind, name: str) -> Symbol:
    left, right = (side.split() for side in kind.symbol.split("|"))
    letters = sum(max((len(kind.names[int(word)].strip("~{}"))
                       for word in side if word != "."), default=0)
                  for side in (left, right))
    width = ceil(letters * LETTER_WIDTH) + 4
    bottom = max(len(left), len(right)) - 0.3
    pins = [_pin(kind, int(word), (x, row), outwards)
            for side, x, outwards in ((left, 0, LEFT), (right, width, RIGHT))
            for row, word in enumerate(side) if word != "."]
    outline = ((1, -0.7), (width - 1, -0.7), (width - 1, bottom), (1, bottom),
               (1, -0.7))
    return Symbol(name, (outline,), tuple(pins), boxed=True)


def of(kind: Kind) -> Symbol:
    if "|" in kind.symbol:
        return _box(kind, re.sub(r"\W+", "_", kind.value))
    lines, ends = _SHAPES[kind.symbol]
    return Symbol(kind.symbol, _lines(lines), tuple(
        _pin(kind, number, *end) for number, end in ends.items()))


def rail(net: str) -> Symbol:
    shape = (".5,0 .5,.42 1,0 .5,-.42 .5,0 0,0" if net == "GND" else
             "0,0 1,0; .55,-.3 1,0 .55,.3")
    return Symbol(net, _lines(shape), (Pin(1, net, "power_in", (0, 0), LEFT),))


FLAG = Symbol("PWR_FLAG", _lines("0,0 .5,0 .75,.35 1,0 .75,-.35 .5,0"),
              (Pin(1, "pwr", "power_out", (0, 0), LEFT),))
