# SPDX-License-Identifier: GPL-2.0
"""KiCad's own reading of the schematic, and its library's pin numbers."""
import re
from collections import defaultdict
from xml.etree import ElementTree

import pytest

import kicad
from head import sheets
from head.__main__ import drawings, write
from head.drawing import symbols
from head.parts import KICAD
from head.sensors import SENSORS
from head.sheets import connectors
from head.spice import deck
from head.spice.scenarios import Scenario
from test_connectors import PI_PIN_OF_GPIO

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("kicad")]


@pytest.fixture(params=SENSORS.values(), ids=SENSORS)
def project(request, tmp_path):
    write(tmp_path / "head", drawings(request.param))
    return request.param, tmp_path / "head/head.kicad_sch"


def test_the_rules_check_is_clean(project, tmp_path):
    report = tmp_path / "report"
    done = kicad.run(tmp_path, "sch", "erc", "--severity-all",
                     "--exit-code-violations", "-o", report, project[1])
    assert done.returncode == 0, report.read_text()
    assert "ERC messages: 0 " in report.read_text()


def test_its_netlist_is_the_simulated_one(project, tmp_path):
    sensor, schematic = project
    kicad.run(tmp_path, "sch", "export", "netlist", "--format", "kicadxml",
              "-o", tmp_path / "netlist", schematic).check_returncode()
    netlist = ElementTree.parse(tmp_path / "netlist")
    values = {part.get("ref"): part.findtext("value")
              for part in netlist.iter("comp")}
    drawn = {frozenset((node.get("ref"), int(node.get("pin")))
                       for node in net): net.get("name")
             for net in netlist.iter("net")}

    text = deck.text(sensor, sheets.parts(sensor), Scenario({}, 1), "low")
    lines = re.findall(r"^\*?X(\w+) (.*) ; (.*)$", text, re.M)
    assert {reference: value for reference, _, value in lines} == values
    simulated = defaultdict(set)
    for reference, nodes, _ in lines:
        pins = sorted(pin for net in drawn for owner, pin in net
                      if owner == reference)
        for pin, node in zip(pins, nodes.split()):
            simulated[node].add((reference, pin))
    assert {frozenset(pins) for pins in simulated.values()} == set(drawn)
    # KiCad makes up the names of nets without a label.
    for name, pins in simulated.items():
        assert re.fullmatch(rf"{name}|(Net|unconnected)-\(.*",
                            drawn[frozenset(pins)])


def library_pins(symbol):
    """The name and electrical type of each pin, by its number"""
    library, name = symbol.split(":")
    entries = {entry.partition('"')[0]: entry for entry
               in kicad.library(library).split('\n\t(symbol "')[1:]}
    entry = entries[name]
    for parent in re.findall(r'\(extends "(.*?)"', entry):
        entry = entries[parent]
    return {int(number): (name, kind) for kind, name, number in re.findall(
        r'\(pin (\w+).*?\(name "(.*?)".*?\(number "(\d+)"', entry, re.S)}


def test_pin_numbers_agree_with_its_library():
    kinds = {part.kind.number: part.kind for sensor in SENSORS.values()
             for part in sheets.parts(sensor)
             if part.kind.source.startswith(KICAD) and part.kind.prefix != "J"}
    assert len(kinds) > 15
    for kind in kinds.values():
        theirs = library_pins(kind.source.removeprefix(KICAD))
        assert theirs.keys() == kind.names.keys(), kind.value
        for pin in symbols.of(kind).pins:
            # The pins of its gates have types but no names.
            name, role = theirs[pin.number]
            assert (pin.type == role if name == "~" else pin.name == name), (
                kind.value, pin)


def test_the_pi_header_agrees_with_its_library():
    theirs = {number: name for number, (name, _)
              in library_pins("Connector:Raspberry_Pi_4").items()}
    for gpio, pin in PI_PIN_OF_GPIO.items():
        assert re.search(rf"GPIO0?{gpio}\b", theirs[pin])
    assert theirs[1] == "3V3"
    assert set(connectors.PI_GROUNDS) == {
        pin for pin, name in theirs.items() if name == "GND"}
