# SPDX-License-Identifier: GPL-2.0
"""The headers to the Pi and the FPGA board, and what holds their pins."""
from ..circuit import DOWN, RIGHT, Sheet
from ..parts import (KICAD, capacitor, fpga_header, header, oscillator,
                     resistor)
from ..sensors import Sensor

BREAKOUT_GROUNDS = (7, 8, 15, 16, 23, 24, 31, 32, 39, 40)
PI_GROUNDS = (6, 9, 14, 20, 25, 30, 34, 39)

PI = {1: "PI_3V3", 3: "I2C_SDA", 5: "I2C_SCL", 13: "READY_N", 15: "EN_VDD",
      16: "EN_VH", 18: "EN_VL", 19: "SPI_MOSI", 21: "SPI_MISO", 22: "EN_VSUB",
      23: "SPI_SCK", 24: "TIMING_CS_N", 26: "CAPTURE_CS_N", 37: "RESET_N"}
J2 = {2: "VCCIO", 4: "XV1", 5: "XV2", 6: "XV3", 9: "XV4", 10: "XSG1A",
      11: "XSG1B", 12: "XSG3A", 13: "XSG3B", 14: "XSUB", 17: "CLPOB",
      18: "PBLK", 19: "AFE_SL", 20: "AFE_SCK", 21: "AFE_SDATA", 22: "AMP_LOW",
      25: "SHUTTER", 26: "H1", 27: "H2", 29: "RG", 30: "SUB_BIAS", 33: "SHP",
      34: "SHD", 35: "DATACLK", 36: "STROBE", 37: "SYNC", 38: "TRIGGER"}
J3 = {3: "GND", 4: "GND", 5: "GND", 6: "GND", 9: "D4", 10: "D5", 11: "D6",
      12: "D7", 13: "D8", 14: "D9", 17: "D10", 18: "D11"}
J4 = {6: "OSCILLATOR", 17: "I2C_SCL", 18: "I2C_SDA", 25: "SPI_MOSI",
      27: "SPI_MISO", 28: "SPI_SCK", 29: "TIMING_CS_N", 30: "CAPTURE_CS_N",
      33: "READY_N", 34: "RESET_N"}
AUXILIARY = {1: "TRIGGER", 2: "GND", 3: "SYNC", 4: "GND", 5: "STROBE",
             6: "GND"}

# A gate's resistor is much the stronger, so that an electrode that is let go
# at +15 V falls to 0 V first, and only then to VL.
PULLED_UP = {
    **dict.fromkeys("XSG1A XSG1B XSG3A XSG3B XSUB".split(), "4.7k"),
    **dict.fromkeys("XV1 XV2 XV3 XV4".split(), "33k"),
    **dict.fromkeys("SHP SHD CLPOB AFE_SL".split(), "10k")}
PULLED_DOWN = ("H1 H2 RG DATACLK PBLK AFE_SCK AFE_SDATA AMP_LOW SHUTTER "
               "SUB_BIAS STROBE SYNC").split()


def headers(sheet: Sheet, sensor: Sensor) -> None:
    for number, (x, kind, nets, grounds) in enumerate((
            (5, header("Raspberry Pi", 40, f"{KICAD}Connector:Raspberry_Pi_4",
                       "1"), PI, PI_GROUNDS),
            (33, fpga_header("J2", "2"), J2, BREAKOUT_GROUNDS),
            (59, fpga_header("J3"), J3, BREAKOUT_GROUNDS),
            (83, fpga_header("J4"), J4, BREAKOUT_GROUNDS)), 1):
        sheet.block(kind.value, x, 8).chip(
            kind, 9, 4, dict.fromkeys(grounds, "GND") | nets,
            reference=f"J{number}")
    sheet.blocks[1].note(
        0, 26, "Pins 1 and 3 of J2 carry 1.2 V. Measure 3.3 V on its pin 2 "
        "before you connect the head.")

    block = sheet.block("Oscillator, at twice the pixel clock", 7, 42)
    block.chip(oscillator(2 * sensor.pixel_hz), 7, 5, {
        "Vdd": "VCCIO", "OE": "VCCIO", "GND": "GND", "OUT": "CLOCK"})
    block.between(resistor("33"), 19, 5, RIGHT, "CLOCK", "OSCILLATOR")
    block.between(capacitor("100n"), 34, 6, DOWN, "VCCIO", "GND")

    block = sheet.block("Trigger, sync and strobe: 3.3 V", 59, 42)
    block.chip(header("Auxiliary", 6, "this drawing"), 9, 5, AUXILIARY,
               reference="J6")


def pulls(sheet: Sheet, sensor: Sensor) -> None:
    block = sheet.block("Idle high", 10, 9)
    for row, (net, value) in enumerate(PULLED_UP.items()):
        block.between(resistor(value), 9, 4 + 3 * row, RIGHT, net, "VCCIO")

    # 4.7 kohm overcomes the pull-up of an unconfigured FPGA.
    block = sheet.block("Idle low", 42, 9)
    for row, net in enumerate([*PULLED_DOWN, "TRIGGER"]):
        block.between(resistor("4.7k"), 9, 4 + 3 * row, RIGHT, net, "GND")
    for part in sheet.parts[:-1]:
        part.guards(f"{part.nets[1]} floating", "unconfigured")

    block = sheet.block("Off without the Pi", 74, 9)
    for row, net in enumerate(("EN_VDD", "EN_VSUB", "EN_VH", "EN_VL",
                               "RESET_N")):
        block.between(resistor("10k"), 9, 4 + 3 * row, RIGHT, net,
                      "GND").guards(f"{net} floating", "host-reset")
