# SPDX-License-Identifier: GPL-2.0
"""The README's cost of a frame. Virtual time counts instructions."""
from benchmarks.cost import busy_per_frame
from harness.sensors import ICX429


def test_instructions_a_frame(tmp_path):
    assert 0 < busy_per_frame(tmp_path, ICX429, "-V", 1) < 14_500
