# SPDX-License-Identifier: GPL-2.0
"""From 12 V to the switched rails."""
from ..circuit import DOWN, RIGHT, UP, Block, Sheet
from ..parts import (DIODE, FUSE, JACK, NEGATIVE_REGULATOR,
                     POSITIVE_REGULATOR, RECTIFIER, SCHMITT_NAND, SCHOTTKY,
                     TRIMMER, capacitor, converter, precise_resistor, resistor,
                     zener)
from ..sensors import Sensor


def converters(sheet: Sheet, sensor: Sensor) -> None:
    block = sheet.block("Input: 10 to 15 V, centre positive", 10, 9)
    block.chip(JACK, 0, 5, {"centre": "JACK", "sleeve": "GND"},
               reference="J5")
    block.between(FUSE, 13, 5, RIGHT, "JACK", "FUSED").guards(
        "a fire after a short circuit", "shorted", "1-2")
    block.between(RECTIFIER, 21, 5, RIGHT, "FUSED", "VIN").guards(
        "harm from a reversed input", "reversed-input", "A-K")
    block.tag("VIN", 29, 4, UP)
    block.flag("VIN", 26, 5)
    block.between(capacitor("10u"), 29, 5, DOWN, "VIN", "GND")

    for row, (title, volts, plus, minus) in enumerate((
            ("+18 V, on top of the +9 V", 9, "RAW_18V", "RAW_9V"),
            ("+9 V", 9, "RAW_9V", "GND"), ("-12 V", 12, "GND", "RAW_N12V"))):
        block = sheet.block(title, 62, 9 + 17 * row)
        block.chip(converter(volts), 10, 5, {
            "+Vin": "VIN", "-Vin": "GND", "+Vout": plus, "-Vout": minus})
        block.tag("VIN", 2, 4, UP)
        block.between(capacitor("10u"), 2, 5, DOWN, "VIN", "GND")
        block.between(capacitor("10u"), 24, 5, DOWN, plus, minus)
        for net, y in ((plus, 5), (minus, 9)):
            if net != "GND":
                block.tag(net, 31, y, RIGHT)
    block.flag("RAW_N12V", 29, 9)


def interlocks(sheet: Sheet, sensor: Sensor) -> None:
    block = sheet.block("No VH unless vdd came first", 8, 9)
    block.between(resistor("100k"), 2, 10, DOWN, "VDD_5V", "VDD_STEADY")
    block.between(DIODE, 8, 13, UP, "VDD_STEADY", "VDD_5V")
    block.between(capacitor("100n"), 2, 14, DOWN, "VDD_STEADY", "GND")
    block.chip(SCHMITT_NAND, 26, 7, {
        "VCC": "VDD_5V", "GND": "GND",
        "1A": "EN_VH", "1B": "UNARMED", "1Y": "ARMED",
        "2A": "ARMED", "2B": "VDD_STEADY", "2Y": "UNARMED",
        "3A": "ARMED", "3B": "EN_VH", "3Y": "VH_OFF",
        "4A": "VH_OFF", "4B": "VH_OFF", "4Y": "VH_ON"}).guards(
        "the rails coming back under running clocks", "input-cut", "3B-4Y")
    block.between(capacitor("100n"), 43, 9, DOWN, "VDD_5V", "GND")
    block.note(0, 27, "Gates 1 and 2 are a latch, which a low EN_VH arms.\n"
               "After a loss of the input, VH thus waits for the driver.")

    block = sheet.block("No VL and no H without VH", 62, 9)
    block.between(zener(11), 2, 9, UP, "VH_GOOD", "VH")
    block.tag("VH_GOOD", 12, 9, UP)
    block.between(resistor("10k"), 2, 12, DOWN, "VH_GOOD", "GND").guards(
        "VL and H outlasting VH", "vh-lost")
    block.chip(SCHMITT_NAND, 21, 7, {
        "VCC": "VDD_5V", "GND": "GND", "4A": "GND", "4B": "GND",
        "1A": "VH_GOOD", "1B": "VH_GOOD", "1Y": "VH_LOW",
        "2A": "VH_GOOD", "2B": "EN_VL", "2Y": "VL_OFF",
        "3A": "VL_OFF", "3B": "VL_OFF", "3Y": "VL_ON"}).guards(
        "VL and H without VH", "vh-lost", "1Y-GND 2B-3Y")
    block.between(capacitor("100n"), 40, 20, DOWN, "VDD_5V", "GND")
    block.note(0, 27, "VH_GOOD is high while VH is above about 12.5 V.\n"
               "VH_LOW turns the H and RG buffers off.")


def _regulator(block: Block, rail: str, source: str, enable: str,
               bleeder: str) -> None:
    kind = NEGATIVE_REGULATOR if rail == "VL" else POSITIVE_REGULATOR
    block.chip(kind, 12, 5, {
        "IN": source, "PGFB": source, "EN/UV": enable, "ILIM": "GND",
        "GND": "GND", "OUT": rail, "OUTS": rail, "SET": f"{rail}_SET"})
    block.tag(source, 2, 4, UP)
    block.between(capacitor("10u"), 2, 5, DOWN, source, "GND")
    block.between(capacitor("22n"), 23, 13, DOWN, f"{rail}_SET", "GND")
    block.tag(rail, 33, 4, UP)
    block.between(capacitor("10u"), 33, 5, DOWN, rail, "GND")
    block.between(resistor(bleeder, "2010"), 39, 5, DOWN, rail, "GND").guards(
        f"{rail} staying up after it is switched off", "empty")


def rails(sheet: Sheet, sensor: Sensor) -> None:
    for title, x, y, rail, source, enable, value, bleeder in (
            ("vdd: +5 V", 7, 8, "VDD_5V", "RAW_9V", "EN_VDD", "49.9k", "330"),
            ("vh: +15 V", 60, 8, "VH", "RAW_18V", "VH_ON", "150k", "1k"),
            (f"vl: {sensor.vl_volts:g} V", 60, 33, "VL",
             "RAW_N12V", "VL_ON", sensor.vl_resistor, "330")):
        block = sheet.block(title, x, y)
        _regulator(block, rail, source, enable, bleeder)
        block.between(precise_resistor(value), 29, 13, DOWN, f"{rail}_SET",
                      "GND")
    block.between(SCHOTTKY, 45, 5, DOWN, "VL", "GND").guards(
        "the shutter capacitor lifting VL while VH rises")

    if sensor.external_bias:
        block = sheet.block("vsub: set SUB to the sensor's code", 7, 33)
        _regulator(block, "VSUB", "RAW_18V", "EN_VSUB", "1k")
        block.between(precise_resistor("49.9k"), 29, 13, DOWN, "VSUB_SET",
                      "VSUB_TRIM")
        block.chip(TRIMMER, 29, 18,
                   {1: "VSUB_TRIM", 2: "GND", 3: "GND"}, DOWN)
