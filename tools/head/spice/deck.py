# SPDX-License-Identifier: GPL-2.0
"""Writes a deck for ngspice: the parts, their models and a scenario."""
import random
from pathlib import Path
from typing import Iterator

from ..circuit import Part
from ..sensors import Sensor, electrodes
from ..sheets import connectors
from .replay import ENABLES, Wave
from .scenarios import Scenario

HOST_PINS = (*ENABLES, "RESET_N")
FPGA_PINS = (*connectors.PULLED_UP, *connectors.PULLED_DOWN)
_EDGE_SECONDS = {"FPGA_POWER": 5e-3, "INPUT": 1e-4, "INPUT_PLUGGED": 1e-5,
                 "SHORT": 1e-4}
_SHOWN = "VDD_5V VH VL SUB CCD_RG H1_5V VINR".split()


def end_of(corner: str, name: str) -> int:
    """-1 or 1. Any corner but low and high seeds a choice for each name."""
    return {"low": -1, "high": 1}.get(corner) or random.Random(
        f"{corner} {name}").choice((-1, 1))


def _sensor_model(sensor: Sensor) -> Iterator[str]:
    """The biases that it makes are guesses that keep its own ratings."""
    names = sensor.pins.split()
    nodes = [name if name not in names[:index] else f"{name}_{index}"
             for index, name in enumerate(names)]
    ohms = dict(entry.split("=") for entry in sensor.ohms.split())

    def inside(name: str) -> str:
        return f"in_{name}" if name in ohms else name

    yield f".subckt {sensor.name} {' '.join(nodes)} params: off=0"
    for name, value in ohms.items():
        yield f"R{name} {'GND' if name == 'COM' else name} in_{name} {value}"
    for entry in sensor.picofarads.split():
        one, other, value = entry.replace("=", "-").split("-")
        yield f"C{one}_{other} {inside(one)} {inside(other)} {value}p"
    yield f"Rsupply VDD GND {15e3 / sensor.supply_ma}"
    yield "Eout source GND VDD GND 0.7\nRout source VOUT 250"
    if "CGG" in names:
        yield "Egate gate GND VDD GND 0.2\nRgate gate CGG 10k"
    if not sensor.external_bias:
        yield "Ebias bias GND VDD GND {(sub_bias + 0.6) / 15}"
        yield "Rbias bias CSUB 10k\nDbias CSUB SUB junction"
    if not sensor.rg_above_vdd:
        yield "Ereset reset GND VDD GND 0.3\nDreset reset RG junction"
        yield "Rreset RG GND 1meg"
    for anode, cathodes in (("GND", ["SUB", "VDD", "VOUT", "RG"]),
                            ("VL", ["SUB", "H1", "H2", *electrodes(sensor)])):
        yield from (f"D{anode}_{cathode} {anode} {cathode} junction"
                    for cathode in cathodes)
    yield ".ends"


def _part(part: Part, corner: str) -> str:
    nodes = " ".join(part.nets.get(number, f"open_{part.reference}_{number}")
                     for number in part.kind.names)
    model, _, parameters = part.kind.model.partition(" ")
    if not model:
        return f"*X{part.reference} {nodes} ; {part.kind.value}"
    off = part.kind.tolerance * end_of(corner, part.reference)
    return (f"X{part.reference} {nodes} {model} {parameters} off={off:g} "
            f"; {part.kind.value}")


def _source(name: str, wave: Wave) -> str:
    edge, points = _EDGE_SECONDS.get(name, 3e-9), [(0.0, wave[0][1])]
    for time, level in wave:
        if level != points[-1][1]:
            points += [(time, points[-1][1]), (time + edge, level)]
    return (f"Vset_{name} set_{name} 0 PWL("
            + "".join(f"\n+ {time:.9f} {level:g}" for time, level in points)
            + ")")


def _surroundings(scenario: Scenario, corner: str) -> Iterator[str]:
    supply = 12.5 + 2.5 * end_of(corner, "input")
    yield (f"Bjack 0 feed I=V(set_INPUT_PLUGGED) * ({supply} * V(set_INPUT) "
           "- V(feed)) / 0.5\nVjack feed JACK 0")
    yield "Bshort VIN 0 I=V(set_SHORT) * V(VIN) / 0.1"
    yield f".param vccio={3.3 * (1 + 0.05 * end_of(corner, 'fpga')):g}"
    yield "Efpga fpga 0 set_FPGA_POWER 0 {vccio}"
    yield "Emiddle middle 0 fpga 0 0.45\nVpi_middle pi_middle 0 1.5"
    yield "Bvccio fpga VCCIO I=V(set_FPGA_PLUGGED) * V(fpga, VCCIO) / 0.5"
    yield "* The oscillator's current\nRoscillator VCCIO 0 750"
    yield "Vpi PI_3V3 0 3.3\nVone one 0 1"
    for pin in FPGA_PINS:
        yield (f"Xfpga_{pin} {pin} set_{pin} set_DRIVE set_UNCONFIGURED "
               "set_FPGA_PLUGGED fpga middle pad")
    for pin in HOST_PINS:
        yield f"Xpi_{pin} {pin} set_{pin} set_HOST 0 one 0 pi_middle pad"
    yield from (_source(name, wave)
                for name, wave in sorted(scenario.waves.items()))


def fitted(sensor: Sensor, parts: list[Part],
           scenario: Scenario) -> list[Part]:
    return [part for part in parts
            if scenario.sensor_fitted or part.kind.model != sensor.name]


def text(sensor: Sensor, parts: list[Part], scenario: Scenario,
         corner: str, title: str = "") -> str:
    return "\n".join([
        f"{sensor.name}, tolerances {corner}: {title}",
        f".param sub_bias={sensor.sub_bias[end_of(corner, 'bias') > 0]}",
        f".temp {25 + 35 * end_of(corner, 'temperature')}",
        "", "* The head. A part that starts with a star has no model.",
        *(_part(part, corner) for part in fitted(sensor, parts, scenario)),
        "", "* Its surroundings, and what the driver did",
        *_surroundings(scenario, corner),
        "", *_sensor_model(sensor),
        "", Path(__file__).with_name("models.lib").read_text(),
        ".options method=gear rshunt=1e10 minbreak=1e-15 abstol=1e-9 "
        "vntol=1e-4 chgtol=1e-13",
        f".tran 1m {scenario.end:.6f} 0 1m",
        *(f".meas tran {net}_{extreme} {extreme} V({net})"
          for net in _SHOWN for extreme in ("min", "max")), ".end\n"])
