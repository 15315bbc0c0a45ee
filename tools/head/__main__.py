# SPDX-License-Identifier: GPL-2.0
"""Writes each sensor's head into a folder: make head."""
import argparse
from pathlib import Path

from . import parts_list, sheets
from .drawing import kicad, page, svg
from .sensors import SENSORS, Sensor
from .spice import deck, replay
from .spice.scenarios import SCENARIOS


def drawings(sensor: Sensor) -> dict[str, str]:
    pages = page.pages(sheets.sheets(sensor))
    return {"parts.csv": parts_list.table(sheets.parts(sensor)),
            **{f"{each.sheet.name}.svg": svg.picture(each) for each in pages},
            **kicad.project(pages, f"{sensor.name.upper()} head")}


def decks(sensor: Sensor, recorded: replay.Replay) -> dict[str, str]:
    return {f"{name}-{corner}.cir": deck.text(
        sensor, sheets.parts(sensor), make(recorded), corner,
        " ".join(str(make.__doc__).split()))
        for name, make in SCENARIOS.items() for corner in ("low", "high")}


def write(folder: Path, files: dict[str, str]) -> None:
    """Other files stay, since a builder's layout may be among them."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    print(f"head: wrote {folder}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="head", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sensor", choices=SENSORS)
    options = parser.parse_args()
    names = [options.sensor] if options.sensor else list(SENSORS)

    # The drawings first, since the decks wait for the virtual board.
    for name in names:
        write(options.folder / name, drawings(SENSORS[name]))
    for name in names:
        write(options.folder / name / "spice",
              decks(SENSORS[name], replay.record(SENSORS[name])))


if __name__ == "__main__":
    main()
