# SPDX-License-Identifier: GPL-2.0
"""A script that edits the live device tree and probes the camera again."""
import struct
from typing import Mapping, Optional, Sequence, Union

from .script import Reply, Script
from .trials import binding

# Cells or strings. None deletes the property.
Value = Optional[Union[Sequence[int], Sequence[str]]]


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
