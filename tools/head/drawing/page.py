# SPDX-License-Identifier: GPL-2.0
"""Turns a sheet into symbols, labels, texts and wires."""
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from math import ceil, floor
from typing import Iterable, NamedTuple, Optional

from ..circuit import RIGHT, UP, Block, Part, Point, Sheet
from . import symbols
from .router import Router
from .symbols import LETTER_WIDTH, Spot, Symbol

RAILS = ("GND VIN RAW_18V RAW_9V RAW_N12V VDD_5V AVDD VH VL VSUB VPULL VCCIO "
         "PI_3V3").split()
TITLE_SCALE = 1.3


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(spots: Iterable[Spot]) -> "Box":
        xs, ys = zip(*spots)
        return Box(min(xs), min(ys), max(xs), max(ys))

    def overlaps(self, other: "Box") -> bool:
        return (self.left < other.right and other.left < self.right
                and self.top < other.bottom and other.top < self.bottom)

    def points(self) -> set[Point]:
        return set(product(range(ceil(self.left), floor(self.right) + 1),
                           range(ceil(self.top), floor(self.bottom) + 1)))


class Text(NamedTuple):
    words: str
    centre: Spot
    scale: float = 1

    @staticmethod
    def beyond(words: str, spot: Spot, way: Point, scale: float = 1) -> "Text":
        half = len(words) * LETTER_WIDTH * scale / 2
        return Text(words, (spot[0] + way[0] * (half + 0.2),
                            spot[1] + way[1] * 0.55), scale)

    @property
    def box(self) -> Box:
        (x, y), half = self.centre, len(self.words) * LETTER_WIDTH / 2
        half *= self.scale
        return Box(x - half, y - 0.35, x + half, y + 0.35)


def turned(at: Point, towards: Point, spot: Spot) -> Spot:
    return (at[0] + spot[0] * towards[0] - spot[1] * towards[1],
            at[1] + spot[0] * towards[1] + spot[1] * towards[0])


def _on_grid(spot: Spot) -> Point:
    return round(spot[0]), round(spot[1])


@dataclass
class Placed:
    symbol: Symbol
    at: Point
    towards: Point
    part: Optional[Part] = None
    reference: Optional[Text] = None
    value: Optional[Text] = None

    @property
    def lines(self) -> list[list[Spot]]:
        return [[turned(self.at, self.towards, spot) for spot in line]
                for line in self.symbol.lines]

    @property
    def box(self) -> Box:
        return Box.around(spot for line in self.lines for spot in line)


class Label(NamedTuple):
    net: str
    at: Point
    towards: Point

    @property
    def outline(self) -> list[Spot]:
        end = len(self.net) * LETTER_WIDTH + 0.8
        return [turned(self.at, self.towards, spot) for spot in (
            (0, 0), (0.4, -0.42), (end, -0.42), (end, 0.42), (0.4, 0.42),
            (0, 0))]


@dataclass
class Page:
    sheet: Sheet
    placed: list[Placed] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    open_pins: list[Point] = field(default_factory=list)
    wires: list[tuple[Point, Point]] = field(default_factory=list)
    junctions: list[Point] = field(default_factory=list)

    @property
    def texts(self) -> list[Text]:
        return self.notes + [text for placed in self.placed for text
                             in (placed.reference, placed.value) if text]

    @property
    def boxes(self) -> list[tuple[str, Box]]:
        """The room that all but the wires take"""
        return [*((placed.symbol.name, placed.box) for placed in self.placed),
                *((text.words, text.box) for text in self.texts),
                *((label.net, Box.around(label.outline))
                  for label in self.labels)]

    def add_tag(self, net: str, at: Point, towards: Point) -> None:
        if net not in RAILS:
            self.labels.append(Label(net, at, towards))
            return
        self.placed.append(Placed(
            symbols.rail(net), at, towards, value=None if net == "GND" else
            Text.beyond(net, turned(at, towards, (1, 0)), towards)))


def _place(part: Part) -> Placed:
    placed = Placed(symbols.of(part.kind), part.at, part.towards, part)
    box, words = placed.box, (part.reference, part.kind.value)
    x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
    if part.towards[1] or part.kind.symbol == "npn":
        placed.reference, placed.value = (
            Text.beyond(word, (box.right, y + shift), RIGHT)
            for word, shift in zip(words, (-0.45, 0.45)))
    else:
        placed.reference = Text(words[0], (x, box.top - 0.45))
        placed.value = Text(words[1], (x, box.bottom + 0.45))
    return placed


def _add_block(page: Page, block: Block, private: set[str],
               pins: dict[Point, str]) -> dict[str, list[Point]]:
    """Returns the points that wires must join."""
    to_wire = defaultdict(list)
    for net, (at, towards) in block.tags.items():
        page.add_tag(net, at, towards)
        to_wire[net].append(at)
        pins[at] = net
    for net, at in block.flags.items():
        page.placed.append(Placed(symbols.FLAG, at, UP))
        to_wire[net].append(at)
        pins[at] = net
    for part in block.parts:
        page.placed.append(placed := _place(part))
        for pin in placed.symbol.pins:
            at = _on_grid(turned(part.at, part.towards, pin.at))
            net = pins[at] = part.nets.get(pin.number, "")
            if not net:
                page.open_pins.append(at)
            elif net in block.tags or net in private:
                to_wire[net].append(at)
            else:
                page.add_tag(net, at, _on_grid(
                    turned((0, 0), part.towards, pin.outwards)))
    if block.title:
        page.notes.append(Text.beyond(block.title, block.at, RIGHT,
                                      TITLE_SCALE))
    page.notes += [Text.beyond(words, at, RIGHT) for at, words in block.notes]
    return to_wire


def pages(sheets: list[Sheet]) -> list[Page]:
    users = defaultdict(set)
    for block in (block for sheet in sheets for block in sheet.blocks):
        for net in (net for part in block.parts for net in part.nets.values()):
            users[net].add(id(block))
    private = {net for net, blocks in users.items()
               if len(blocks) == 1 and net not in RAILS}

    drawn = [Page(sheet) for sheet in sheets]
    for page in drawn:
        pins: dict[Point, str] = {}
        wanted = [_add_block(page, block, private, pins)
                  for block in page.sheet.blocks]
        router = Router({point for _, box in page.boxes
                         for point in box.points()}, pins)
        for to_wire in wanted:
            for net, points in to_wire.items():
                router.join(net, points)
        page.wires, page.junctions = list(router.wires()), router.junctions()
    return drawn
