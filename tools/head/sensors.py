# SPDX-License-Identifier: GPL-2.0
"""What the head needs from each sensor's datasheet."""
from dataclasses import dataclass
from typing import Optional

Range = tuple[float, float]


@dataclass(frozen=True)
class Sensor:
    name: str
    package: str
    # In the order of their numbers
    pins: str
    pixel_hz: int
    vl_resistor: str
    # The range of SUB's resting level. Only the ICX076AK's and ICX429AKL's are
    # in the datasheets; the others are the widest that their ratings allow.
    sub_bias: Range
    supply_ma: float

    # The clock voltage conditions
    readout: Range
    v_low: Range
    h_swing: Range
    rg_swing: Range
    sub_swing: Range

    # The equivalent circuit: "a-b=pF" between electrodes, and "a=ohms" in
    # series with one. COM is the V electrodes' common return.
    picofarads: str
    ohms: str

    external_bias: bool = False
    # If the head must hold the top of RG this far above VDD
    rg_above_vdd: Optional[Range] = None

    @property
    def vl_volts(self) -> float:
        """The regulator gives -1 V for each 10 kohm."""
        return -float(self.vl_resistor.removesuffix("k")) / 10


SENSORS = {sensor.name: sensor for sensor in (
    Sensor(
        "icx076ak", "DIP-14, 400 mil",
        "V4 V3 V2 V1 CGG GND VOUT VDD GND SUB VL RG H1 H2",
        pixel_hz=6750000, vl_resistor="80.6k", sub_bias=(5, 12.75),
        supply_ma=5, external_bias=True, rg_above_vdd=(0.3, 0.9),
        readout=(14.25, 15.75), v_low=(-8.5, -7.5), h_swing=(4.75, 5.25),
        rg_swing=(4.5, 5.5), sub_swing=(21.25, 23.75),
        picofarads="V1-COM=520 V3-COM=520 V2-COM=390 V4-COM=390 V1-V2=220 "
        "V3-V4=220 V2-V3=150 V4-V1=150 V1-V3=39 V2-V4=39 H1-GND=24 H2-GND=24 "
        "H1-H2=18 RG-GND=3 SUB-GND=170",
        ohms="V1=100 V2=100 V3=100 V4=100 COM=15 H1=30 H2=30 RG=39"),
    Sensor(
        "icx096ake", "SON-12",
        "V4 V3 V2 V1 GND VOUT VDD SUB VL RG H1 H2",
        pixel_hz=9534965, vl_resistor="75k", sub_bias=(7.5, 12),
        supply_ma=6, rg_above_vdd=(0.3, 0.9),
        readout=(14.55, 15.45), v_low=(-8, -7), h_swing=(3, 5.25),
        rg_swing=(4.5, 5.5), sub_swing=(21.5, 23.5),
        picofarads="V1-COM=270 V3-COM=270 V2-COM=220 V4-COM=220 V1-V2=180 "
        "V3-V4=180 V2-V3=150 V4-V1=150 V1-V3=62 V2-V4=62 H1-GND=20 H2-GND=20 "
        "H1-H2=30 RG-GND=3 SUB-GND=150",
        ohms="V1=82 V2=82 V3=82 V4=82 COM=15 H1=20 H2=20 RG=39"),
    Sensor(
        "icx258ak", "DIP-16",
        "V4 V3 V2 V1 GND NC NC VOUT VDD GND SUB VL RG NC H1 H2",
        pixel_hz=14318182, vl_resistor="69.8k", sub_bias=(7.5, 12),
        supply_ma=6,
        readout=(14.55, 15.45), v_low=(-8, -6.5), h_swing=(4.75, 5.25),
        rg_swing=(4.5, 5.5), sub_swing=(21, 23.5),
        picofarads="V1-COM=1200 V3-COM=1200 V2-COM=1000 V4-COM=1000 V1-V2=820 "
        "V3-V4=820 V2-V3=330 V4-V1=330 V1-V3=100 V2-V4=100 H1-GND=75 "
        "H2-GND=75 H1-H2=22 RG-GND=5 SUB-GND=270",
        ohms="V1=82 V2=120 V3=82 V4=120 COM=100 H1=15 H2=15 RG=50"),
    Sensor(
        "icx429akl", "DIP-20, 600 mil",
        "V4 V3 V2 SUB GND V1 VL GND VDD VOUT NC VDSUB NC GND GND RD RG NC H1 "
        "H2",
        pixel_hz=14187500, vl_resistor="87.6k", sub_bias=(6, 14),
        supply_ma=10,
        readout=(14.55, 15.45), v_low=(-9.6, -8.5), h_swing=(4.75, 5.25),
        rg_swing=(4.5, 5.5), sub_swing=(23, 25),
        picofarads="V1-COM=3300 V3-COM=3300 V2-COM=3300 V4-COM=3300 V1-V2=820 "
        "V3-V4=820 V2-V3=330 V4-V1=330 H1-GND=120 H2-GND=91 H1-H2=47 "
        "RG-GND=11 SUB-GND=680",
        ohms="V1=75 V2=82 V3=75 V4=82 COM=68"),
    Sensor(
        "icx406aqf", "20 pins, plastic",
        "V4 V3A V3B V2 V1A V1B TEST TEST GND VOUT VDD RG H2 H1 GND SUB CSUB "
        "VL H1 H2",
        pixel_hz=18000000, vl_resistor="75k", sub_bias=(6, 12),
        supply_ma=10,
        readout=(14.55, 15.45), v_low=(-8, -7), h_swing=(4.75, 5.25),
        rg_swing=(3, 5.25), sub_swing=(21.5, 23.5),
        picofarads="V1A-COM=1200 V3A-COM=1200 V1B-COM=4700 V3B-COM=4700 "
        "V2-COM=3300 V4-COM=3300 V1A-V2=470 V3A-V4=470 V1B-V2=560 V3B-V4=560 "
        "V2-V3A=150 V4-V1A=150 V2-V3B=220 V4-V1B=220 V1A-V3A=39 V1B-V3B=220 "
        "V1A-V3B=56 V1B-V3A=56 V2-V4=82 V1A-V1B=68 V3A-V3B=68 H1-GND=36 "
        "H2-GND=36 H1-H2=91 RG-GND=8 SUB-GND=1000",
        ohms="V1A=62 V1B=62 V2=62 V3A=62 V3B=62 V4=62 COM=18 H1=15 H2=15"),
)}


def electrodes(sensor: Sensor) -> list[str]:
    return sorted(pin for pin in sensor.pins.split() if pin[:2] in
                  ("V1", "V2", "V3", "V4"))
