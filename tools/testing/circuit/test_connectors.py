# SPDX-License-Identifier: GPL-2.0
"""The head's connectors and rails, against the bitstream and the overlays."""
import re
import subprocess

import pytest

from harness.board import TOP
from head import sheets
from head.sensors import SENSORS

BOARDS = TOP / "tools/gateware/boards"
OVERLAYS = TOP / "dt-bindings/overlays"
PI_PIN_OF_GPIO = {2: 3, 3: 5, 7: 26, 8: 24, 9: 21, 10: 19, 11: 23, 22: 15,
                  23: 16, 24: 18, 25: 22, 26: 37, 27: 13}


def nets(sensor, value):
    part = next(part for part in sheets.parts(sensor)
                if value in (part.reference, part.kind.value))
    return part.nets


def bitstream_pins():
    """The signal on each header pin, named by the Verilog's own ports"""
    # Each bus's comment lists its bits, from the top one down.
    verilog = (BOARDS / "ccd_head_pins.v").read_text().replace(
        "XV4 to XV1", "XV4, XV3, XV2, XV1")
    buses = {bus: names.split(", ")[::-1] for names, bus in re.findall(
        r"// (\w+(?:, \w+)+).*\n.*\] +([a-z_]+?)(?:_levels)?,", verilog)}
    buses["afe_control"][2:] = [f"AFE_{name}"
                                for name in buses["afe_control"][2:]]
    # The AD9826's eight lines go to the top of twelve.
    buses["afe_data"] = ["GND"] * 4 + [f"D{bit}" for bit in range(4, 12)]
    return {(header, int(pin)): buses[port][int(bit)] if bit else port.upper()
            for port, bit, header, pin in re.findall(
                r"^set_io (?:-pullup yes )?(\w+)(?:\[(\d+)\])?.*# (J\d)-(\d+)",
                (BOARDS / "ccd_hx8k_breakout.pcf").read_text(), re.M)}


def test_every_pin_of_the_bitstream_has_its_net():
    wanted = bitstream_pins()
    found = {(header, pin): net for header in ("J2", "J3", "J4")
             for pin, net in nets(SENSORS["icx429akl"], header).items()}
    assert len(wanted) == 48
    assert {place: found.get(place) for place in wanted} == wanted
    assert {net for place, net in found.items() if place not in wanted} == {
        "GND", "VCCIO"}


def test_the_data_lines_keep_their_order():
    front_end = next(part for part in sheets.parts(SENSORS["icx429akl"])
                     if part.kind.value == "AD9826")
    assert front_end.nets_of("D7 D0") == {"D7": "D11", "D0": "D4"}


@pytest.mark.parametrize("sensor", SENSORS.values(), ids=SENSORS)
def test_the_overlay_describes_the_head(sensor, tmp_path):
    """release/ holds the Pi OS overlay against this one."""
    overlay = tmp_path / "overlay.dtbo"
    subprocess.run([OVERLAYS / "build", "raspberry-pi-4", "spi", sensor.name,
                    overlay, OVERLAYS / "head-chips.dtsi"], check=True)

    def get(*words):
        return subprocess.check_output(["fdtget", overlay, *words],
                                       text=True).split()

    def cells(label, name):
        return [int(word) for word in get(*get("/__symbols__", label), name)]

    def net_on(gpio):
        return nets(sensor, "J1")[PI_PIN_OF_GPIO[gpio]]

    parts = sheets.parts(sensor)
    for rail, net in (("vdd", "VDD_5V"), ("vh", "VH"), ("vl", "VL")):
        assert net_on(cells(f"{rail}0", "gpio")[1]) == f"EN_{rail.upper()}"
        kilohms = next(float(part.kind.value.partition("k")[0])
                       for part in parts if part.kind.prefix == "R"
                       and part.nets[1] == f"{net}_SET")
        assert cells(f"{rail}0", "regulator-min-microvolt") == [
            pytest.approx(kilohms * 1e5, rel=0.01)]
    has_vsub = "vsub0" in get("-p", "/__symbols__")
    assert has_vsub == any("VSUB" in part.nets.values() for part in parts)
    assert not has_vsub or net_on(cells("vsub0", "gpio")[1]) == "EN_VSUB"

    assert net_on(cells("timing0", "reset-gpios")[1]) == "RESET_N"
    assert net_on(cells("capture0", "interrupts")[0]) == "READY_N"
    assert list(map(net_on, cells("camera_bus_pins", "brcm,pins"))) == [
        "SPI_MISO", "SPI_MOSI", "SPI_SCK"]
    controller = get("/__symbols__", "capture0")[0].rpartition("/")[0]
    selects = [int(word) for word in get(controller, "cs-gpios")[1::3]]
    assert [net_on(selects[cells(core, "reg")[0]])
            for core in ("timing0", "capture0")] == ["TIMING_CS_N",
                                                     "CAPTURE_CS_N"]
    assert [net_on(2), net_on(3)] == ["I2C_SDA", "I2C_SCL"]

    chips = {part.kind.value for part in parts}
    hertz = 2 * cells("pixel_clock0", "clock-frequency")[0]
    assert f"{hertz / 1e6:.7g} MHz" in chips
    for label in ("sensor0", "afe0", "thermometer0"):
        name = get(*get("/__symbols__", label), "compatible")[0]
        assert name.partition(",")[2].upper() in chips
