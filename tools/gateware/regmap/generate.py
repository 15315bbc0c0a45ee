#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Writes a C header, a Verilog header and a manual page from each map.

A map is any tools/gateware/*/regmap.yaml. It has a title, perhaps an
introduction, the paths c_header, verilog_header and manual, and tables of
entries. An entry is NAME: [value, text] or NAME: [value, text, fields]; a
value of null defines only the fields. A field is NAME: [bit or "high:low",
text].
"""
import argparse
import re
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Optional

import yaml

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[2]
LICENCE = "SPDX-License-" + "Identifier: GPL-2.0"


@dataclass
class Field:
    name: str
    bits: str
    text: str


@dataclass
class Entry:
    name: str
    value: Optional[int]
    text: str
    fields: list[Field]


@dataclass
class Table:
    title: str
    column: str
    entries: list[Entry]

    def number(self, value: int) -> str:
        hexadecimal = value > 0xffff or self.title.endswith("registers")
        return f"{value:#05x}" if hexadecimal else str(value)


@dataclass
class RegisterMap:
    title: str
    introduction: str
    notice: str
    tables: list[Table]


def include_guard(path: Path) -> str:
    return re.sub(r"\W", "_", path.name).upper()


def load_tables(tables: list[dict[str, Any]]) -> Iterator[Table]:
    for table in tables:
        entries = []
        for name, (value, text, *rest) in table["entries"].items():
            fields = [Field(field, str(bits), note) for field, (bits, note)
                      in (rest[0] if rest else {}).items()]
            entries.append(
                Entry(f"{table['prefix']}_{name}", value, text, fields))
        yield Table(table["title"], table["column"], entries)


def c_header(regmap: RegisterMap, path: Path) -> Iterator[str]:
    def define(name: str, value: str) -> str:
        return f"#define {name}" + "\t" * (5 - (len(name) + 8) // 8) + value

    yield f"/* {LICENCE} */\n/* {regmap.notice} */"
    yield f"#ifndef {include_guard(path)}\n#define {include_guard(path)}\n"
    yield "#include <linux/bits.h>"
    for table in regmap.tables:
        yield f"\n/* {table.title} */"
        for entry in table.entries:
            if entry.value is not None:
                yield define(entry.name, table.number(entry.value))
            for field in entry.fields:
                macro = "GENMASK" if ":" in field.bits else "BIT"
                yield define(f"{entry.name}_{field.name}",
                             f"{macro}({field.bits.replace(':', ', ')})")
    yield "\n#endif"


def verilog_header(regmap: RegisterMap, path: Path) -> Iterator[str]:
    yield f"// {LICENCE}\n// {regmap.notice}"
    yield f"`ifndef {include_guard(path)}\n`define {include_guard(path)}"
    for table in regmap.tables:
        yield f"\n// {table.title}"
        for entry in table.entries:
            if entry.value is not None:
                number = table.number(entry.value).replace("0x", "'h")
                yield f"`define {entry.name} {number}"
            for field in entry.fields:
                yield f"`define {entry.name}_{field.name} {field.bits}"
    yield "\n`endif"


def manual(regmap: RegisterMap, path: Path) -> Iterator[str]:
    def row(*cells: str) -> str:
        text = "   * - " + "\n     - ".join(cells)
        return "\n".join(line.rstrip() for line in text.splitlines())

    yield f".. {LICENCE}\n.. {regmap.notice}\n"
    yield f"{regmap.title}\n{'=' * len(regmap.title)}"
    if regmap.introduction:
        yield "\n" + textwrap.fill(regmap.introduction, 80)
    for table in regmap.tables:
        yield f"\n{table.title}\n{'-' * len(table.title)}\n"
        yield ".. list-table::\n   :header-rows: 1\n"
        yield row(table.column, "Name", "Bits", "Meaning")
        for entry in table.entries:
            value = "" if entry.value is None else table.number(entry.value)
            yield row(value, f"``{entry.name}``", "", entry.text)
            for field in entry.fields:
                yield row("", field.name, field.bits, field.text)


def generate(source: Path) -> Iterator[tuple[Path, str]]:
    """Each file that a map asks for, and its text"""
    keys = yaml.safe_load(source.read_text())
    regmap = RegisterMap(
        keys["title"], keys.get("introduction", ""),
        f"Generated from {source.relative_to(TOP)} by make regmap.",
        list(load_tables(keys["tables"])))
    for writer in (c_header, verilog_header, manual):
        path = Path(keys[writer.__name__])
        yield path, "\n".join(writer(regmap, path)) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true",
                        help="only fail if a file is out of date")
    check = parser.parse_args().check
    for source in sorted(HERE.parent.glob("*/regmap.yaml")):
        for path, text in generate(source):
            if not check:
                (TOP / path).write_text(text)
            elif not (TOP / path).exists() or (TOP / path).read_text() != text:
                sys.exit(f"{path} is out of date; run make regmap")


if __name__ == "__main__":
    main()
