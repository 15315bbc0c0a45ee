# SPDX-License-Identifier: GPL-2.0
"""Prints a figure beside its goal. A missed goal is reported, and no error."""
from typing import Optional


def show(name: str, value: float, unit: str = "",
         most: Optional[float] = None, least: Optional[float] = None) -> None:
    def number(figure: float) -> str:
        return f"{figure:,.{0 if abs(figure) >= 100 else 2}f}"

    goal = ""
    if most is not None:
        goal = f"at most {number(most)}" + ": MISSED" * (value > most)
    elif least is not None:
        goal = f"at least {number(least)}" + ": MISSED" * (value < least)
    print(f"{name:<58}{number(value):>10} {unit:<10}{goal}".rstrip(),
          flush=True)
