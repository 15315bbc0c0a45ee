# SPDX-License-Identifier: GPL-2.0
"""The head's circuit, a function for each sheet."""
from ..circuit import Part, Sheet
from ..sensors import Sensor
from . import ccd, connectors, front_end, supplies, vertical

# Raise it with any change that a builder would have to solder.
REVISION = 1

_SHEETS = (
    ("input", "Input and converters", supplies.converters),
    ("interlocks", "Interlocks", supplies.interlocks),
    ("rails", "Switched rails", supplies.rails),
    ("vertical", "V drive", vertical.draw),
    ("sensor", "Sensor", ccd.draw),
    ("front-end", "Front end", front_end.draw),
    ("connectors", "Connectors", connectors.headers),
    ("pulls", "Pull resistors", connectors.pulls))


def sheets(sensor: Sensor) -> list[Sheet]:
    drawn = []
    for number, (name, title, draw) in enumerate(_SHEETS, 1):
        drawn.append(Sheet(name, title, number))
        draw(drawn[-1], sensor)
    return drawn


def parts(sensor: Sensor) -> list[Part]:
    return [part for sheet in sheets(sensor) for part in sheet.parts]
