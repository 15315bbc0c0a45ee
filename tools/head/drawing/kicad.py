# SPDX-License-Identifier: GPL-2.0
"""Pages as a KiCad project, in the formats of KiCad 8."""
import json
import uuid
from typing import Iterator, Optional

from ..circuit import DOWN, LEFT, RIGHT, UP
from ..sheets import REVISION
from .page import Page, Placed, Text
from .symbols import Spot, Symbol

PROJECT = "head"
MM_A_STEP, LETTER_MM = 2.54, 1.27
ANGLES = {RIGHT: 0, UP: 90, LEFT: 180, DOWN: 270}
_VERSION = '(version 20231120) (generator "ccdcap")'
_STROKE = "(stroke (width 0) (type default))"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _mm(spot: Spot) -> str:
    return f"{spot[0] * MM_A_STEP:.3f} {spot[1] * MM_A_STEP:.3f}"


def _id(*names: object) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, repr(names)))


def _font(scale: float = 1, more: str = "") -> str:
    size = f"{LETTER_MM * scale:.3f}"
    return f"(effects (font (size {size} {size})){more})"


def _property(name: str, value: str, at: Spot = (0, 0),
              shown: Optional[Text] = None, angle: int = 0) -> str:
    return (f"(property {_quoted(name)} {_quoted(value)} "
            f"(at {_mm(shown.centre if shown else at)} {angle}) "
            f"{_font(more='' if shown else ' (hide yes)')})")


def _definition(symbol: Symbol, library: str = "") -> str:
    """A library's y runs upwards."""
    is_power = len(symbol.pins) == 1
    unnamed = all(pin.name == str(pin.number) for pin in symbol.pins)
    fill = "background" if symbol.boxed else "none"
    return "\n".join([
        f'(symbol "{library}{symbol.name}"' + " (power)" * is_power
        + " (pin_numbers hide)" * (not symbol.boxed)
        + " (pin_names (offset 0.762)"
        + " hide" * (unnamed or not symbol.boxed) + ")",
        _property("Reference", "#PWR" if is_power else "U"),
        _property("Value", symbol.name), f'(symbol "{symbol.name}_1_1"',
        *("(polyline (pts %s) %s (fill (type %s)))" % (
            " ".join(f"(xy {_mm((x, -y))})" for x, y in line), _STROKE, fill)
          for line in symbol.lines),
        *(f"(pin {pin.type} line (at {_mm((pin.at[0], -pin.at[1]))} "
          f"{(ANGLES[pin.outwards] + 180) % 360}) "
          f"(length {MM_A_STEP * symbol.boxed}) "
          f"(name {_quoted(pin.name)} {_font()}) "
          f'(number "{pin.number}" {_font(0.8)}))' for pin in symbol.pins),
        "))"])


def _instance(page: Page, index: int, placed: Placed) -> str:
    part, angle = placed.part, ANGLES[placed.towards]
    reference = (part.reference if part
                 else f"#PWR{page.sheet.number}{index:03}")
    fields = {} if not part else {
        "Maker": part.kind.maker, "Number": part.kind.number,
        "Package": part.kind.package, "Pin numbers from": part.kind.source,
        "Unconfirmed": part.kind.unconfirmed, "Prevents": part.prevents}
    return "\n".join([
        f'(symbol (lib_id "ccdcap:{placed.symbol.name}") '
        f"(at {_mm(placed.at)} {angle}) (unit 1) (in_bom yes) (on_board yes) "
        f'(uuid "{_id(reference)}")',
        _property("Reference", reference, placed.at, placed.reference,
                  angle % 180),
        _property("Value", part.kind.value if part else placed.symbol.name,
                  placed.at, placed.value, angle % 180),
        *(_property(name, value, placed.at)
          for name, value in fields.items() if value),
        f'(instances (project "{PROJECT}" '
        f'(path "/{_id(PROJECT)}/{_id(page.sheet.name)}" '
        f'(reference "{reference}") (unit 1)))))'])


def _note(text: Text) -> str:
    return (f"(text {_quoted(text.words)} "
            f"(at {_mm((text.box.left, text.centre[1]))} 0) "
            f"{_font(text.scale, ' (justify left)')})")


def _schematic(identity: str, title: str, items: list[str]) -> str:
    return "\n".join([
        f'(kicad_sch {_VERSION} (uuid "{identity}") (paper "A4")',
        f"(title_block (title {_quoted(title)}) (rev \"{REVISION}\") "
        '(comment 1 "No one has built this circuit.") '
        '(comment 2 "Written by make head, from tools/head."))',
        *items, ")\n"])


def _symbols(pages: list[Page]) -> list[Symbol]:
    return list({placed.symbol.name: placed.symbol for page in pages
                 for placed in page.placed}.values())


def _items(page: Page) -> Iterator[str]:
    yield "(lib_symbols"
    yield from (_definition(symbol, "ccdcap:") for symbol in _symbols([page]))
    yield ")"
    for start, end in page.wires:
        yield f"(wire (pts (xy {_mm(start)}) (xy {_mm(end)})) {_STROKE})"
    yield from (f"(junction (at {_mm(point)}))" for point in page.junctions)
    yield from (f"(no_connect (at {_mm(point)}))" for point in page.open_pins)
    for net, at, towards in page.labels:
        side = "left" if towards in (RIGHT, UP) else "right"
        yield (f'(global_label "{net}" (shape passive) '
               f"(at {_mm(at)} {ANGLES[towards]}) "
               f"{_font(more=f' (justify {side})')})")
    yield from map(_note, page.notes)
    for index, placed in enumerate(page.placed):
        yield _instance(page, index, placed)


def _contents(pages: list[Page]) -> Iterator[str]:
    yield "(lib_symbols)"
    for index, sheet in enumerate(page.sheet for page in pages):
        x, y = 10 + 25 * (index % 4), 14 + 20 * (index // 4)
        yield "\n".join([
            f"(sheet (at {_mm((x, y))}) (size {_mm((20, 10))}) "
            f'(uuid "{_id(sheet.name)}")',
            _property("Sheetname", sheet.title,
                      shown=Text("", (x + 10, y + 5))),
            _property("Sheetfile", f"{sheet.name}.kicad_sch",
                      shown=Text("", (x + 10, y + 11))),
            f'(instances (project "{PROJECT}" (path "/{_id(PROJECT)}" '
            f'(page "{index + 2}")))))'])
    yield '(sheet_instances (path "/" (page "1")))'


def project(pages: list[Page], title: str) -> dict[str, str]:
    """The text of each file, by its name"""
    return {
        f"{PROJECT}.kicad_pro": "{}\n",
        f"{PROJECT}.kicad_sch": _schematic(_id(PROJECT), title,
                                           list(_contents(pages))),
        **{f"{page.sheet.name}.kicad_sch": _schematic(
            _id(page.sheet.name, "file"), f"{title}: {page.sheet.title}",
            list(_items(page))) for page in pages},
        "ccdcap.kicad_sym": "\n".join([
            f"(kicad_symbol_lib {_VERSION}",
            *map(_definition, _symbols(pages)), ")\n"]),
        "sym-lib-table": '(sym_lib_table (lib (name "ccdcap") (type "KiCad") '
        '(uri "${KIPRJMOD}/ccdcap.kicad_sym") (options "") (descr "")))\n'}
