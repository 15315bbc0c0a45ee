# SPDX-License-Identifier: GPL-2.0
"""Runs the proofs in tools/gateware/proofs."""
import re
from pathlib import Path
from typing import Optional

from sources import run


def yosys(gateware: Path, core: str, defines: str, ticks: int,
          *script: str) -> str:
    files = " ".join(str(path.relative_to(gateware))
                     for folder in ("common", core)
                     for path in sorted(gateware.glob(f"{folder}/*.v")))
    parameters = f"-chparam STALL_TICKS {ticks}" if core == "timing" else ""
    return run(gateware, "yosys", "-p", "; ".join([
        f"read_verilog -defer -Icommon {files}",
        f"read_verilog -defer -formal {defines} -Icommon "
        f"proofs/{core}_proof.v",
        f"hierarchy -check -top {core}_proof {parameters}",
        "script proofs/prepare.ys", *script]))


def holds(gateware: Path, core: str, ticks: int = 0) -> bool:
    """Do the promises and lemmas hold at power-up, and from step to step?"""
    log = yosys(gateware, core, "-DLEMMAS", ticks,
                "sat -tempinduct -prove-asserts -maxsteps 1")
    return "Induction step proven: SUCCESS!" in log


def counterexample(gateware: Path, core: str, promise: str, steps: int,
                   scratch: Path) -> Optional[int]:
    """The step, from power-up, at which some input breaks the promise."""
    circuit = scratch / "circuit.aig"
    # A short watchdog keeps the search shallow.
    yosys(gateware, core, "", 8,
          f"select -assert-count 1 t:$assert c:{promise} %i",
          f"chformal -remove t:$assert c:{promise} %d",
          "opt_clean", "techmap", "setundef -anyseq", "aigmap", "opt_clean",
          f"write_aiger -zinit {circuit}")
    log = run(gateware, "yosys-abc", "-c",
              f"read {circuit}; strash; scorr; dc2; bmc3 -F {steps}")
    found = re.search(r"was asserted in frame (\d+)", log)
    if not found and "No output asserted" not in log:
        raise RuntimeError(log)
    return int(found[1]) if found else None
