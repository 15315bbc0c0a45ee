# SPDX-License-Identifier: GPL-2.0
"""The sensor, and what must lie close to it."""
from ..circuit import DOWN, LEFT, RIGHT, UP, Block, Sheet
from ..parts import (BUFFER, DIODE, NPN, SMALL_SCHOTTKY, THERMOMETER,
                     capacitor, ccd, resistor)
from ..sensors import Sensor, electrodes


def _horizontal(block: Block) -> None:
    nets = {"VCC": "VDD_5V", "GND": "GND", "G1": "VH_LOW", "G2": "GND"}
    for gate, signal in enumerate("H1 H1 H1 H2 H2 H2 RG RG".split()):
        nets |= {f"A{gate}": signal, f"Y{gate}": f"{signal}_5V"}
    block.chip(BUFFER, 8, 4, nets)
    for signal, y in (("H1", 6), ("H2", 9), ("RG", 12)):
        block.tag(signal, 5, y, LEFT)
        block.tag(f"{signal}_5V", 19, y, RIGHT)
    block.between(capacitor("100n"), 20, 17, DOWN, "VDD_5V", "GND")


def _pull_downs(block: Block) -> None:
    for row, net in enumerate(("H1_5V", "H2_5V", "RG_5V")):
        part = block.between(resistor("10k"), 6, 3 * row, RIGHT, net, "GND")
        if net != "RG_5V":
            part.guards("H staying above SUB with its buffer off", "vh-lost")


def _reset_gate(block: Block, sensor: Sensor) -> None:
    coupling = capacitor("10n" if sensor.rg_above_vdd else "100n")
    block.between(coupling, 6, 9, RIGHT, "RG_5V", "CCD_RG")
    if sensor.rg_above_vdd:
        block.between(resistor("100k"), 12, 5, DOWN, "VH", "CCD_RG")
        block.between(DIODE, 18, 8, UP, "CCD_RG", "VH").guards(
            "RG rising far above VDD")
        block.tag("CCD_RG", 22, 9, RIGHT)


def _substrate(block: Block, sensor: Sensor) -> None:
    block.between(capacitor("1u"), 5, 9, RIGHT, "VSHT", "SHT_CLAMPED")
    block.between(DIODE, 12, 5, DOWN, "VH", "SHT_CLAMPED").guards(
        "VL's fall pulling SUB down")
    block.between(resistor("100k"), 12, 10, DOWN, "SHT_CLAMPED", "GND")
    block.tag("SHT_CLAMPED", 17, 9, UP)
    block.between(capacitor("100n"), 19, 9, RIGHT, "SHT_CLAMPED", "SUB")
    block.between(resistor("1M"), 25, 10, DOWN, "SUB", "GND")
    block.between(SMALL_SCHOTTKY, 31, 13, UP, "GND", "SUB").guards(
        "SUB going below ground after power-down")
    if sensor.external_bias:
        block.between(DIODE, 25, 5, DOWN, "VSUB", "SUB")
    block.tag("SUB", 38, 9, RIGHT)


def _sensor(block: Block, sensor: Sensor) -> None:
    nets = {"VDD": "VH", "RD": "VH", "VDSUB": "VH", "H1": "H1_5V",
            "H2": "H2_5V", "RG": "CCD_RG"}
    nets |= {pin: pin for pin in ("GND", "VL", "SUB", "VOUT", "CGG", "CSUB",
                                  *electrodes(sensor))}
    pins = sensor.pins.split()
    block.chip(ccd(sensor), 7, 7,
               {pin: net for pin, net in nets.items() if pin in pins},
               reference="U1")
    block.between(resistor("100"), 22, 7, RIGHT, "VOUT", "BASE")
    block.chip(NPN, 28, 7, {"B": "BASE", "C": "VH", "E": "VIDEO"})
    block.between(resistor("2.2k"), 30, 12, DOWN, "VIDEO", "GND")
    block.tag("VIDEO", 37, 12, RIGHT)
    for pin, value in (("CGG", "1u"), ("CSUB", "100n")):
        if pin in pins:
            block.between(capacitor(value), 23, 13, DOWN, pin, "GND")
    for column, (value, rail) in enumerate((
            ("10u", "VH"), ("100n", "VH"), ("10u", "VL"), ("100n", "VL"))):
        block.between(capacitor(value), 22 + 6 * column, 22, DOWN, rail, "GND")


def draw(sheet: Sheet, sensor: Sensor) -> None:
    _horizontal(sheet.block("H and RG buffers", 7, 7))
    _pull_downs(sheet.block("", 36, 13))
    _reset_gate(sheet.block("Reset gate", 7, 33), sensor)
    _substrate(sheet.block("Substrate", 7, 48), sensor)
    _sensor(sheet.block("Sensor and video follower", 62, 7), sensor)

    block = sheet.block("Thermometer, against the sensor's back", 62, 41)
    block.chip(THERMOMETER, 7, 5, {"VCC": "PI_3V3", "GND": "GND",
                                   "SCL": "I2C_SCL", "SDA": "I2C_SDA"})
    block.between(capacitor("100n"), 22, 6, DOWN, "PI_3V3", "GND")
