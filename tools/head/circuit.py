# SPDX-License-Identifier: GPL-2.0
"""Parts, their nets, and their places on sheets.

Places are in steps of 2.54 mm, with y downwards.
"""
from dataclasses import dataclass, field
from typing import Any, Mapping

from .parts import Kind

Point = tuple[int, int]
RIGHT, DOWN, LEFT, UP = (1, 0), (0, 1), (-1, 0), (0, -1)


@dataclass
class Part:
    reference: str
    kind: Kind
    at: Point
    towards: Point
    # By pin number. The other pins stay open.
    nets: dict[int, str]
    # What a protective part prevents, and the scenario that shows it
    prevents: str = ""
    scenario: str = ""
    # The pairs of its pins that wires would join in a head without it
    bridges: str = ""

    def guards(self, prevents: str, scenario: str = "cycle",
               bridges: str = "") -> None:
        self.prevents, self.scenario = prevents, scenario
        self.bridges = bridges

    def nets_of(self, names: str) -> dict[str, str]:
        """The nets on those of the named pins that have one"""
        return {self.kind.names[number]: net
                for number, net in self.nets.items()
                if self.kind.names[number] in names.split()}


@dataclass
class Block:
    """Parts that wires join. Labels lead to other blocks."""
    sheet: "Sheet"
    title: str
    at: Point
    parts: list[Part] = field(default_factory=list)
    # A net with a tag here is wired. Otherwise, each pin of a rail has a tag.
    tags: dict[str, tuple[Point, Point]] = field(default_factory=dict)
    flags: dict[str, Point] = field(default_factory=dict)
    notes: list[tuple[Point, str]] = field(default_factory=list)

    def _place(self, x: int, y: int) -> Point:
        return self.at[0] + x, self.at[1] + y

    def chip(self, kind: Kind, x: int, y: int,
             nets: Mapping[Any, str], towards: Point = RIGHT,
             reference: str = "") -> Part:
        """nets goes by a pin's name, or its number."""
        unknown = set(nets) - set(kind.names) - set(kind.names.values())
        if unknown:
            raise ValueError(f"the {kind.value} has no pin {unknown}")
        part = Part(reference or self.sheet.next_reference(kind.prefix), kind,
                    self._place(x, y), towards,
                    {number: net for number, name in kind.names.items()
                     if (net := nets.get(number) or nets.get(name))})
        self.parts.append(part)
        return part

    def between(self, kind: Kind, x: int, y: int, towards: Point, first: str,
                second: str) -> Part:
        """A part with two pins. A diode starts at its anode."""
        start, end = ("A", "K") if kind.prefix == "D" else ("1", "2")
        return self.chip(kind, x, y, {start: first, end: second}, towards)

    def tag(self, net: str, x: int, y: int, towards: Point) -> None:
        self.tags[net] = self._place(x, y), towards

    def flag(self, net: str, x: int, y: int) -> None:
        """Tells KiCad's checker that a passive part feeds this rail."""
        self.flags[net] = self._place(x, y)

    def note(self, x: int, y: int, text: str) -> None:
        self.notes += [(self._place(x, y + row), line)
                       for row, line in enumerate(text.split("\n"))]


@dataclass
class Sheet:
    name: str
    title: str
    number: int
    blocks: list[Block] = field(default_factory=list)

    @property
    def parts(self) -> list[Part]:
        return [part for block in self.blocks for part in block.parts]

    def block(self, title: str, x: int, y: int) -> Block:
        self.blocks.append(Block(self, title, (x, y)))
        return self.blocks[-1]

    def next_reference(self, prefix: str) -> str:
        count = sum(part.reference[:-2] == f"{prefix}{self.number}"
                    for part in self.parts)
        return f"{prefix}{self.number}{count + 1:02}"
