# SPDX-License-Identifier: GPL-2.0
"""What the virtual board cannot show: real clocks, stalls and bad programs."""
import pytest

import simulation
from sources import GATEWARE, Damage

FAULTS = [f"fault{bit}" for bit in range(6)]


def seeds(quick, slow):
    return [pytest.param(seed, marks=[pytest.mark.slow] * (seed > quick))
            for seed in range(1, quick + slow + 1)]


def test_the_output_stage_plays_32_phases():
    assert simulation.run(GATEWARE, "phases")["pixels"] > 256


@pytest.mark.parametrize("seed", seeds(1, 5))
def test_the_pads_play_every_phase_at_every_divider(seed):
    counts = simulation.run(GATEWARE, "head", seed, trials=72)
    assert counts["phases"] > 1_000_000 and counts["waited"] > 30


@pytest.mark.parametrize("pixel_hz", [6_500_000, 18_000_000])
def test_both_buses_work_at_their_limits(pixel_hz):
    assert simulation.run(GATEWARE, "buses", pixel_hz=pixel_hz)["spikes"]


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_capture_stores_every_byte_under_stalls(seed):
    counts = simulation.run(GATEWARE, "capture", seed, trials=96)
    assert counts["overflows"] == 96 // 4
    assert counts["bytes"] and counts["data_first"]


@pytest.mark.parametrize("seed", seeds(1, 5))
@pytest.mark.parametrize("pixel_hz", [6_750_000, 18_000_000])
def test_random_programs_cannot_harm_the_sensor(pixel_hz, seed):
    counts = simulation.run(GATEWARE, "programs", seed,
                            pixel_hz=pixel_hz, programs=300)
    assert counts["readouts"] > 50 and counts["subs"] > 50
    assert counts["in_turn"]
    # Below 16 MHz the watchdog cuts a long pulse before the guard does.
    reachable = FAULTS if pixel_hz > 16_000_000 else FAULTS[1:]
    assert all(counts[fault] for fault in reachable), counts


@pytest.mark.slow
@pytest.mark.parametrize("bench, options, damage, complaint", [
    ("phases", {},
     Damage("ccd_timing_waves", "[4:0] >> DROPPED", "[4:0] & 5'd30"),
     "a fast pin"),
    ("head", {"trials": 72},
     Damage("ccd_ice40_head", "tick == 1", "tick == 0"), "the fast pins"),
    ("head", {"trials": 72},
     Damage("ccd_timing_pixels", "{31'b0, waiting}", "0"), "WAITED"),
    ("buses", {"pixel_hz": 18_000_000},
     Damage("ccd_timing_i2c", "(3 * CLK_HZ", "(2 * CLK_HZ"), "FAILED"),
    ("buses", {"pixel_hz": 6_500_000},
     Damage("ccd_timing_i2c", "? pins[1] : clock[0]", "? pins[1] : pins[1]"),
     "FAILED"),
    ("capture", {"trials": 96},
     Damage("ccd_capture_writer", " && unanswered == 0", ""),
     "writes in flight"),
    ("programs", {"pixel_hz": 18_000_000, "programs": 300},
     Damage("ccd_timing_guard", "(gate_rest == 1)", "(gate_rest == 999)"),
     "a duty under 0.1%"),
    ("programs", {"pixel_hz": 18_000_000, "programs": 0},
     Damage("ccd_timing_sequencer", "|| sub))",
            "|| sub || step[`CCDT_OP_STEP_SUB]))"),
     "RUNNING after STOP"),
], ids=["phases", "pads", "waited", "hold", "spikes", "capture",
        "programs", "stop"])
def test_each_bench_notices_a_broken_core(
        bench, options, damage, complaint, tmp_path):
    with pytest.raises(simulation.BenchFailed, match=complaint):
        simulation.run(damage.copy_into(tmp_path), bench, **options)
