# SPDX-License-Identifier: GPL-2.0
"""The AD9826, and what keeps its inputs within its supply."""
from ..circuit import DOWN, RIGHT, UP, Sheet
from ..parts import (BEAD, BUFFER, BUS_SWITCH, FRONT_END, SMALL_SCHOTTKY,
                     capacitor, resistor)
from ..sensors import Sensor

BUFFERED = {"SHP": "CDSCLK1", "SHD": "CDSCLK2", "DATACLK": "ADCCLK",
            "AFE_SL": "SLOAD", "AFE_SCK": "SCLK"}
UNPOWERED = "the FPGA's side feeding the front end while vdd is off"


def draw(sheet: Sheet, sensor: Sensor) -> None:
    block = sheet.block("Video input", 7, 7)
    block.between(capacitor("100n"), 6, 9, RIGHT, "VIDEO", "VINR")
    block.between(SMALL_SCHOTTKY, 13, 8, UP, "VINR", "AVDD").guards(
        "VOUT's rise lifting the input above AVDD")
    block.between(SMALL_SCHOTTKY, 13, 13, UP, "GND", "VINR").guards(
        "VOUT's fall pulling the input below ground", "host-reset")
    block.tag("VINR", 22, 9, RIGHT)

    block = sheet.block("Clock and serial buffers", 7, 26)
    nets = {f"A{gate}": "GND" for gate in range(8)}
    for gate, (signal, pin) in enumerate(BUFFERED.items()):
        nets |= {f"A{gate}": signal, f"Y{gate}": pin}
    block.chip(BUFFER, 8, 4, {"VCC": "AVDD", "GND": "GND", "G1": "GND",
                              "G2": "GND", **nets}).guards(
        UNPOWERED, "cycle",
        " ".join(f"A{gate}-Y{gate}" for gate in range(len(BUFFERED))))
    block.between(capacitor("100n"), 22, 15, DOWN, "AVDD", "GND")

    block = sheet.block("Serial data, both ways", 7, 50)
    block.chip(BUS_SWITCH, 8, 4, {
        "VCC": "AVDD", "GND": "GND", "~{OE}": "GND", "A": "AFE_SDATA",
        "B": "SDATA"}).guards(UNPOWERED, "unconfigured", "A-B")
    block.between(resistor("10k"), 20, 7, DOWN, "SDATA", "GND")
    block.tag("SDATA", 25, 6, RIGHT)
    block.between(capacitor("100n"), 34, 7, DOWN, "AVDD", "GND")

    block = sheet.block("Front end", 52, 7)
    block.chip(FRONT_END, 8, 4, {
        "AVDD": "AVDD", "DRVDD": "VCCIO",
        **{pin: "GND" for pin in ("AVSS", "DRVSS", "OEB", "VING", "VINB")},
        **{pin: pin for pin in (*BUFFERED.values(), "SDATA", "VINR", "CAPT",
                                "CAPB", "CML", "OFFSET")},
        **{f"D{bit}": f"D{bit + 4}" for bit in range(8)}})
    block.between(capacitor("100n"), 28, 13, DOWN, "CAPT", "CAPB")
    block.between(capacitor("10u"), 34, 13, DOWN, "CAPT", "CAPB")
    block.between(capacitor("100n"), 42, 13, RIGHT, "CAPT", "GND")
    block.between(capacitor("100n"), 42, 16, RIGHT, "CAPB", "GND")
    block.between(capacitor("100n"), 42, 19, RIGHT, "CML", "GND")
    block.between(capacitor("100n"), 28, 23, DOWN, "OFFSET", "GND")
    block.between(capacitor("1u"), 34, 23, DOWN, "OFFSET", "GND")

    block = sheet.block("Its supplies", 52, 40)
    block.between(BEAD, 7, 5, RIGHT, "VDD_5V", "AVDD")
    block.tag("AVDD", 15, 4, UP)
    block.flag("AVDD", 12, 5)
    for column, value in enumerate(("10u", "100n", "100n")):
        block.between(capacitor(value), 15 + 6 * column, 5, DOWN, "AVDD",
                      "GND")
    block.between(capacitor("100n"), 38, 5, DOWN, "VCCIO", "GND")
