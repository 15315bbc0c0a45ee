# SPDX-License-Identifier: GPL-2.0
"""The head's models: the clear filter and the progressive V registers."""
import numpy
import pytest
from pytest import approx

from harness.head import (RUNNING, THREE_PHASE_WELLS, WELLS, XSG, XSG1, XSG3,
                          Head, speckle)
from harness.sensors import ICX259, ICX285, ICX424, TEST_SENSORS

XSG1A = 0x10
PROGRESSIVE = (ICX285, ICX424)


def named(value):
    return getattr(value, "name", None)


def ideal(folder, sensor, **settings):
    return Head(folder, sensor, speckle(sensor), ideal=1, **settings).start()


@pytest.mark.parametrize("sensor", TEST_SENSORS, ids=named)
def test_every_row_is_exact_with_the_slowest_driver(tmp_path, sensor):
    head = ideal(tmp_path, sensor, v_driver_edges=1.5, readout_edge_ns=770,
                 sub_edge_ns=75)
    head.check_exact(head.expose())


def test_a_clear_filter_has_no_tile_and_sees_every_colour(tmp_path):
    colours = numpy.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], "f4")
    head = Head(tmp_path, ICX259, 1, ideal=1, scene_kind="rgb").start()
    numpy.tile(colours.repeat(ICX259.width // 4, 0),
               (ICX259.height, 1)).tofile(tmp_path / "scene")
    found = head.picture(head.expose(4)) / head.expected(4)
    for band, part in zip(numpy.hsplit(found, 4), (0.2126, 0.7152, 0.0722, 1)):
        assert band == approx(part, abs=0.001)


@pytest.mark.parametrize("sensor, mv_per_second", [
    (ICX259, 1200 * 50), (ICX424, 800 * 30)], ids=named)
def test_sensitivity_is_that_of_a_line(tmp_path, sensor, mv_per_second):
    head = Head(tmp_path, sensor, 0.5, ideal=1, standard_light=1).start()
    found = head.picture(head.expose(4))
    assert found == approx(0.5 * mv_per_second * head.exposure, rel=0.002)


@pytest.mark.parametrize("sensor", PROGRESSIVE, ids=named)
def test_shifts_add_rows_in_the_h_register(tmp_path, sensor):
    head = ideal(tmp_path, sensor, light=0.25)
    head.expose(1)
    head.shift()
    head.shift()
    found, = head.picture([head.line()])
    assert found == approx(head.expected()[1:4].sum(0) / 4, abs=0.15)


@pytest.mark.parametrize("sensor", PROGRESSIVE, ids=named)
def test_a_shift_backwards_undoes_one(tmp_path, sensor):
    """The row that the first one brought out is still in the H register."""
    head = ideal(tmp_path, sensor)
    head.expose(1)
    forwards = head.wells
    head.wells = [*forwards[-2::-1], forwards[-1]]
    head.shift()
    head.wells, lines = forwards, []
    for _ in range(3):
        lines.append(head.line())
        head.shift()
    rows = head.expected()
    assert head.picture(lines) == approx(
        numpy.array([rows[1], 0 * rows[0], rows[2]]), abs=0.15)


def test_v2a_alone_reads_four_rows_in_sixteen(tmp_path):
    head = ideal(tmp_path, ICX285)
    head.gates = XSG1A
    lit = head.picture(head.expose(16)).mean(1) > 1
    assert list(numpy.flatnonzero(lit)) == [0, 4, 9, 13]


@pytest.mark.parametrize("gates", [XSG1, XSG3])
def test_one_of_two_electrodes_opens_no_gate(tmp_path, gates):
    head = ideal(tmp_path, ICX424)
    head.gates = gates
    assert abs(head.picture(head.expose(4))).max() < 0.15


@pytest.mark.parametrize("late_ns, breach", [(500, False), (1200, True)])
def test_two_electrodes_must_overlap_for_a_whole_pulse(tmp_path, late_ns,
                                                       breach):
    head = Head(tmp_path, ICX424).start()
    head.pins(low=THREE_PHASE_WELLS[4])
    head.pins(low=XSG1)
    head.wait(late_ns)
    head.pins(low=XSG3)
    head.wait(3900 - late_ns)
    head.pins(XSG1)
    head.wait(late_ns)
    head.pins(XSG3)
    assert ("joint readout pulse" in head.run()) == breach
    assert len(head.breaches.splitlines()) == breach


def test_the_unwired_channel_moves_nothing(tmp_path):
    head = ideal(tmp_path, ICX424)
    head.wells = [wells | step % 2 << 1
                  for step, wells in enumerate(THREE_PHASE_WELLS)]
    head.check_exact(head.expose(4))


@pytest.mark.parametrize("sensor, fault, complaint", [
    (ICX285, {"halt": 1, "gates": XSG}, r"V4 - SUB is 6\.0 V"),
    (ICX285, {"halt": 3}, "the electrode floats"),
    (ICX285, {"halt": 1}, "wrong samples"),
    (ICX285, {"readout_ns": 3900}, "flat for 3.39 us, under 3.5 us"),
    (ICX285, {"wells": (0b1100, 0b0011), "halt": 2}, "wrong samples"),
    (ICX285, {"step_ns": 200}, "wrong samples"),
    (ICX285, {"last_step_clocks": 2}, "wrong samples"),
    (ICX424, {"halt": 6}, "the electrode floats"),
    (ICX424, {"readout_ns": 2900}, "under 2.5 us"),
    (ICX424, {"wells": WELLS, "halt": 1}, "wrong samples"),
    (ICX424, {"wells": (0b1000, *THREE_PHASE_WELLS[2:]), "halt": 4},
     "wrong samples"),
    (ICX424, {"wells": (0b1001, 0b1101, *THREE_PHASE_WELLS[2:])},
     "wrong samples"),
    (ICX424, {"step_ns": 100}, "wrong samples"),
    (ICX424, {"last_step_clocks": 1}, "wrong samples")], ids=named)
def test_fault_is_punished(tmp_path, sensor, fault, complaint):
    head = ideal(tmp_path, sensor)
    vars(head).update(fault)
    with pytest.raises(AssertionError, match=complaint):
        head.check_exact(head.expose(4))


@pytest.mark.parametrize("sensor", PROGRESSIVE, ids=named)
def test_h_must_stand_during_a_shift(tmp_path, sensor):
    head = ideal(tmp_path, sensor)
    with pytest.raises(AssertionError, match="wrong samples"):
        head.check_exact(head.expose(4, RUNNING))
