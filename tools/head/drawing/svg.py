# SPDX-License-Identifier: GPL-2.0
"""A page as a picture, for the manual and for those without KiCad."""
from html import escape
from typing import Iterable

from .page import Box, Page, Placed, turned
from .symbols import Spot

PIXELS_A_STEP = 14
_STYLE = ("path{fill:none;stroke-width:1.2;stroke-linejoin:round}"
          "text{font:9.5px 'DejaVu Sans',Verdana,sans-serif;"
          "text-anchor:middle}.title{font-size:12px;font-weight:bold}"
          ".start{text-anchor:start}.end{text-anchor:end}"
          ".number{font-size:7px;fill:#822}")


def _pixels(spot: Spot) -> tuple[int, int]:
    return round(spot[0] * PIXELS_A_STEP), round(spot[1] * PIXELS_A_STEP)


def _path(colour: str, lines: Iterable[Iterable[Spot]]) -> str:
    strokes = "\n".join("M" + " ".join("%d,%d" % _pixels(spot)
                                       for spot in line) for line in lines)
    return f'<path stroke="{colour}" d="{strokes}"/>'


def _text(words: str, centre: Spot, style: str = "",
          upright: bool = False) -> str:
    x, y = _pixels(centre)
    extras = f' class="{style}"' * bool(style)
    extras += f' transform="rotate(-90 {x} {y})"' * upright
    return f'<text x="{x}" y="{y + 3}"{extras}>{escape(words)}</text>'


def _pins(placed: Placed) -> Iterable[str]:
    for pin in placed.symbol.pins:
        (x, y), way = turned(placed.at, placed.towards, pin.at), pin.outwards
        yield _text(str(pin.number), (x - way[0] * 0.5, y - 0.35), "number")
        if pin.name != str(pin.number):
            yield _text(pin.name.replace("~{", "/").rstrip("}"),
                        (x - way[0] * 1.3, y),
                        "end" if way[0] > 0 else "start")


def picture(page: Page) -> str:
    boxes = [placed for placed in page.placed if placed.symbol.boxed]
    leads = [[turned(placed.at, placed.towards,
                     (pin.at[0] - pin.outwards[0] * inwards, pin.at[1]))
              for inwards in (0, 1)]
             for placed in boxes for pin in placed.symbol.pins]
    crosses = [[(x - 0.25, y - slope), (x + 0.25, y + slope)]
               for x, y in page.open_pins for slope in (-0.25, 0.25)]
    whole = Box.around(corner for _, box in page.boxes
                       for corner in (box[:2], box[2:]))
    x, y = _pixels((whole.left - 1, whole.top - 1))
    width, height = _pixels((whole.right - whole.left + 2,
                             whole.bottom - whole.top + 2))
    return "\n".join([
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'viewBox="{x} {y} {width} {height}" width="{width}" '
        f'height="{height}">', f"<style>{_STYLE}</style>",
        f'<rect x="{x}" y="{y}" width="100%" height="100%" fill="#fff"/>',
        _path("#822", [*(line for placed in page.placed
                         for line in placed.lines), *leads]),
        _path("#071", page.wires),
        _path("#35a", [*(label.outline for label in page.labels), *crosses]),
        *('<circle cx="%d" cy="%d" r="2.5" fill="#071"/>' % _pixels(point)
          for point in page.junctions),
        *(line for placed in boxes for line in _pins(placed)),
        *(_text(text.words, (text.box.left, text.centre[1]),
                "start" + " title" * (text.scale > 1)) for text in page.notes),
        *(_text(text.words, text.centre) for text in page.texts
          if text not in page.notes),
        *(_text(label.net, turned(label.at, label.towards,
                                  (len(label.net) / 4 + 0.55, 0)),
                upright=bool(label.towards[1])) for label in page.labels),
        "</svg>\n"])
