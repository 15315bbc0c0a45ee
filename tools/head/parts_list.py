# SPDX-License-Identifier: GPL-2.0
"""What to buy, as CSV."""
import csv
import io
from collections import defaultdict

from .circuit import Part
from .parts import OFF_THE_BOARD

COLUMNS = ("References", "Quantity", "Value", "Maker", "Maker's number",
           "Package", "Pin numbers from", "Not confirmed")


def table(parts: list[Part]) -> str:
    rows = defaultdict(list)
    for reference, kind in (
            *sorted(((part.reference, part.kind) for part in parts),
                    key=lambda entry: entry[0]),
            *(("", kind) for kind in OFF_THE_BOARD)):
        rows[kind.value, kind.maker, kind.number, kind.package, kind.source,
             kind.unconfirmed].append(reference)
    text = io.StringIO()
    csv.writer(text).writerows([COLUMNS, *(
        (" ".join(references), len(references), *row)
        for row, references in rows.items())])
    return text.getvalue()
