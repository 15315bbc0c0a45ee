# SPDX-License-Identifier: GPL-2.0
"""The Raspberry Pi's overlays, on mainline and with a dtoverlay line."""
import re
import shutil

import libfdt
import pytest

import test_device_tree
from harness.sensors import SENSORS
from pi_parameters import set_parameter
from releasing import run
from runner import kernel
from runner.cache import TOP
from test_device_tree import (BINDINGS, BUILD, apply, compile_tree, complaints,
                              node, value)

MANUAL = TOP / "Documentation/raspberry-pi.rst"
SOURCES = {"raspberry-pi-4": "bcm2711-rpi-4-b.dts",
           "raspberry-pi-zero-2-w": "bcm2837-rpi-zero-2-w.dts"}
CORE_HZ = {"raspberry-pi-4": 500_000_000, "raspberry-pi-zero-2-w": 400_000_000}
# What Raspberry Pi OS's device trees have beyond mainline's
PI_OS_LABELS = """
spi0: &spi {
    spidev0: spidev@0 { reg = <0>; };
    spidev1: spidev@1 { reg = <1>; };
};"""
OUR_LABELS = ("timing0", "capture0", "pixel_clock0", "vdd0", "vh0", "vl0",
              "camera_ready_pin")
REFERENCES = re.compile(r"clocks|.*-supply|(.*-)?gpios?|pinctrl-0|"
                        r"interrupt-parent|remote-endpoint|io-channels")

schema = test_device_tree.schema


def base_tree(folder, board, additions=""):
    source = folder / "base.dts"
    boards = kernel.source() / "arch/arm/boot/dts/broadcom"
    source.write_text(f'#include "{boards / SOURCES[board]}"\n{additions}')
    return compile_tree(source, folder / "base.dtb")


def with_camera(base, board, bus, sensor, *sources):
    overlay = base.with_name(f"{bus}-{sensor}.dtbo")
    run(BUILD, board, bus, sensor, overlay, *sources)
    return apply(base, overlay, base.parent)


@pytest.fixture(scope="module")
def pi_os(tmp_path_factory):
    """A base tree, and a function that applies a dtoverlay line to it"""
    folder = tmp_path_factory.mktemp("pi-os")
    base = base_tree(folder, "raspberry-pi-zero-2-w", PI_OS_LABELS)
    run("dtc", "-@", "-o", folder / "ccdcap.dtbo",
        BINDINGS / "overlays/ccdcap-overlay.dts")

    def boot(line):
        name, *parameters = line.removeprefix("dtoverlay=").split(",")
        overlay = shutil.copy(folder / f"{name}.dtbo", folder / "set.dtbo")
        for parameter in parameters:
            set_parameter(overlay, *parameter.split("="))
        tree = apply(base, overlay, folder)
        # The loader renumbers the overlay's nodes first, and fdtoverlay last.
        timing = node(tree, "timing0")
        for name in ("vsub-supply", "io-channels"):
            if run("fdtget", "-d", "", tree, timing, name).strip():
                run("fdtput", tree, timing, name,
                    int(value(tree, timing, name)) + highest_phandle(base))
        return tree

    return base, boot


def highest_phandle(tree):
    return max(int(number, 16) for number in re.findall(
        r"\bphandle = <(\w+)>", run("dtc", "-q", "-O", "dts", tree)))


def described(path, labels):
    """Every property at and below some labels, with references as names"""
    tree, found = libfdt.Fdt(path.read_bytes()), {}

    def visit(offset):
        at = tree.first_property_offset(offset, libfdt.QUIET_NOTFOUND)
        while at >= 0:
            entry = tree.get_property_by_offset(at)
            data = bytes(entry)
            if REFERENCES.fullmatch(entry.name):
                data = tree.get_name(tree.node_offset_by_phandle(
                    int.from_bytes(data[:4], "big"))), data[4:]
            if entry.name not in ("phandle", "status"):
                found[where, tree.get_name(offset), entry.name] = data
            at = tree.next_property_offset(at, libfdt.QUIET_NOTFOUND)
        child = tree.first_subnode(offset, libfdt.QUIET_NOTFOUND)
        while child >= 0:
            visit(child)
            child = tree.next_subnode(child, libfdt.QUIET_NOTFOUND)

    for label in labels:
        where = node(path, label)
        visit(tree.path_offset(where))
    return found


@pytest.mark.slow
@pytest.mark.parametrize("board", SOURCES)
def test_overlays_apply_to_mainline(tmp_path, schema, board):
    base = base_tree(tmp_path, board)
    trees = [with_camera(base, board, bus, sensor.name)
             for bus in ("spi", "i2c") for sensor in SENSORS]
    assert complaints(schema, *trees) - complaints(schema, base) == set()

    for tree in trees:
        capture = node(tree, "capture0")
        controller = capture.rpartition("/")[0]
        assert value(tree, controller, "status") == "okay"
        assert value(tree, controller, "dma-names") == "tx rx"
        # The controller divides by even numbers only.
        pace = int(value(tree, node(tree, "timing0"), "ccdcap,link-bps"))
        assert pace == int(value(tree, capture, "spi-max-frequency"))
        assert CORE_HZ[board] % (2 * pace) == 0


@pytest.mark.parametrize("sensor", SENSORS, ids=lambda sensor: sensor.name)
def test_the_dtoverlay_line_gives_the_same_camera(pi_os, sensor):
    base, boot = pi_os
    line, labels = f"dtoverlay=ccdcap,sensor={sensor.name}", OUR_LABELS
    if sensor.name == "icx076ak":
        line, labels = f"{line},vsub=9000000", (*labels, "vsub0")
    mainline = with_camera(base, "raspberry-pi-zero-2-w", "spi", sensor.name)
    assert described(boot(line), labels) == described(mainline, labels)


def test_the_heads_own_line(pi_os):
    base, boot = pi_os
    labels = (*OUR_LABELS, "thermometer0")
    mainline = with_camera(base, "raspberry-pi-zero-2-w", "spi", "icx429akl",
                           BINDINGS / "overlays/head-chips.dtsi")
    tree = boot("dtoverlay=ccdcap,sensor=icx429akl,afe=ad9826,"
                "thermometer=hdc1080")
    assert described(tree, labels) == described(mainline, labels)
    assert value(tree, node(tree, "thermometer0"), "status") == "okay"
    assert "gates-in-turn" in run("fdtget", "-p", tree, node(tree, "timing0"))


def test_every_parameter(pi_os, schema):
    base, boot = pi_os
    tree = boot("dtoverlay=ccdcap,sensor=icx429akl,afe=ad9826,speed=20000000,"
                "pace=16000000,clock=14000000,vl=9000000,vsub=10500000,"
                "inverted=0x18,gates_in_turn=off")
    assert "in-turn" not in run("fdtget", "-p", tree, node(tree, "timing0"))
    wanted = {("afe0", "compatible"): "adi,ad9826",
              ("capture0", "spi-max-frequency"): "20000000",
              ("timing0", "ccdcap,link-bps"): "16000000",
              ("timing0", "ccdcap,inverted-pins"): "24",
              ("timing0", "ccdcap,substrate-microvolt"): "10500000",
              ("pixel_clock0", "clock-frequency"): "14000000",
              ("vl0", "regulator-max-microvolt"): "9000000",
              ("vsub0", "regulator-min-microvolt"): "10500000",
              ("vsub0", "status"): "okay",
              ("spidev0", "status"): "disabled",
              ("spidev1", "status"): "disabled"}
    assert {(label, name): value(tree, node(tree, label), name)
            for label, name in wanted} == wanted
    assert complaints(schema, tree) - complaints(schema, base) == set()


def test_there_is_no_default_sensor(pi_os):
    _, boot = pi_os
    tree = boot("dtoverlay=ccdcap")
    assert "compatible" not in run("fdtget", "-p", tree, node(tree, "sensor0"))
    with pytest.raises(KeyError):
        boot("dtoverlay=ccdcap,sensor=icx429")


def test_the_manuals_lines_and_parameters(pi_os):
    base, boot = pi_os
    lines = re.findall(r"^ +(dtoverlay=\S+)$", MANUAL.read_text(), re.M)
    assert lines
    for line in lines:
        tree = boot(line)
        assert value(tree, node(tree, "sensor0"), "compatible")[5:] in line
    assert set(re.findall(r"^``(\w+)=", MANUAL.read_text(), re.M)) == set(run(
        "fdtget", "-p", base.with_name("ccdcap.dtbo"), "/__overrides__"
    ).split())


def test_the_binding_example(tmp_path, schema):
    source = tmp_path / "example.dts"
    source.write_text(run("dt-extract-example",
                          BINDINGS / "ccdcap,spi-capture-core.yaml"))
    tree = compile_tree(source, tmp_path / "example.dtb")
    assert complaints(schema, tree) == set()
