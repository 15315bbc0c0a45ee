# SPDX-License-Identifier: GPL-2.0
"""The head's models: rails and the absolute maximum tables."""
import pytest

from harness.head import (HIGH, LOGIC, PARKED, RUNNING, STILL, VH, VL, VSUB,
                          XSG, XV, Head)
from harness.sensors import ICX076, ICX096, ICX258, ICX406, ICX429, SENSORS

EXTERNAL = {"vsub_volts": 6}


def named(value):
    return getattr(value, "name", None)


@pytest.mark.parametrize("sensor, bias", [
    *((sensor, {}) for sensor in SENSORS), (ICX429, EXTERNAL)], ids=named)
@pytest.mark.parametrize("ends", [
    {"rail_ramp_us": 0, "sub_bias_volts": 7.5, "vh_volts": 15.45,
     "celsius": -10},
    {"rail_ramp_us": 1000, "sub_bias_volts": 14, "vh_volts": 14.55}],
    ids=["low", "high"])
def test_a_right_power_cycle_is_no_breach(tmp_path, sensor, bias, ends):
    head = Head(tmp_path, sensor, **bias, **ends).start()
    head.sub()
    head.read(1)
    head.stop()
    assert head.run() == ""


def first_release(head):
    """H1 parked high from the start, and the substrate after +15 V."""
    order = [LOGIC, VH, *[VSUB] * (VSUB in head.rail_order), VL]
    head.pattern(STILL, {**PARKED, "h1": HIGH})
    head.switch(*order, *reversed(order))
    return head.run()


@pytest.mark.parametrize("sensor, settings, row", [
    (ICX076, {}, "VDD - SUB is 15.0 V; the absolute maximum is 12 V"),
    (ICX429, EXTERNAL, "VDD - SUB is 15.0 V; the absolute maximum is 10 V"),
    *((sensor, {}, "H1 - SUB is 5.0 V; the absolute maximum is 0.3 V")
      for sensor in (ICX096, ICX258, ICX406))], ids=named)
def test_the_first_releases_order_is_a_breach(tmp_path, sensor, settings, row):
    assert f"rail order: {row}" in first_release(
        Head(tmp_path, sensor, **settings))


@pytest.mark.parametrize("sensor", [ICX096, ICX258, ICX406], ids=named)
def test_buffers_that_track_15_v_may_park_high(tmp_path, sensor):
    assert first_release(Head(tmp_path, sensor, h_buffers_on_vh=1,
                              h1_pulled_up=1)) == ""


def test_a_pull_up_on_h1_is_enough_for_a_breach(tmp_path):
    head = Head(tmp_path, ICX258, h1_pulled_up=1)
    head.do("rails", LOGIC)
    head.pattern(STILL, {**PARKED, "h1": HIGH})
    head.wait(1e6, STILL)
    assert "H1 - SUB" in head.run()


@pytest.mark.parametrize("ramp_us, breach", [(0, False), (500, True)])
def test_a_rail_takes_time_to_rise(tmp_path, ramp_us, breach):
    head = Head(tmp_path, ICX258, rail_ramp_us=ramp_us)
    head.switch(LOGIC)
    head.switch(VH, gap_ns=100_000)
    head.pattern(STILL, {**PARKED, "h1": HIGH})
    head.wait(1e6, STILL)
    assert ("H1 - SUB is 3.2 V" in head.run()) == breach


@pytest.mark.parametrize("limit, switches, complaint", [
    ("vdd_rise_us", 3, "+15 V is up without the logic supply"),
    ("vsub_rise_us", 3, "VDD - SUB"),
    ("vh_rise_us", 4, "VL without +15 V"),
    ("rail_fall_us", 6, "VL without +15 V")])
@pytest.mark.parametrize("gap_ms, breach", [(2, True), (20.1, False)])
def test_a_rail_may_take_all_that_the_overlay_allows(
        tmp_path, limit, switches, complaint, gap_ms, breach):
    head = Head(tmp_path, ICX076, **{limit: 20000})
    cycle = [*head.rail_order, *reversed(head.rail_order)]
    head.switch(*cycle[:switches], gap_ns=gap_ms * 1e6)
    assert bool(head.run()) == breach == (complaint in head.breaches)


@pytest.mark.parametrize("volts, ms, breach", [
    (9, 85, True), (9, 95, False), (5, 125, True), (5, 135, False)])
def test_an_external_bias_takes_time_to_settle(tmp_path, volts, ms, breach):
    """Through 1 Mohm and 0.1 uF, from 14.4 V above the bias to 0.1 V."""
    head = Head(tmp_path, ICX076, vsub_volts=volts).start(ms * 1e6)
    head.sub()
    head.rest(0.02)
    head.read(1)
    assert bool(head.run()) == breach == ("began with SUB" in head.breaches)


def test_cooling_too_far_in_a_stream_is_seen(tmp_path):
    head = Head(tmp_path, ICX429).start()
    head.set(celsius=-20)
    head.line()
    head.set(celsius=0)
    assert "down to -10 C" in head.run()


def test_a_breach_inside_a_ramp_is_seen(tmp_path):
    """H1 is low again before +15 V has gone, but not before the bias has."""
    head = Head(tmp_path, ICX258)
    head.switch(LOGIC, VH)
    head.pattern(STILL, {**PARKED, "h1": HIGH})
    head.switch(VH, gap_ns=400_000)
    head.pattern(STILL, PARKED)
    head.wait(1e6, STILL)
    assert "H1 - SUB is 3.2 V" in head.run()


@pytest.mark.parametrize("order, complaint", [
    ((LOGIC, VL, VH), "the V driver has VL without +15 V"),
    ((LOGIC, VH, VL, VH), "the V driver has VL without +15 V"),
    ((VH, LOGIC), "+15 V is up without the logic supply")])
def test_rails_out_of_order(tmp_path, order, complaint):
    head = Head(tmp_path, ICX429)
    head.switch(*order)
    assert complaint in head.run()


@pytest.mark.parametrize("sensor, settings, complaint", [
    (ICX429, {"vl_volts": 9.5}, "the V driver's VL is on at 9.5 V"),
    (ICX076, {"vh_volts": 14.3}, "the V driver's VH is on at 14.3 V"),
    (ICX096, {"vh_volts": 18.5}, "VDD - GND is 18.5 V"),
    (ICX096, {"vl_volts": 9.5}, "V1 - V4 is 24.5 V"),
    (ICX258, {"vl_volts": 9.5}, "H1 - V4 is 14.5 V"),
    (ICX406, {"vl_volts": 10.5}, "V1 - GND is -10.5 V"),
    (ICX258, {"sub_bias_volts": 19}, "GND - SUB is -41.0 V"),
    (ICX258, {"sub_bias_volts": 6}, "VDD - SUB is 9.0 V"),
    (ICX258, {"vdd_volts": 6.5}, "H1 - GND is 6.5 V"),
    (ICX076, {"celsius": 61}, "61 C; the absolute maximum is 60 C"),
    (ICX406, {"celsius": -11}, "-11 C; it may operate only down to -10 C")],
    ids=named)
def test_wrong_levels(tmp_path, sensor, settings, complaint):
    head = Head(tmp_path, sensor, **settings).start()
    head.sub()
    head.read(1)
    assert complaint in head.run()


def test_inputs_without_pull_ups_hold_the_gates_high(tmp_path):
    head = Head(tmp_path, ICX429)
    head.pins(low=XV | XSG)
    head.switch(LOGIC, VH, VL, VL, VH)
    assert "us is not under 10 us" in head.run()


def test_rg_pumps_an_unpowered_sensor_negative(tmp_path):
    head = Head(tmp_path, ICX076)
    head.switch(LOGIC, VSUB)
    head.wait(1e4, RUNNING)
    assert "RG - GND is -4.4 V" in head.run()
