# SPDX-License-Identifier: GPL-2.0
"""A script that edits the live device tree and probes the camera again."""
import re
import struct
from typing import Any, Mapping, Optional, Sequence, Union

import yaml

from .board import TOP
from .script import Reply, Script
from .sensors import Sensor
from .trials import binding

# Cells or strings. None deletes the property.
Value = Optional[Union[Sequence[int], Sequence[str]]]


def binding_of(name: str) -> Any:
    return yaml.safe_load(
        (TOP / f"dt-bindings/ccdcap,{name}.yaml").read_text())


def cell_limits(schema: Any) -> list[tuple[int, int]]:
    """The least and the most of each cell of a property."""
    items = schema.get("items", schema)
    if isinstance(items, dict):
        items = [items] * schema.get("maxItems", 1)
    return [(min(item["enum"]), max(item["enum"])) if "enum" in item
            else (item.get("minimum", 0), item["maximum"]) for item in items]


def description(sensor: Sensor) -> dict[str, Value]:
    """The properties that the virtual board has for it."""
    text = (TOP / f"tools/testing/vboard/dts/sensors/{sensor.name}.dtsi"
            ).read_text()
    return {name: [string] if string else [int(n) for n in cells.split()]
            for name, string, cells in re.findall(
                r'^(\S+) = (?:"(.*)"|<(.*)>);', text, re.M)}


def word(name: str, value: Value) -> str:
    if value is None:
        return name
    return f"{name}=" + b"".join(
        item.encode() + b"\0" if isinstance(item, str)
        else struct.pack(">I", item) for item in value).hex()


class TreeScript(Script):
    def __init__(self) -> None:
        super().__init__(None)
        self("shell modprobe vboard-tree")

    def edit(self, label: str, properties: Mapping[str, Value]) -> None:
        for name, value in properties.items():
            self("write /sys/module/vboard_tree/parameters/edit", label,
                 word(name, value))

    def probe(self, fails: Optional[int] = 0) -> Reply:
        self("write", *binding("spi", "unbind"), fails=None)
        return self("write", *binding("spi", "bind"), fails=fails)

    def log(self) -> Reply:
        """What the kernel has logged since the last call."""
        return self("shell dmesg -c")
