# SPDX-License-Identifier: GPL-2.0
"""Draws the manual's schematic of the camera head: make figures."""
from pathlib import Path

TARGET = Path(__file__).resolve().parents[2] / "Documentation/figures/head.svg"
# Each part is 40 long and runs from its origin to the right.
PARTS = {
    "resistor": "M0 0h8M8 -5h24v10h-24zM32 0h8",
    "capacitor": "M0 0h17m0 -9v18m6 0v-18m0 9h17",
    "diode": "M0 0h13m0 -7v14l14 -7zM27 -7v14M27 0h13",
    "buffer": "M0 0h8m0 -11v22l24 -11zM32 0h8",
}
FPGA, DRIVER, CCD = 110, 260, 760


class Sheet:
    def __init__(self) -> None:
        self.shapes: list[str] = []

    def path(self, moves: str, place: str = "") -> None:
        place = f' transform="{place}"' if place else ""
        self.shapes.append(f'<path d="{moves}"{place}/>')

    def text(self, x: int, y: int, words: str, anchor: str = "start") -> None:
        self.shapes.append(f'<text x="{x}" y="{y + 4}" text-anchor="{anchor}"'
                           f' fill="#000" stroke="none">{words}</text>')

    def box(self, x: int, y: int, width: int, height: int, name: str) -> None:
        self.path(f"M{x} {y}h{width}v{height}h{-width}z")
        self.text(x + width // 2, y + 14, name, "middle")

    def wire(self, start: int, y: int, end: int,
             *parts: tuple[int, str, str]) -> None:
        """From left to right, through parts given as (x, kind, label)."""
        for x, kind, label in parts:
            self.path(f"M{start} {y}H{x}")
            self.path(PARTS[kind], f"translate({x} {y})")
            self.text(x + 20, y - 19, label, "middle")
            start = x + 40
        self.path(f"M{start} {y}H{end}")

    def tie(self, x: int, y: int, kind: str, label: str, rail: str = "",
            towards_rail: bool = False) -> None:
        """A part from a wire up to a rail, or down to ground."""
        end = y - 40 if rail else y + 40
        self.path(f"M{x} {y}m-2 0a2 2 0 0 0 4 0a2 2 0 0 0 -4 0")
        self.path(PARTS[kind], f"translate({x} {y}) rotate(-90)"
                  if towards_rail else
                  f"translate({x} {min(y, end)}) rotate(90)")
        self.text(x + 12, (y + end) // 2, label)
        self.path(f"M{x - 8} {end}h16" + ("" if rail else "m-13 4h10m-7 4h4"))
        if rail:
            self.text(x, end - 10, rail, "middle")

    def ends(self, y: int, output: str, pin: str) -> None:
        if output:
            self.text(FPGA - 6, y, output, "end")
        self.text(CCD + 6, y, pin)

    def svg(self) -> str:
        return "\n".join([
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 20 890 870" '
            'font-family="sans-serif" font-size="12">',
            '<rect width="890" height="890" fill="#fff"/>',
            '<g fill="none" stroke="#000">', *self.shapes, "</g></svg>\n"])


def vertical(sheet: Sheet) -> None:
    sheet.box(DRIVER, 50, 110, 215, "V driver")
    sheet.text(DRIVER + 55, 170, "on vh and vl", "middle")
    for y, output, pull in ((100, "XV1 to XV4", "10k"), (170, "XSG", "4.7k"),
                            (240, "XSUB", "10k")):
        sheet.wire(FPGA, y, DRIVER)
        sheet.text(FPGA - 6, y, output, "end")
        sheet.tie(160, y, "resistor", pull, "3.3 V")
    sheet.wire(DRIVER + 110, 100, CCD)
    sheet.ends(100, "", "V1 to V4")

    sheet.wire(DRIVER + 110, 240, CCD, (390, "capacitor", "1 µF"),
               (560, "capacitor", "0.1 µF"))
    sheet.ends(240, "", "SUB")
    sheet.tie(480, 240, "diode", "", "vh")
    sheet.tie(480, 240, "resistor", "100k")
    sheet.tie(660, 240, "diode", "note 1", "vsub")
    sheet.tie(660, 240, "resistor", "1M")


def horizontal(sheet: Sheet) -> None:
    sheet.wire(FPGA, 350, CCD, (DRIVER, "buffer", "5 V buffers"))
    sheet.ends(350, "H1, H2", "H1, H2")
    sheet.tie(160, 350, "resistor", "4.7k")
    sheet.wire(FPGA, 440, CCD, (DRIVER, "buffer", "5 V buffer"),
               (390, "capacitor", "note 2"))
    sheet.ends(440, "RG", "RG")
    sheet.tie(160, 440, "resistor", "4.7k")
    sheet.tie(560, 440, "diode", "note 3", "vh", towards_rail=True)
    sheet.tie(660, 440, "resistor", "100k, note 3", "vh")


def output(sheet: Sheet) -> None:
    sheet.box(DRIVER, 530, 110, 330, "AFE")
    sheet.text(DRIVER + 55, 562, "on vdd", "middle")
    for y, name, rail in ((600, "SHP, SHD", "3.3 V"), (670, "CLPOB, SL",
                          "3.3 V"), (715, "DATACLK,", "")):
        sheet.wire(FPGA, y, DRIVER)
        sheet.text(FPGA - 6, y, name, "end")
        sheet.tie(160, y, "resistor", "10k" if rail else "4.7k", rail)
    sheet.text(FPGA - 6, 731, "PBLK, SCK,", "end")
    sheet.text(FPGA - 6, 747, "SDATA", "end")
    sheet.wire(FPGA, 820, DRIVER)
    sheet.text(FPGA - 6, 820, "samples", "end")

    # A JFET follower, its gate towards the sensor
    sheet.wire(DRIVER + 110, 620, 500, (400, "capacitor", "0.1 µF"))
    sheet.path("M500 620V600h24M524 565v40M524 570h-24V535m-8 0h16"
               "M524 585l9 -4v8z")
    sheet.text(500, 525, "vh", "middle")
    sheet.text(532, 560, "JFET")
    sheet.tie(500, 620, "resistor", "3.9k")
    sheet.wire(533, 585, CCD, (620, "resistor", "100"))
    sheet.ends(585, "", "VOUT")


def supplies(sheet: Sheet) -> None:
    for y, rail, pin in ((690, "vh", "VDD, note 4"), (760, "vl", "VL")):
        sheet.wire(600, y, CCD)
        sheet.text(594, y, rail, "end")
        sheet.ends(y, "", pin)
        sheet.tie(640, y, "capacitor", "0.1 + 10 µF")
    sheet.wire(640, 830, CCD)
    sheet.ends(830, "", "CGG or CSUB")
    sheet.tie(640, 830, "capacitor", "note 5")


def draw() -> None:
    sheet = Sheet()
    sheet.box(10, 50, FPGA - 10, 810, "FPGA")
    sheet.box(CCD, 50, 110, 810, "CCD")
    for section in (vertical, horizontal, output, supplies):
        section(sheet)
    TARGET.write_text(sheet.svg())


if __name__ == "__main__":
    draw()
