# SPDX-License-Identifier: GPL-2.0
"""The head in ngspice, under the rails and pins of the real driver."""
import re
from collections import defaultdict
from functools import cache

import pytest

from harness.board import TOP
from head import sheets
from head.circuit import RIGHT, Part
from head.parts import (OPEN_DRAIN_BUFFER, SCHOTTKY, SMALL_SCHOTTKY,
                        resistor)
from head.sensors import SENSORS, electrodes
from head.spice import deck, ngspice, replay
from head.spice.judge import EXCUSED, judge
from head.spice.scenarios import SCENARIOS

QUICK = "icx429akl"
CORNERS = ("low", "high")
# Each part at one end of its tolerance, chosen by these seeds
MIXED = ("mixed-1", "mixed-2")
QUICK_GUARDS = (("PMEG3020EJ", "GND", "VL"), ("4.7k", "XSG1A", "VCCIO"))


@cache
def recorded(name):
    return replay.record(SENSORS[name])


def case(name, *values, quick=False, label=None):
    """One worker has all of a sensor's cases, so that it records it once."""
    return pytest.param(
        name, *values, id="-".join((name, label or "-".join(values))),
        marks=[pytest.mark.xdist_group(f"circuit-{name}"),
               *([] if quick else [pytest.mark.slow])])


def without(parts, *gone):
    """A part that lies in a path is replaced by wires."""
    kept = [part for part in parts if part not in gone]
    for part in gone:
        nets = part.nets_of(part.kind.pins)
        for pair in part.bridges.split():
            one, other = (nets[pin] for pin in pair.split("-"))
            kept.append(Part(f"W{len(kept)}", resistor("0.01"), (0, 0), RIGHT,
                             {1: one, 2: other}))
    return kept


def check_bring_up_table(sensor, waves, results):
    ends = {stage: waves[signal][edge][0] - 1e-4 for stage, signal, edge in (
        ("off", "EN_VDD", 1), ("vdd", "EN_VH", 1), ("vh", "EN_VL", 1),
        ("vl", "DRIVE", 1), ("parked", "DRIVE", 2))}
    rows = re.findall(r"\* - ``(\w+)``\n +- (.*)\n +- (.*)",
                      (TOP / "Documentation/bring-up.rst").read_text())
    assert {stage for stage, _, _ in rows} == set(ends)
    for stage, nets, wanted in rows:
        vl = results.at("VL", ends[stage])
        least, most = ((vl - 0.1, vl + 0.1) if wanted == "VL"
                       else map(float, wanted.split(" to ")))
        for name in nets.split(", "):
            for net in [electrode for electrode in electrodes(sensor)
                        if electrode.startswith(name)] or [name]:
                assert least <= results.at(net, ends[stage]) <= most, (stage,
                                                                       net)


@pytest.mark.parametrize("name, scenario, corner", [
    case(name, scenario, corner, quick=name == QUICK and (
        corner == "low" or (scenario, corner) == ("cycle", "high")))
    for name in SENSORS for scenario in SCENARIOS
    for corner in CORNERS + MIXED * (scenario in ("cycle", "host-reset"))])
def test_the_head_passes(name, scenario, corner):
    sensor = SENSORS[name]
    verdict = judge(sensor, sheets.parts(sensor), recorded(name), scenario,
                    corner)
    assert verdict.faults == []
    if scenario == "empty":
        check_bring_up_table(sensor, recorded(name).waves, verdict.results)


def guards():
    """Each protective part, with the heads that have it"""
    found = defaultdict(list)
    for name in (QUICK, "icx406aqf", "icx096ake", "icx076ak"):
        for part in sheets.parts(SENSORS[name]):
            if part.prevents:
                place = part.kind.value, *part.nets.values()
                found[place].append((name, part))
    return [case(heads[0][0], heads, label=heads[0][1].reference,
                 quick=place in QUICK_GUARDS)
            for place, heads in found.items()]


@pytest.mark.parametrize("first, heads", guards())
def test_every_protective_part_is_needed(first, heads):
    assert any(
        judge(SENSORS[name], without(sheets.parts(SENSORS[name]), guard),
              recorded(name), guard.scenario, corner).faults
        for corner in CORNERS for name, guard in heads
    ), f"nothing shows {heads[0][1].prevents}"


def test_a_plain_head_fails():
    """As the manual of release 6a1c794 drew it

    The FPGA's pins go straight to the V driver, no diode is a Schottky, and
    VL has only one large capacitor.
    """
    sensor = SENSORS["icx076ak"]
    parts = sheets.parts(sensor)
    plain = without(parts, *(
        part for part in parts
        if part.kind in (OPEN_DRAIN_BUFFER, SCHOTTKY, SMALL_SCHOTTKY)
        or part.kind.prefix == "R" and part.nets[1].endswith("_IN")), next(
        part for part in parts
        if part.kind.value == "10u" and part.nets[1] == "VL"))
    hasty = replay.record(sensor, replay.HEAD_TIMING + """
        &timing0 { ccdcap,substrate-settle-us = <0>; };
        &vh0 { startup-delay-us = <20000>; };
        &vl0 { startup-delay-us = <20000>; };""")
    faults = "\n".join(judge(sensor, plain, hasty, "cycle", "low").faults)
    for reason in (r"XV1 - VH is 0\.[4-9]", r"the floating XV1 is [01]\.",
                   r"VL - VM is 0\.[4-9]", r"SUB - GND is -0\.[3-9]",
                   "SUB, when the exposure begins, is"):
        assert re.search(reason, faults), faults


@pytest.mark.xdist_group(f"circuit-{QUICK}")
def test_the_manual_gives_the_excess_and_its_current():
    assert list(EXCUSED) == [("CXD1267AN", "VL - VM")]
    sensor = SENSORS[QUICK]
    parts = sheets.parts(sensor)
    driver, clamp = (next(
        f"@d.x{part.reference.lower()}.{diode}[id]" for part in parts
        if part.kind.value == value and "VL" in part.nets.values())
        for value, diode in (("CXD1267AN", "dvl"), ("PMEG3020EJ", "d")))
    scenario = SCENARIOS["host-reset"](recorded(QUICK))
    scenario.end = scenario.waves["EN_VL"][1][0]
    results = ngspice.run(deck.text(sensor, parts, scenario, "low").replace(
        "\n.tran", f"\n.save V(VL) {driver} {clamp}\n.tran"))

    volts, milliamperes, nanoamperes = map(float, re.search(
        r"reaches \+([\d.]+) V.*? ([\d.]+) mA.*? under ([\d.]+) nA",
        (TOP / "Documentation/head.rst").read_text().replace("\n", " ")
    ).groups())
    assert results.volts("VL").max() == pytest.approx(volts, abs=0.01)
    assert results.columns[f"i({clamp})"].max() * 1e3 == pytest.approx(
        milliamperes, rel=0.1)
    assert results.columns[f"i({driver})"].max() * 1e9 < nanoamperes
