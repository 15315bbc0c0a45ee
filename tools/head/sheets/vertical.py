# SPDX-License-Identifier: GPL-2.0
"""The V driver, its inputs and its clamps."""
from ..circuit import DOWN, LEFT, RIGHT, UP, Block, Sheet
from ..parts import (DIODE, OPEN_DRAIN_BUFFER, SCHOTTKY, SMALL_SCHOTTKY,
                     V_DRIVER, capacitor, resistor, zener)
from ..sensors import Sensor, electrodes


def _buffer(block: Block, signals: list[str]) -> None:
    nets = {f"{gate}A": "GND" for gate in range(1, 7)}
    for gate, signal in enumerate(signals, 1):
        nets |= {f"{gate}A": signal, f"{gate}Y": f"{signal}_IN"}
    block.chip(OPEN_DRAIN_BUFFER, 6, 4,
               {"VCC": "VCCIO", "GND": "GND", **nets}).guards(
        "the V driver's inputs being high while VH is off", "cycle",
        " ".join(f"{gate}A-{gate}Y" for gate in range(1, len(signals) + 1)))
    block.between(capacitor("100n"), 19, 13, DOWN, "VCCIO", "GND")


def _driver(block: Block, nets: dict[str, str]) -> None:
    """Its charge pump is unused, but needs these parts against latch-up."""
    pump, plus, minus, output = (f"{name}_{nets['V1']}" for name
                                 in ("CPP3", "CPP1", "CPP2", "DCOUT"))
    block.chip(V_DRIVER, 7, 6, {
        "VH": "VH", "VM": "GND", "VL": "VL", "DCIN": "VPULL_HALF",
        "CPP3": pump, "CPP1": plus, "CPP2": minus, "DCOUT": output, **nets})
    block.between(capacitor("100n"), 26, 13, RIGHT, output, "GND")
    block.between(capacitor("100n"), 19, 9, DOWN, plus, minus)
    block.between(DIODE, 25, 9, UP, plus, pump)
    block.between(DIODE, 33, 9, UP, "VH", pump)
    block.between(capacitor("100n"), 40, 6, RIGHT, pump, "VH")
    for x, rail in ((28, "VH"), (34, "VL")):
        block.between(capacitor("100n"), x, 18, DOWN, rail, "GND")


def draw(sheet: Sheet, sensor: Sensor) -> None:
    split_gates = "V1B" in electrodes(sensor)
    shifts = ["XV1", "XV2", "XV3", "XV4"]
    pulses = ["XSG1A", "XSG3A", "XSUB"] + ["XSG1B", "XSG3B"] * split_gates
    _buffer(sheet.block("Open-drain buffers", 6, 7), shifts)
    _buffer(sheet.block("", 6, 24), pulses)

    block = sheet.block("Pull-ups that fall with VH", 36, 7)
    block.between(resistor("1k", "1206"), 1, 4, DOWN, "VH", "VPULL")
    block.between(zener(4.7), 1, 11, UP, "GND", "VPULL").guards(
        "15 V on the buffers' outputs")
    block.between(resistor("10k"), 10, 8, DOWN, "VPULL", "VPULL_HALF")
    block.between(resistor("10k"), 10, 12, DOWN, "VPULL_HALF", "GND")
    block.tag("VPULL", 10, 6, UP)
    block.flag("VPULL", 7, 7)
    block.tag("VPULL_HALF", 8, 12, LEFT)
    block = sheet.block("", 36, 27)
    for row, signal in enumerate(shifts + pulses):
        block.between(resistor("3.3k"), 7, 3 * row, RIGHT, f"{signal}_IN",
                      "VPULL")

    _driver(sheet.block("V driver", 62, 7), {
        **{name: f"{name}_IN" for name in shifts}, "XSG1": "XSG1A_IN",
        "XSG2": "XSG3A_IN", "XSHT": "XSUB_IN", "V2": "V2", "V4": "V4",
        "V1": "V1A" if split_gates else "V1", "VSHT": "VSHT",
        "V3": "V3A" if split_gates else "V3"})
    if split_gates:
        _driver(sheet.block("Second V driver, for V1B and V3B", 62, 33), {
            "XV1": "XV1_IN", "XV3": "XV3_IN", "XSG1": "XSG1B_IN",
            "XSG2": "XSG3B_IN", "V1": "V1B", "V3": "V3B",
            "XV2": "VPULL", "XV4": "VPULL", "XSHT": "VPULL"})

    block = sheet.block("Clamps, at the V driver's pins", 6, 57)
    for column, net in enumerate(electrodes(sensor)):
        block.between(SCHOTTKY, 1 + 10 * column, 7, UP, "VL", net).guards(
            f"its neighbours' edges pulling {net} below VL")
    block.between(SMALL_SCHOTTKY, 3, 15, RIGHT, "VL", "VSHT").guards(
        "the shutter capacitor pulling VSHT below VL")
    block.between(SMALL_SCHOTTKY, 19, 15, RIGHT, "VSHT", "VH").guards(
        "the shutter capacitor lifting VSHT above VH")
    for column, net in enumerate(("V2", "V4"), 2):
        block.between(SCHOTTKY, 3 + 16 * column, 15, RIGHT, net, "GND").guards(
            f"its neighbours' edges lifting {net} above ground")
