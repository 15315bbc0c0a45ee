# SPDX-License-Identifier: GPL-2.0
"""The head's models: switching tables, pulses, and the two registers."""
import numpy
import pytest
from pytest import approx

from harness.head import PARKED, RUNNING, STILL, XSG, XSG1, XSG3, Head, speckle
from harness.sensors import ICX076, ICX096, ICX258, ICX406, ICX429, SENSORS


def named(value):
    return getattr(value, "name", None)


@pytest.mark.parametrize("sensor", SENSORS, ids=named)
def test_an_ideal_head_is_exact_with_the_slowest_driver(tmp_path, sensor):
    head = Head(tmp_path, sensor, speckle(sensor), ideal=1, v_driver_edges=1.5,
                readout_edge_ns=770, sub_edge_ns=75).start()
    head.check_exact(head.expose(40 * sensor.bayer))


@pytest.mark.parametrize("sensor, waves, settings, complaint", [
    (ICX096, {"rg": (0, 4)}, {}, "RG high lasts 7.6 ns"),
    (ICX096, {"rg": (0, 8)}, {}, "RG low lasts 73.2 ns"),
    (ICX096, {"rg": (0, 8)}, {"rg_edge_ns": 2}, ""),
    (ICX076, {"rg": (0, 6)}, {}, "RG high lasts 21.3 ns"),
    (ICX076, {"h1": (0, 13), "h2": (13, 32)}, {}, "H1 high lasts 52.2 ns"),
    (ICX258, {}, {"h_edge_ns": 13}, "H1 high lasts 21.9 ns"),
    (ICX429, {}, {"h_edge_ns": 19.1}, "an H edge lasts 19.1 ns"),
    (ICX429, {"h2": (17, 1)}, {}, ""),
    (ICX429, {"h2": (18, 2)}, {}, "overlap of H1 and H2 lasts 15.8 ns"),
    (ICX258, {"h2": (15, 31)}, {}, "cross-point"),
    (ICX258, {"h2": (17, 1)}, {}, ""),
    (ICX406, {"h2": (12, 28)}, {}, ""),
    (ICX406, {"h2": (11, 27)}, {"h_edge_ns": 7}, "cross-point")], ids=named)
def test_switching_tables(tmp_path, sensor, waves, settings, complaint):
    head = Head(tmp_path, sensor, waves=waves, **settings).start()
    assert complaint in head.run() and bool(head.breaches) == bool(complaint)


@pytest.mark.parametrize("cuts, breach", [(1, False), (8, True)])
def test_only_a_cut_pulse_that_repeats_is_a_breach(tmp_path, cuts, breach):
    head = Head(tmp_path, ICX406).start()
    head.pattern(RUNNING, {**PARKED, "h1": (0, 8)})
    for _ in range(cuts):
        head.wait(1e5, STILL)
        head.play(RUNNING, 1)
    assert ("H1 high lasts" in head.run()) == breach


@pytest.mark.parametrize("widths, settings, complaint", [
    ((2500, 1600), {}, "readout pulse: 2.52 us is flat for 1.97 us"),
    ((2900, 1600), {}, ""),
    ((2900, 1600), {"readout_edge_ns": 770}, "flat for 2.19 us"),
    ((2900, 1400), {}, "SUB pulse: 1.48 us"),
    ((10000, 1600), {}, "10.07 us is not under 10 us")])
def test_pulse_widths(tmp_path, widths, settings, complaint):
    head = Head(tmp_path, ICX076, **settings).start()
    head.readout_ns, head.sub_ns = widths
    head.sub()
    head.read(1)
    assert complaint in head.run() and bool(head.breaches) == bool(complaint)


@pytest.mark.parametrize("rest_ms, breach", [(8.2, False), (7, True)])
def test_gates_in_turn_share_one_duty(tmp_path, rest_ms, breach):
    head = Head(tmp_path, ICX076).start()
    head.pins(low=0b0111)
    for _ in range(10):
        for gates in XSG1, XSG3:
            head.pulse(gates, 4000)
            head.wait(1000)
        head.wait(rest_ms * 1e6)
    assert ("duty" in head.run()) == breach


def star(sensor, brightness, row=400, column=300):
    scene = numpy.zeros((sensor.height, sensor.width))
    scene[row:row + 2, column] = brightness
    return scene


def trail(folder, sensor, step_ns, **settings):
    """The part of a bright row that comes a line late."""
    scene = numpy.zeros((sensor.height, sensor.width))
    scene[400:402] = 1
    head = Head(folder, sensor, scene, smear=0, **settings).start()
    head.step_ns = step_ns
    rows = head.picture(head.expose(204)).mean(1)
    return (rows[201] - rows[199]) / rows[200]


def test_a_hurried_v_step_leaves_charge_behind(tmp_path):
    assert abs(trail(tmp_path, ICX429, 1000)) < 0.0001
    usual = trail(tmp_path, ICX429, 490)
    assert 0.001 < usual < 0.01
    assert trail(tmp_path, ICX429, 490, v_driver_edges=1.5) > 3 * usual
    assert trail(tmp_path, ICX429, 490, v_transfer_rate=10) > 10 * usual
    assert trail(tmp_path, ICX429, 490, v_transfer_rate=20) < usual / 10


@pytest.mark.parametrize("loss", [0, 0.00001])
def test_h_transfer_loss_grows_along_the_line(tmp_path, loss):
    scene = numpy.zeros((ICX429.height, ICX429.width))
    scene[:, [75, 675]] = 1
    head = Head(tmp_path, ICX429, scene, h_transfer_loss=loss).start()
    columns = head.picture(head.expose()).mean(0)
    late = (columns[[76, 676]] - columns[[74, 674]]) / columns[[75, 675]]
    assert late == approx([100 * loss, 700 * loss], abs=0.0002)


@pytest.mark.parametrize("antiblooming, wells, lines", [
    (200, 2.2, range(30, 70)), (200, 4, range(15, 40)), (10000, 2.2, [1])])
def test_an_overfull_well_blooms_along_its_column(tmp_path, antiblooming,
                                                  wells, lines):
    head = Head(tmp_path, ICX076, star(ICX076, 300, 200), smear=0,
                antiblooming=antiblooming, register_wells=wells).start()
    bright = numpy.argwhere(head.picture(head.expose()) > 100)
    assert set(bright[:, 1]) == {300} and len(bright) in lines
    assert bright[:, 0].mean() == approx(100, abs=1)


@pytest.mark.parametrize("wells", [1.1, 2.2])
def test_a_stage_may_not_hold_two_rows(tmp_path, wells):
    head = Head(tmp_path, ICX076, 1, register_wells=wells, smear=0).start()
    found = head.picture(head.expose(10))
    assert found.mean() == approx(min(wells * 350, head.expected().mean()),
                                  rel=0.01)


@pytest.mark.parametrize("register_dark", [1, 4])
def test_registers_have_dark_current(tmp_path, register_dark):
    head = Head(tmp_path, ICX076, register_dark=register_dark).start()
    head.settle_clamp()
    head.rest(20)
    h_register = head.line()
    head.sub()
    head.shift(halt=1, gates=XSG)
    v_register = head.line()
    # 1 mV in a field at 60 C is of two photosites, and halves with each 8 C.
    photosite = 20 * 60 / 2 * 2 ** (-35 / 8)
    assert head.picture([h_register, v_register]).mean(1) == approx(
        [register_dark * photosite] * 2, rel=0.02)
