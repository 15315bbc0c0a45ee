#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Writes the C header, the Verilog header and the manual's register tables."""
import argparse
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional

import yaml

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[2]
NOTICE = "Generated from tools/gateware/regmap/regmap.yaml by make regmap."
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


def load() -> Iterator[Table]:
    for table in yaml.safe_load((HERE / "regmap.yaml").read_text()):
        entries = []
        for name, (value, text, *rest) in table["entries"].items():
            fields = [Field(field, str(bits), note) for field, (bits, note)
                      in (rest[0] if rest else {}).items()]
            entries.append(
                Entry(f"{table['prefix']}_{name}", value, text, fields))
        yield Table(table["title"], table["column"], entries)


def c_header(tables: list[Table]) -> Iterator[str]:
    def define(name: str, value: str) -> str:
        return f"#define {name}" + "\t" * (5 - (len(name) + 8) // 8) + value

    yield f"/* {LICENCE} */\n/* {NOTICE} */"
    yield "#ifndef CCDCAP_REGS_H\n#define CCDCAP_REGS_H\n"
    yield "#include <linux/bits.h>"
    for table in tables:
        yield f"\n/* {table.title} */"
        for entry in table.entries:
            if entry.value is not None:
                yield define(entry.name, table.number(entry.value))
            for field in entry.fields:
                macro = "GENMASK" if ":" in field.bits else "BIT"
                yield define(f"{entry.name}_{field.name}",
                             f"{macro}({field.bits.replace(':', ', ')})")
    yield "\n#endif"


def verilog_header(tables: list[Table]) -> Iterator[str]:
    yield f"// {LICENCE}\n// {NOTICE}"
    yield "`ifndef CCD_REGS_VH\n`define CCD_REGS_VH"
    for table in tables:
        yield f"\n// {table.title}"
        for entry in table.entries:
            if entry.value is not None:
                number = table.number(entry.value).replace("0x", "'h")
                yield f"`define {entry.name} {number}"
            for field in entry.fields:
                yield f"`define {entry.name}_{field.name} {field.bits}"
    yield "\n`endif"


def manual(tables: list[Table]) -> Iterator[str]:
    def row(*cells: str) -> str:
        text = "   * - " + "\n     - ".join(cells)
        return "\n".join(line.rstrip() for line in text.splitlines())

    yield f".. {LICENCE}\n.. {NOTICE}\n\nRegister map\n============"
    for table in tables:
        yield f"\n{table.title}\n{'-' * len(table.title)}\n"
        yield ".. list-table::\n   :header-rows: 1\n"
        yield row(table.column, "Name", "Bits", "Meaning")
        for entry in table.entries:
            value = "" if entry.value is None else table.number(entry.value)
            yield row(value, f"``{entry.name}``", "", entry.text)
            for field in entry.fields:
                yield row("", field.name, field.bits, field.text)


OUTPUTS = {
    "drivers/media/platform/ccdcap/ccdcap-regs.h": c_header,
    "tools/gateware/common/ccd_regs.vh": verilog_header,
    "Documentation/registers.rst": manual,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true",
                        help="only fail if a file is out of date")
    check = parser.parse_args().check
    tables = list(load())
    for name, writer in OUTPUTS.items():
        text = "\n".join(writer(tables)) + "\n"
        if not check:
            (TOP / name).write_text(text)
        elif (TOP / name).read_text() != text:
            sys.exit(f"{name} is out of date; run make regmap")


if __name__ == "__main__":
    main()
