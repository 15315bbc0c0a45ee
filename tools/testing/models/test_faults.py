# SPDX-License-Identifier: GPL-2.0
"""Sequences that silicon would punish must not get past the head's models.

system/test_mutations.py puts such faults into the driver itself.
"""
import numpy
import pytest

from harness.head import (AMP_LOW, HIGH, LOW, RUNNING, STANDING, Head,
                          speckle)
from harness.sensors import ICX429

REAR_BLACK = range(787, 807)


def ideal_field(folder, waves=None, step_ns=900, readout_ns=3100,
                during_shifts=STANDING, last_step_clocks=None):
    head = Head(folder, ICX429, speckle(ICX429), waves=waves, ideal=1).start()
    head.step_ns, head.readout_ns = step_ns, readout_ns
    head.last_step_clocks = last_step_clocks
    head.check_exact(head.expose(20, during_shifts))


def long_field(folder, sweeps=True, flushes=True, settles=True,
               clamp=range(0), amplifier_ms=50):
    """Twenty dim, warm seconds: every row must be within a code of true."""
    head = Head(folder, ICX429, 0.0002, celsius=30).start()
    head.settle_clamp(12000 * settles)
    head.sub()
    head.pins(AMP_LOW)
    head.rest(20)
    head.pins(low=AMP_LOW)
    head.wait(amplifier_ms * 1e6)
    for _ in range(300 * sweeps):
        head.shift()
    if flushes:
        head.line()
    # The rows that a crop at the very top would keep are the ones to suffer.
    lines = head.read(40, clamp, black_rows=True)
    dark = head.exposure * 50 * 2 ** (-30 / 8)
    true = numpy.where(numpy.arange(len(lines)) < 6, 0, head.expected().mean())
    error = (head.picture(lines).mean(1) - dark - true) * head.gain
    assert abs(error).max() < 1.5, f"wrong rows, by up to {abs(error).max()}"


FAULTS = {
    "H clocks during a V step": (ideal_field, {"during_shifts": RUNNING}),
    "H starts before V4 has closed": (ideal_field, {"last_step_clocks": 2}),
    "a V step of 70 ns": (ideal_field, {"step_ns": 70}),
    "SHP never pulses": (ideal_field, {"waves": {"shp": HIGH}}),
    "SHP while RG is high": (ideal_field, {"waves": {"shp": (6, 2)}}),
    "SHD before the packet": (ideal_field, {"waves": {"shd": (15, 12),
                                                      "shp": (12, 9)}}),
    "RG never pulses": (ideal_field, {"waves": {"rg": LOW}}),
    "H2 never moves": (ideal_field, {"waves": {"h2": LOW}}),
    "no time for the readout's edges": (ideal_field, {"readout_ns": 2500}),
    "no sweep before a long field readout": (long_field, {"sweeps": False}),
    "no flush after a sweep": (long_field, {"flushes": False}),
    "the clamp never settles": (long_field, {"settles": False}),
    "the clamp runs through the frame": (long_field, {"clamp": REAR_BLACK}),
    "the amplifier is woken late": (long_field, {"amplifier_ms": 1}),
}


@pytest.mark.parametrize("field", [ideal_field, long_field])
def test_the_right_sequence_passes(tmp_path, field):
    field(tmp_path)


@pytest.mark.parametrize("name", FAULTS)
def test_fault_is_punished(tmp_path, name):
    field, fault = FAULTS[name]
    with pytest.raises(AssertionError, match="wrong (samples|rows)|flat for"):
        field(tmp_path, **fault)
