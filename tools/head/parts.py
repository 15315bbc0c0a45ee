# SPDX-License-Identifier: GPL-2.0
"""The catalogue: each kind of part, with its pins and their source."""
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from .sensors import Sensor


class Rating(NamedTuple):
    """Each of some pins, less a multiple of each of some others, in volts"""
    pins: str
    against: str
    least: float
    most: float
    times: float = 1


@dataclass(frozen=True)
class Kind:
    prefix: str
    value: str
    maker: str
    number: str
    package: str
    # Pin names in the order of their numbers; "-" skips a number.
    pins: str = ""
    # Where the pin numbers are from
    source: str = ""
    unconfirmed: str = "order number"
    # A symbol's name in drawing/symbols.py, or a box: the pin numbers down its
    # left side, a bar, and those down its right. A dot leaves a gap.
    symbol: str = ""
    # The names of the pins of each of KiCad's electrical types but passive
    types: dict[str, str] = field(default_factory=dict)
    # A subcircuit of spice/models.lib, with its parameters
    model: str = ""
    tolerance: float = 0
    ratings: tuple[Rating, ...] = ()

    @property
    def names(self) -> dict[int, str]:
        return {number: name for number, name
                in enumerate(self.pins.split(), 1) if name != "-"}


KICAD = "KiCad 9's symbol "
UNREAD = "order number; its datasheet's figures"


def _code(value: str) -> str:
    """4.7k is 4K7, and 100 is 100R."""
    unit = value[-1].upper() if value[-1] in "kM" else "R"
    whole, _, fraction = value.rstrip("kM").partition(".")
    return whole + unit + fraction


def resistor(value: str, size: str = "0805") -> Kind:
    reel = "K" if size == "2010" else "R"
    return Kind("R", value, "Yageo", f"RC{size}F{reel}-07{_code(value)}L",
                size, "1 2", "no polarity", symbol="resistor", tolerance=0.01,
                model=f"resistor r={value.replace('M', 'meg')}")


def precise_resistor(value: str) -> Kind:
    return Kind("R", f"{value} 0.1%", "Vishay",
                f"TNPW0805{_code(value):0<4}BEEA", "0805", "1 2",
                "no polarity", symbol="resistor", model=f"resistor r={value}",
                tolerance=0.001)


def capacitor(value: str) -> Kind:
    """X7R, for 50 V. Its tolerance allows for the loss under DC bias."""
    size, code = {"10n": ("0805", 103), "22n": ("0805", 223),
                  "100n": ("0805", 104), "1u": ("1206", 105),
                  "10u": ("1210", 106)}[value]
    return Kind("C", value, "KEMET", f"C{size}C{code}K5RACTU", size, "1 2",
                "no polarity", symbol="capacitor", tolerance=0.2,
                model=f"capacitor c={value}",
                ratings=(Rating("1", "2", -50, 50),))


def _diode(name: str, maker: str, number: str, package: str, symbol: str,
           like: str, reverse: float = inf, model: str = "") -> Kind:
    return Kind("D", name, maker, number, package, "K A",
                f"{KICAD}Diode:{like}", UNREAD, symbol,
                model=model or f"diode_{name}",
                tolerance=0.06 if symbol == "zener" else 0,
                ratings=(Rating("K", "A", -inf, reverse),))


def zener(volts: float) -> Kind:
    name = f"BZT52C{volts:g}".replace(".", "V")
    return _diode(name, "Diodes Inc.", f"{name}-7-F", "SOD-123", "zener",
                  "BZT52Bxx", model=f"zener vz={volts}")


DIODE = _diode("1N4148W", "Diodes Inc.", "1N4148W-7-F", "SOD-123", "diode",
               "1N4148W", 75)
SMALL_SCHOTTKY = _diode("BAT46W", "Diodes Inc.", "BAT46W-7-F", "SOD-123",
                        "schottky", "BAT46", 100)
SCHOTTKY = _diode("PMEG3020EJ", "Nexperia", "PMEG3020EJ,115", "SOD-323F",
                  "schottky", "PMEG3020EJ", 30)
# Not a Schottky, whose leakage would let a reversed input through.
RECTIFIER = _diode("US1A", "Diodes Inc.", "US1A-13-F", "SMA", "diode", "US1A",
                   50)

TRIMMER = Kind("RV", "100k", "Bourns", "3296W-1-104LF", "3296W, 25 turns",
               "1 2 3", "the wiper is the middle pin", symbol="trimmer",
               model="trimmer")
BEAD = Kind("FB", "220R bead", "Murata", "BLM21PG221SN1D", "0805", "1 2",
            "no polarity", symbol="resistor", model="resistor r=0.05")
FUSE = Kind("F", "1A slow", "Littelfuse", "0452001.MRL", "Nano2", "1 2",
            "no polarity", symbol="fuse", model="fuse")
NPN = Kind("Q", "MMBT3904", "onsemi", "MMBT3904LT1G", "SOT-23", "B E C",
           f"{KICAD}Transistor_BJT:MMBT3904", UNREAD, "npn", model="npn")
JACK = Kind("J", "12 V DC", "Same Sky", "PJ-002A", "2.0 mm barrel",
            "centre sleeve switch", "the usual order for such jacks",
            "order number; pin numbers", "| 1 . . 3 2")


def converter(volts: int) -> Kind:
    number = {9: "TEC 2-1219WI", 12: "TEC 2-1212WI"}[volts]
    return Kind(
        "PS", number, "Traco Power", number, "SIP-8",
        "-Vin +Vin Remote - NC +Vout -Vout NC",
        f"{KICAD}Converter_DCDC:{number.replace(' ', '')}", UNREAD,
        "2 . . 3 1 | 6 . 5 8 7", {"power_in": "+Vin", "power_out": "+Vout"},
        f"converter volts={volts}", 0.01,
        (Rating("+Vin", "-Vin", -0.3, 18),))


# Their SET current is within 2% over load and temperature.
POSITIVE_REGULATOR = Kind(
    "U", "LT3045", "Analog Devices", "LT3045EMSE#PBF", "MSOP-12 with pad",
    "IN IN IN EN/UV PG ILIM PGFB SET GND OUTS OUT OUT GND",
    f"{KICAD}Regulator_Linear:LT3045xMSE", UNREAD,
    "1 2 3 7 . . 4 . 6 9 13 | 11 12 10 . 5 . 8",
    {"power_in": "IN GND", "power_out": "OUT", "input": "EN/UV"},
    "positive_regulator", 0.02, (Rating("IN EN/UV OUT", "GND", -0.3, 22),))
NEGATIVE_REGULATOR = Kind(
    "U", "LT3094", "Analog Devices", "LT3094EMSE#PBF", "MSOP-12 with pad",
    "IN IN EN/UV PG PGFB ILIM VIOC SET GND OUTS OUT OUT IN",
    f"{KICAD}Regulator_Linear:LT3094xMSE", UNREAD,
    "1 2 13 5 . . 3 . 7 6 9 | 11 12 10 . 4 . 8",
    {"power_in": "IN GND", "power_out": "OUT", "input": "EN/UV"},
    "negative_regulator", 0.02, (Rating("IN OUT", "GND", -22, 0.3),))


def _logic(name: str, number: str, package: str, pins: str, like: str,
           symbol: str, inputs: str, outputs: dict[str, str]) -> Kind:
    """None of these has a diode from an input to its supply."""
    return Kind("U", name, "Texas Instruments", number, package, pins,
                KICAD + like, UNREAD, symbol,
                {"power_in": "VCC GND", "input": inputs, **outputs},
                f"sn{name.lower()}", 0.3, (Rating(pins, "GND", -0.5, 6.5),))


BUFFER = _logic(
    "74AHCT541", "SN74AHCT541PWR", "TSSOP-20",
    "G1 A0 A1 A2 A3 A4 A5 A6 A7 GND Y7 Y6 Y5 Y4 Y3 Y2 Y1 Y0 G2 VCC",
    "74xx:74AHCT541",
    "20 . 2 3 4 5 6 7 8 9 . 1 19 . 10 | . . 18 17 16 15 14 13 12 11",
    "G1 G2 A0 A1 A2 A3 A4 A5 A6 A7", {"tri_state": "Y0 Y1 Y2 Y3 Y4 Y5 Y6 Y7"})
OPEN_DRAIN_BUFFER = _logic(
    "74LVC07", "SN74LVC07APWR", "TSSOP-14",
    "1A 1Y 2A 2Y 3A 3Y GND 4Y 4A 5Y 5A 6Y 6A VCC", "74xx:74LS07",
    "14 . 1 3 5 9 11 13 . 7 | . . 2 4 6 8 10 12", "1A 2A 3A 4A 5A 6A",
    {"open_collector": "1Y 2Y 3Y 4Y 5Y 6Y"})
SCHMITT_NAND = _logic(
    "74AHCT132", "SN74AHCT132PWR", "TSSOP-14",
    "1A 1B 1Y 2A 2B 2Y GND 3Y 3A 3B 4Y 4A 4B VCC", "74xx:74LS132",
    "14 . 1 2 . 4 5 . 9 10 . 12 13 7 | . . 3 . . 6 . . 8 . . 11",
    "1A 1B 2A 2B 3A 3B 4A 4B", {"output": "1Y 2Y 3Y 4Y"})
BUS_SWITCH = _logic(
    "74CBTD1G125", "SN74CBTD1G125DBVR", "SOT-23-5", "~{OE} A GND B VCC",
    "74xGxx:74CBTD1G125", "5 . 2 . 1 3 | . . 4", "~{OE}", {})

_V_INPUTS = "XSHT XV1 XV2 XV3 XV4 XSG1 XSG2"
V_DRIVER = Kind(
    "U", "CXD1267AN", "Sony", "CXD1267AN", "SSOP-20",
    "CPP3 VH DCIN XSHT XV2 XV1 XSG1 XV3 XSG2 XV4 V4 V3 VM V1 V2 VL VSHT DCOUT "
    "CPP2 CPP1", "Sony's datasheet", "",
    "2 . 6 5 8 10 7 9 4 . 3 . 13 16 | 1 . . 20 . . 19 18 . 14 15 12 11 17",
    {"power_in": "VH VM VL", "input": _V_INPUTS, "output": "V1 V2 V3 V4 VSHT"},
    "cxd1267an", 0.25, (
        Rating("VL", "VM", -10, 0), Rating("VH VM", "VL", -0.3, inf),
        Rating("VH", "VL", -inf, 35, times=2),
        Rating(f"{_V_INPUTS} DCIN V1 V2 V3 V4 VSHT", "VL", -0.3, inf),
        Rating(f"{_V_INPUTS} DCIN V1 V3 VSHT", "VH", -inf, 0.3),
        Rating("V2 V4", "VM", -inf, 0.3)))

_AFE_INPUTS = "CDSCLK1 CDSCLK2 ADCCLK OEB SCLK SLOAD"
_AFE_ANALOGUE = "VINR VING VINB CAPT CAPB"
_AFE_DATA = "D7 D6 D5 D4 D3 D2 D1 D0"
FRONT_END = Kind(
    "U", "AD9826", "Analog Devices", "AD9826KRSZ", "SSOP-28",
    f"CDSCLK1 CDSCLK2 ADCCLK OEB DRVDD DRVSS {_AFE_DATA} SDATA SCLK SLOAD "
    "AVDD AVSS CAPB CAPT VINB CML VING OFFSET VINR AVSS AVDD",
    "Analog Devices' datasheet, Rev. B", "",
    "18 28 5 . 26 24 22 . 1 2 3 17 16 15 . 4 6 19 27 | "
    "14 13 12 11 10 9 8 7 . 21 . . 20 . . 23 . . 25",
    {"power_in": "AVDD AVSS DRVDD DRVSS", "input": _AFE_INPUTS,
     "tri_state": _AFE_DATA}, "ad9826", ratings=(
        Rating("AVDD DRVDD", "AVSS", -0.5, 6.5),
        Rating(f"{_AFE_ANALOGUE} {_AFE_INPUTS} SDATA {_AFE_DATA}", "AVSS",
               -0.3, inf),
        Rating(f"{_AFE_ANALOGUE} {_AFE_INPUTS} SDATA", "AVDD", -inf, 0.3),
        Rating(_AFE_DATA, "DRVDD", -inf, 0.3)))

THERMOMETER = Kind(
    "U", "HDC1080", "Texas Instruments", "HDC1080DMBR", "WSON-6",
    "SDA GND NC NC VCC SCL DAP", f"{KICAD}Sensor_Humidity:HDC1080", UNREAD,
    "5 . 6 1 . 2 | . . 3 4 . 7", {"power_in": "VCC GND"})


def oscillator(hertz: int) -> Kind:
    return Kind("X", f"{hertz / 1e6:.7g} MHz", "SiTime",
                f"SiT8008BI-23-33E-{hertz / 1e6:.6f}", "3.2 x 2.5 mm",
                "OE GND OUT Vdd", f"{KICAD}Oscillator:SiT8008xx-2x-xxE",
                UNREAD, "4 1 . 2 | 3",
                {"power_in": "Vdd GND", "input": "OE", "output": "OUT"})


def header(value: str, pins: int, source: str, supply_pin: str = "") -> Kind:
    numbers = [str(number) for number in range(1, pins + 1)]
    return Kind("J", value, "Würth Elektronik", f"6130{pins:02}21121",
                f"2x{pins // 2}, 2.54 mm", " ".join(numbers), source,
                symbol=" ".join([*numbers[::2], "|", *numbers[1::2]]),
                types={"power_out": supply_pin})


def fpga_header(name: str, supply_pin: str = "") -> Kind:
    """It stands for the FPGA, whose ratings it has."""
    kind = header(f"FPGA board's {name}", 40,
                  "the Amaranth project's description of the board",
                  supply_pin)
    return replace(
        kind, ratings=(Rating(kind.pins, "7", -0.5, 3.6),),
        unconfirmed=kind.unconfirmed
        + f"; that pin {supply_pin} carries 3.3 V" * bool(supply_pin))


def ccd(sensor: Sensor) -> Kind:
    """Its ratings are those of the virtual board's model."""
    names = sensor.pins.split()

    def side(order: str) -> str:
        return " ".join(
            "." if wanted == "." else str(number) for wanted in order.split()
            for number, name in enumerate(names if wanted != "." else ".", 1)
            if name == wanted)

    return Kind(
        "U", sensor.name.upper(), "Sony", sensor.name.upper(), sensor.package,
        sensor.pins, "Sony's datasheet", "the pins' pitch",
        side("V1 V1A V1B V2 V3 V3A V3B V4 . H1 H2 RG . SUB . VL") + " | "
        + side("VOUT . VDD RD VDSUB . CGG CSUB NC TEST . GND"),
        {"power_in": "VDD GND VL"}, sensor.name)


def _bought(value: str, maker: str, number: str, package: str) -> Kind:
    return Kind("", value, maker, number, package)


OFF_THE_BOARD = (
    _bought("FPGA board", "Lattice", "ICE40HX8K-B-EVN", "board"),
    _bought("Lens mount: C thread", "Thorlabs", "SM1A9", "SM1 adapter"),
    _bought("Plate for the lens mount", "Thorlabs", "CP33/M", "SM1 plate"),
    _bought("Infrared-cut filter, 700 nm", "Thorlabs", "FESH0700", "25 mm"),
    _bought("12 V, 1 A adapter", "Mean Well", "GST18E12-P1J", "wall plug"))
