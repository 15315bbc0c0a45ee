# SPDX-License-Identifier: GPL-2.0
"""The SPI capture core, with real clocks and a host that misbehaves."""
import pytest

import simulation
from sources import GATEWARE, Damage

TRIALS = 24


@pytest.mark.parametrize("seed", [
    1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 12))])
def test_every_word_arrives_once(seed):
    counts = simulation.run(GATEWARE, "link", seed, trials=TRIALS)
    assert counts["faults"] == TRIALS // 2
    assert counts["words"] and counts["waits"] and counts["repeats"]


@pytest.mark.slow
@pytest.mark.parametrize("damage, complaint", [
    (Damage("ccd_spi_cdc_target", "crc == {mosi, 31'b0}", "1"), "FAILED"),
    (Damage("ccd_spi_ring", "== block_sequence + 16'd1", "!= 0"), "a word is"),
    (Damage("ccd_spi_ring", "{1'b0, held} + {1'b0, width} <= SIZE - ",
            "{1'b0, held} <= SIZE + "), "words that never came"),
], ids=["command CRC", "repeat", "room"])
def test_the_bench_notices_a_broken_core(damage, complaint, tmp_path):
    with pytest.raises(simulation.BenchFailed, match=complaint):
        simulation.run(damage.copy_into(tmp_path), "link", trials=TRIALS)
