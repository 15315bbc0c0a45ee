# SPDX-License-Identifier: GPL-2.0
"""The interlocks hold for every program and input, and each one is needed."""
import pytest

import formal
from sources import GATEWARE, Damage

STEPS = 160


def guard(old, new):
    return Damage("ccd_timing_guard", old, new)


def watchdog(old, new):
    return Damage("ccd_timing_cdc_watchdog", old, new)


def sequencer(old, new):
    return Damage("ccd_timing_sequencer", old, new)


def pads(old, new):
    return Damage("ccd_timing_cdc_pads", old, new)


def top(old, new):
    return Damage("ccd_timing", old, new)


def writer(old, new):
    return Damage("ccd_capture_writer", old, new)


# What is taken out: the promise that then breaks, and how to take it out
TIMING = {
    "readout width": ("readout_width", guard(
        "gate_clocks == `CCDT_MAX_LONG_PULSE - 1", "gate_clocks == 128")),
    "readout rest": ("readout_duty", guard("& barred", "& 2'b00")),
    "a third pulse": ("readout_duty", guard(
        "pulsed | electrodes", "electrodes")),
    "V1 again within V3's pulse": ("readout_duty", guard(
        "? pulsed_before :", "? 2'b00 :")),
    "rest across reset": ("readout_duty", guard(
        "(gate_rest == 1)", "(gate_rest == 1 || clear)")),
    "SUB width": ("sub_width", guard(
        "sub_clocks == `CCDT_MAX_LONG_PULSE - 1", "sub_clocks == 128")),
    "SUB rest": ("sub_rest", guard(": sub_rest != 0", ": 1'b0")),
    "gate level": ("never_floats", guard("& ~at_m", "& ~at_m & 2'b01")),
    "M before H": ("high_from_middle", guard("v[0] && want_v", "want_v")),
    "M after H": ("high_to_middle", guard("want_gates | gates", "want_gates")),
    "M before parking": ("high_to_middle", guard("if (gates == 0)", "")),
    "parking": ("trip_parks", guard("v <= PARKED", "v <= v")),
    "bad instruction": ("trip_cuts", guard("(bad_instruction)", "(0)")),
    "clock fault": ("trip_is_reported", guard("(bad_clock)", "(0)")),
    "stack limit": ("trip_is_reported", sequencer(
        "depth == `CCDT_STACK_DEPTH", "0")),
    "H parking": ("trip_parks", Damage(
        "ccd_timing_waves", "H2, running && h", "H2, h")),
    "H1 low": ("h_rests_low", Damage(
        "ccd_timing_waves", "h, running, invert", "h, 1, invert")),
    "readout timer": ("readout_time", watchdog(
        "gate_ticks == pulse_ticks", "0")),
    "SUB timer": ("sub_time", watchdog("sub_ticks == pulse_ticks", "0")),
    "heartbeat": ("stall_is_seen", watchdog("!alive ||", "")),
    "letting go": ("stall_lets_go", top(" && !let_go", "")),
    "halt while floating": ("high_from_middle", watchdog("let_go ||", "")),
    "fresh handshake": ("readout_duty", watchdog(
        "request && acknowledged", "acknowledged")),
    "halt at XSG": ("stall_cuts", top("halt ? 0", "halt ? {1'b0, gates}")),
    "halt at XSUB": ("stall_cuts", top("halt ? 0", "halt ? {sub, 4'b0}")),
    "reset at the guard": ("reset_cuts", top("&& !reset", "")),
    "reset order": ("high_to_middle", top("(reset_age[1])", "(reset)")),
    "reset of drive": ("reset_lets_go", top("(reset_age[1])", "(1'b0)")),
    "INVERT lock": ("polarity_holds", Damage(
        "ccd_timing_regs", "if (!drive)\n\t\t\t\t\tinvert", "invert")),
    "DRIVE lock": ("high_to_middle", Damage(
        "ccd_timing_regs", "if (!running)\n\t\t\t\t\tdrive", "drive")),
    "polarity": ("polarity_matches", pads("<= !differs(second) &&", "<=")),
    "settling": ("polarity_matches", pads(" && settling == 0", "")),
    "fresh polarity": ("polarity_matches", pads(" && !invert_may_change", "")),
    "wait after gates": ("wait_has_no_pulse", sequencer(
        "!(|step[`CCDT_OP_STEP_GATES]) &&", "")),
    "wait after SUB": ("wait_has_no_pulse", sequencer(
        "!step[`CCDT_OP_STEP_SUB] &&", "")),
    "wait within a line": ("wait_is_between_lines", sequencer(
        "!(step[H] && instruction[H])", "1")),
    "window while waiting": ("wait_delivers_nothing", sequencer(
        "step[`CCDT_OP_STEP_WINDOW] <= 0;", "")),
    "whole pixels": ("whole_pixels", sequencer("= pixel_ends ||", "= 1 ||")),
    "STOP between pixels": ("stop_ends_pixel", sequencer(
        "(pixel_ends && !", "(!")),
    "SCAN lock": ("divider_holds", Damage(
        "ccd_timing_regs", "if (!running)\n\t\t\t\t\tscan", "scan")),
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
QUICK = {"rest across reset", "SUB rest", "gate level", "polarity",
         "wait after SUB", "bad instruction", "heartbeat", "reset order",
         "range check"}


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
