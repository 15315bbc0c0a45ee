# SPDX-License-Identifier: GPL-2.0
"""The interlocks hold for every program and input, and each one is needed."""
import pytest

import formal
from sources import GATEWARE, Damage

STEPS = 100


def guard(old, new):
    return Damage("ccd_timing_guard", old, new)


def watchdog(old, new):
    return Damage("ccd_timing_cdc_watchdog", old, new)


def top(old, new):
    return Damage("ccd_timing", old, new)


def writer(old, new):
    return Damage("ccd_capture_writer", old, new)


# What is taken out: the promise that then breaks, and how to take it out
TIMING = {
    "readout width": ("readout_width", guard(
        "gate_clocks == `CCDT_MAX_PULSE - 1", "gate_clocks == 64")),
    "readout rest": ("readout_duty", guard("&& gate_rest != 0", "&& 0")),
    "rest across reset": ("readout_duty", guard(
        "gate_rest - 1", "clear ? 0 : gate_rest - 1")),
    "SUB width": ("sub_width", guard(
        "sub_clocks == `CCDT_MAX_PULSE - 1", "sub_clocks == 64")),
    "SUB rest": ("sub_rest", guard(": sub_rest != 0", ": 1'b0")),
    "gate level": ("never_floats", guard("|in_use[3:2] && !at_m[1]", "0")),
    "M before H": ("high_from_middle", guard("v[0] && want_v", "want_v")),
    "M after H": ("high_to_middle", guard("want_gates | gates", "want_gates")),
    "M before parking": ("high_to_middle", guard("if (gates == 0)", "")),
    "parking": ("trip_parks", guard("v <= PARKED", "v <= v")),
    "bad instruction": ("trip_cuts", guard("= bad_instruction", "= 0")),
    "clock fault": ("trip_is_reported", guard("= bad_clock", "= 0")),
    "stack limit": ("trip_is_reported", Damage(
        "ccd_timing_sequencer", "depth == `CCDT_STACK_DEPTH", "0")),
    "H parking": ("trip_parks", Damage(
        "ccd_timing_line", "!h || !running", "!h")),
    "readout timer": ("readout_time", watchdog(
        "gate_ticks == PULSE_TICKS[9:0]", "0")),
    "SUB timer": ("sub_time", watchdog("sub_ticks == PULSE_TICKS[9:0]", "0")),
    "heartbeat": ("stall_is_seen", watchdog("!alive ||", "")),
    "fresh handshake": ("readout_duty", watchdog(
        "request && acknowledged", "acknowledged")),
    "halt at XSG": ("stall_cuts", top(" | {4{halt}}", "")),
    "halt at XSUB": ("stall_cuts", top("!sub || halt", "!sub")),
    "reset at the guard": ("reset_cuts", top("drive && !reset", "drive")),
    "reset order": ("high_to_middle", top("(reset_age[1])", "(reset)")),
    "reset of drive": ("reset_lets_go", top("(reset_age[1])", "(1'b0)")),
    "INVERT lock": ("polarity_holds", Damage(
        "ccd_timing_regs", "if (!drive)\n\t\t\t\t\tinvert", "invert")),
    "DRIVE lock": ("high_to_middle", Damage(
        "ccd_timing_regs", "if (!running)", "")),
}

CAPTURE = {
    "range check": ("inside_buffer", writer("< {1'b0, size}", ">= 0")),
    "last strobes": ("inside_buffer", writer("& last_strobes", "")),
    "wait for AW": ("burst_holds", writer("!awvalid && !(&", "!(&")),
    "draining": ("buffer_is_queued", Damage(
        "ccd_capture_framer", "DRAIN && written", "DRAIN")),
    "SIZE lock": ("buffer_holds", Damage(
        "ccd_capture_regs", "if (stopped) size", "size")),
    "full queue": ("buffer_holds", Damage(
        "ccd_capture_regs", "enable && !full", "enable")),
}

# One for each kind of interlock
QUICK = {"readout width", "rest across reset", "SUB width", "gate level",
         "bad instruction", "heartbeat", "reset order", "range check"}


# The watchdogs of the virtual board, the iCE40 top and the Zynq top
@pytest.mark.parametrize("ticks", [63, 96, 800])
def test_the_pins_keep_their_promises(ticks):
    assert formal.holds(GATEWARE, "timing", ticks)


def test_dma_stays_in_its_buffer():
    assert formal.holds(GATEWARE, "capture")


@pytest.mark.parametrize("core, promise, damage", [
    pytest.param(core, *case, id=name,
                 marks=[] if name in QUICK else [pytest.mark.slow])
    for core, cases in (("timing", TIMING), ("capture", CAPTURE))
    for name, case in cases.items()])
def test_a_missing_interlock_gives_a_counterexample(
        core, promise, damage, tmp_path):
    broken = damage.copy_into(tmp_path)
    assert formal.counterexample(broken, core, promise, STEPS, tmp_path)


@pytest.mark.parametrize("core, damage", [
    ("timing", TIMING["readout width"][1]),
    pytest.param("capture", CAPTURE["last strobes"][1], marks=pytest.mark.slow)
], ids=["timing", "capture"])
def test_a_missing_interlock_fails_the_induction(core, damage, tmp_path):
    assert not formal.holds(damage.copy_into(tmp_path), core, 96)


def test_the_search_finds_nothing_in_the_intact_core(tmp_path):
    assert formal.counterexample(
        GATEWARE, "timing", "high_to_middle", 30, tmp_path) is None
