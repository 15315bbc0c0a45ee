# SPDX-License-Identifier: GPL-2.0
"""Applies parameters to a Raspberry Pi overlay, as that board's loader does.

It knows only the forms that our overlay uses: a string or the first cell of a
property, taken from the parameter, from a table or from a literal, and a flag.
"""
import re
from pathlib import Path

import libfdt

TARGET = re.compile(r"([\w,-]+)(:0)?(?:=(.*)|\{(.*)\})?")
ENTRY = re.compile(r"(\w+)=(?:'([^']*)'|([^,]*))")
ROOM = 1024


def set_parameter(overlay: Path, name: str, value: str) -> None:
    """Raises KeyError for a value that a table lacks."""
    tree = libfdt.Fdt(overlay.read_bytes())
    tree.resize(tree.totalsize() + ROOM)
    data = bytes(tree.getprop(tree.path_offset("/__overrides__"), name))

    while data:
        node = tree.node_offset_by_phandle(int.from_bytes(data[:4], "big"))
        text, _, data = data[4:].partition(b"\0")
        if text.endswith(b"?"):
            tree.setprop(node, text[:-1].decode(), b"")
            if not {"on": True, "off": False}[value]:
                tree.delprop(node, text[:-1].decode())
            continue
        target = TARGET.fullmatch(text.decode())
        if not target:
            raise ValueError(f"cannot read {text!r}")
        key, is_cell, literal, table = target.groups()

        chosen = value
        if table:
            chosen = {entry: quoted or plain for entry, quoted, plain
                      in ENTRY.findall(table)}[value]
        elif literal:
            chosen = literal
        elif literal is not None:
            chosen, data = str(int.from_bytes(data[:4], "big")), data[4:]
        if is_cell:
            tree.setprop_u32(node, key, int(chosen, 0))
        else:
            tree.setprop_str(node, key, chosen)
    overlay.write_bytes(tree.as_bytearray())
