# SPDX-License-Identifier: GPL-2.0
"""What make head gives a builder: sheets, a parts list and decks."""
import csv
import os
import re
import subprocess
from collections import Counter
from itertools import combinations

import pytest

from harness.board import TOP
from head import sheets
from head.__main__ import drawings
from head.drawing import page
from head.sensors import SENSORS

each_sensor = pytest.mark.parametrize("sensor", SENSORS.values(), ids=SENSORS)
FRAME = page.Box(4.8, 4.8, 112, 77.8)
TITLE_BLOCK = page.Box(69.5, 65, 112, 78)


@each_sensor
def test_nothing_on_a_sheet_overlaps(sensor):
    for drawn in page.pages(sheets.sheets(sensor)):
        assert [(name, other) for (name, box), (other, more) in combinations(
            [*drawn.boxes, ("title block", TITLE_BLOCK)], 2)
            if box.overlaps(more)] == []
        assert page.Box.around(
            corner for box in (FRAME, *(box for _, box in drawn.boxes))
            for corner in (box[:2], box[2:])) == FRAME


@each_sensor
def test_every_net_leads_somewhere(sensor):
    pins = Counter(net for part in sheets.parts(sensor)
                   for net in part.nets.values())
    assert [net for net, count in pins.items() if count < 2] == []


@each_sensor
def test_the_parts_list_is_whole(sensor):
    rows = list(csv.DictReader(drawings(sensor)["parts.csv"].splitlines()))
    listed = [name for row in rows for name in row["References"].split()]
    assert sorted(listed) == sorted({part.reference
                                     for part in sheets.parts(sensor)})
    for row in rows:
        assert all(row[column] for column
                   in ("Value", "Maker", "Maker's number", "Package"))
        assert row["Pin numbers from"] or not row["References"]
    for wanted in ("Lens mount", "Infrared-cut filter"):
        assert any(row["Value"].startswith(wanted) for row in rows)


def test_the_nets_to_measure_are_named_on_the_sheets():
    manual = (TOP / "Documentation/bring-up.rst").read_text()
    nets = {net for row in re.findall(r"\* - ``\w+``\n +- (.*)", manual)
            for net in row.split(", ")}
    assert nets and nets <= {
        name for drawn in page.pages(sheets.sheets(SENSORS["icx429akl"]))
        for name, _ in drawn.boxes}


def test_the_manuals_drawings_are_current():
    """make figures draws them."""
    files = drawings(SENSORS["icx429akl"])
    assert {path.name.removeprefix("head-"): path.read_text() for path
            in (TOP / "Documentation/figures").glob("head-*.svg")} == {
        name: text for name, text in files.items() if name.endswith(".svg")}


def test_the_command_writes_decks_that_ngspice_runs(tmp_path):
    def head(sensor):
        return subprocess.run(
            ["/usr/bin/python3", "-B", "-m", "head", tmp_path, "--sensor",
             sensor], cwd=TOP / "tools", capture_output=True, text=True,
            env={**os.environ, "PYTHONPATH": TOP / "tools/testing"})

    assert "invalid choice" in head("icx000").stderr
    folder = tmp_path / "icx258ak"
    folder.mkdir()
    (folder / "head.kicad_pcb").touch()
    head("icx258ak").check_returncode()
    assert {"head.kicad_sch", "head.kicad_pcb"} <= set(os.listdir(folder))
    (tmp_path / ".spiceinit").write_text("set num_threads=1\n")
    report = subprocess.check_output(
        ["ngspice", "-b", folder / "spice/host-reset-high.cir"], cwd=tmp_path,
        text=True, stderr=subprocess.DEVNULL)
    assert float(report.partition("vh_max")[2].split()[1]) == pytest.approx(
        15.3, abs=0.05)
