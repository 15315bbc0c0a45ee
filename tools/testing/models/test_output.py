# SPDX-License-Identifier: GPL-2.0
"""The head's models: light, the output's waveform, the front ends, leaps."""
import math

import numpy
import pytest
from pytest import approx

from harness.head import AMP_LOW, CLAMP_LEVEL, STANDING, STILL, Head, speckle
from harness.sensors import ICX076, ICX096, ICX406, ICX429

PIXEL_NS = 1e9 / ICX076.hz
# A gain at which the converter's steps add nothing to the noise
HIGH_GAIN = 500


def response(folder, **more):
    """The signal, as a part of the true one."""
    head = Head(folder, ICX076, 0.5, smear=0, **more).start()
    found = head.picture(head.expose(10))
    return found.mean() / head.expected().mean()


def noise_mv(folder, **more):
    head = Head(folder, ICX076, dark_signal=0, **more).start()
    head.write(3, HIGH_GAIN)
    head.gain *= 10 ** (0.035 * HIGH_GAIN / 20)
    return head.picture(head.expose(20)).std()


@pytest.mark.parametrize("settling_ns", [PIXEL_NS / 40, PIXEL_NS / 10])
@pytest.mark.parametrize("shd", [18, 22, 30])
def test_the_signal_settles(tmp_path, settling_ns, shd):
    def settled(parts):
        return 1 - math.exp(-parts / 32 * PIXEL_NS / settling_ns)

    # The reference still holds a little of the pixel before.
    assert response(tmp_path, settling_ns=settling_ns, feedthrough_mv=100,
                    waves={"shd": (shd, shd - 2)}) == approx(
        settled(shd - 16) * settled(14), abs=0.003)


def test_a_packet_that_comes_during_reset_is_lost(tmp_path):
    assert response(tmp_path, waves={"rg": (10, 18), "shp": (8, 4)}) == approx(
        0, abs=0.001)


@pytest.mark.parametrize("reset_noise_mv", [0.3, 1.2])
def test_an_early_reference_lets_reset_noise_in(tmp_path, reset_noise_mv):
    figures = {"reset_noise_mv": reset_noise_mv, "feedthrough_mv": 100}
    assert noise_mv(tmp_path, **figures) == approx(0.2, rel=0.04)
    unsettled = math.exp(-20 / 32) * reset_noise_mv
    assert noise_mv(tmp_path, waves={"shp": (9, 5)}, **figures) == approx(
        math.hypot(0.2, unsettled), rel=0.04)


@pytest.mark.parametrize("delays, late", [
    ({"video_delay_ns": 9 * PIXEL_NS / 32}, 9),
    ({"h_delay_ns": 32.4, "rg_delay_ns": 32.4}, 7),
    ({"video_delay_ns": 93, "h_delay_ns": 93, "rg_delay_ns": 93}, 40)])
def test_delays_move_the_waveform(tmp_path, delays, late):
    head = Head(tmp_path, ICX076, speckle(ICX076), ideal=1, **delays).start()
    with pytest.raises(AssertionError, match="wrong samples"):
        head.check_exact(head.expose(10))

    waves = {"shp": ((14 + late) % 32, (10 + late) % 32),
             "shd": ((30 + late) % 32, (26 + late) % 32)}
    head = Head(tmp_path, ICX076, speckle(ICX076), ideal=1, waves=waves,
                **delays).start()
    lines = head.expose(10)
    head.check_exact([line + (30 + late) // 32 for line in lines])


def test_a_delay_of_the_samplers_makes_up_for_the_videos(tmp_path):
    waves = {"shp": (10, 6), "shd": (20, 16)}
    assert response(tmp_path, waves=waves, ideal=1, video_delay_ns=30,
                    sample_delay_ns=30) == approx(1, abs=0.001)


@pytest.mark.parametrize("divider, read_noise_mv", [(4, 0.1), (16, 0.4)])
def test_slow_scan(tmp_path, divider, read_noise_mv):
    head = Head(tmp_path, ICX076, speckle(ICX076) / 4, divider,
                ideal=1).start()
    head.check_exact(head.expose(10))
    assert noise_mv(tmp_path, divider=divider,
                    read_noise_mv=read_noise_mv) == approx(
        math.hypot(read_noise_mv / math.sqrt(divider), 0.06), rel=0.04)


@pytest.mark.parametrize("clamp_pixels, offset", [(256, 20), (1024, 2)])
def test_the_clamp_loop_runs_holds_and_stops(tmp_path, clamp_pixels, offset):
    def black(*settle):
        head.settle_clamp(*settle)
        return head.line()

    head = Head(tmp_path, ICX076, clamp_pixels=clamp_pixels, feedthrough_mv=0,
                afe_offset_mv=offset).start()
    lines = [black(0), black(300), black(0), black()]
    for holds in 1, 0:
        head.set(clamp_off_holds=holds)
        head.write(0, 8)
        lines.append(black())
    left = offset * (1 - 1 / clamp_pixels) ** 300
    assert head.picture(lines).mean(1) == approx(
        [offset, left, left, 0, 0, offset], abs=0.06)


@pytest.mark.parametrize("reach", [100, 400])
def test_the_clamp_loop_learns_whatever_it_is_shown(tmp_path, reach):
    head = Head(tmp_path, ICX076, 0.5, clamp_range_mv=reach, smear=0,
                feedthrough_mv=0, afe_offset_mv=0).start()
    head.sub()
    head.rest(ICX076.default_seconds)
    last = head.read(40, range(40, 340))[-1:]
    assert head.picture(last).mean() == approx(
        max(0, head.expected().mean() - reach), abs=1)


@pytest.mark.parametrize("feedthrough_mv", [100, 500])
def test_feedthrough_is_an_offset(tmp_path, feedthrough_mv):
    head = Head(tmp_path, ICX076, feedthrough_mv=feedthrough_mv,
                afe_offset_mv=0).start()
    left = feedthrough_mv * math.exp(-20 * 6 / 32)
    assert head.picture([head.line()]).mean() == approx(left, abs=0.1)


def test_hot_pixels_stay_where_they_are(tmp_path):
    def dark(seed):
        head = Head(tmp_path, ICX076, hot_pixels=50, seed=seed).start()
        head.settle_clamp()
        head.sub()
        head.rest(1)
        head.sweep()
        return numpy.argwhere(head.picture(head.read()) > 12).tolist()

    assert len(dark(1)) == 50 and dark(1) == dark(2)


def test_a_flat_field_shows_the_vignetting(tmp_path):
    head = Head(tmp_path, ICX076, speckle(ICX076), ideal=1,
                vignetting=0.3).start()
    head.set(flat_field=1)
    flat = head.picture(head.expose())
    assert flat[0, 0] / flat[123, 181] == approx(0.7, abs=0.005)
    assert flat.argmax() // 362 in range(110, 136)


@pytest.mark.parametrize("sensor, divider", [(ICX076, 2), (ICX429, 16),
                                             (ICX406, 2)])
def test_ad9826_gives_16_bits(tmp_path, sensor, divider):
    head = Head(tmp_path, sensor, speckle(sensor), divider, afe="ad9826",
                ideal=1).start()
    head.check_exact(head.expose(4))


def test_ad9826_gain_range_offset_and_noise(tmp_path):
    head = Head(tmp_path, ICX076, 0, 2, afe="ad9826", read_noise_mv=0,
                reset_noise_mv=0, feedthrough_mv=0, dark_signal=0,
                afe_offset_mv=100).start()
    head.wait(20e6)
    head.write(0, 0x0d8)
    head.write(5, 0x100 | 25)
    lines = {}
    for code in 0, 63:
        head.write(2, code)
        lines[code] = [head.line() for _ in range(20)]
    assert head.run() == ""
    for code, gain, noise in (0, 1, 3), (63, 6, 9):
        codes = head.codes(lines[code])
        assert codes.mean() == approx(70 * gain * 65536 / 4000, abs=1)
        assert codes.std() == approx(noise, rel=0.04)


@pytest.mark.parametrize("spoil", [
    lambda head: head.write(0, 0x0f8), lambda head: head.write(0, 0x05c),
    lambda head: head.write(1, 0x0a0), lambda head: head.set(afe_channel=1),
    lambda head: (head.pins(AMP_LOW), head.pins(low=AMP_LOW))],
    ids=["three channels", "powered down", "green", "wired to green",
         "input clamp"])
def test_ad9826_gives_nothing(tmp_path, spoil):
    head = Head(tmp_path, ICX076, 0, 2, afe="ad9826", ideal=1).start()
    head.wait(20e6)
    before = head.line()
    spoil(head)
    after = head.line()
    assert head.run() == ""
    assert head.codes([before]).all() and not head.codes([after]).any()


@pytest.mark.parametrize("settings, listens_from, value, complaint", [
    ({}, 4, 0x1a5, ""), ({"no_afe": 1}, 7, 0, ""),
    ({}, 16, 0x1a5, "both drive SDATA")])
def test_ad9826_reads_back(tmp_path, settings, listens_from, value, complaint):
    head = Head(tmp_path, ICX076, 0, 2, afe="ad9826", **settings).start()
    head.write(6, 0x1a5)
    reads = [head.send([1, 1, 1, 0] + [0] * 12, listens_from)[7:]
             for _ in range(2)]
    assert complaint in head.run() and bool(head.breaches) == bool(complaint)
    for places in reads:
        assert int("".join(map(str, head.output[places])), 2) == value


@pytest.mark.parametrize("divider, waves, complaint", [
    (1, {}, "a pixel lasts 70.5 ns"),
    (2, {"shp": (12, 13)}, "CDSCLK1 high lasts 4.4 ns"),
    (2, {"shp": (9, 14)}, "ADCCLK's edge to a CDSCLK's lasts 4.4 ns"),
    (2, {"shp": (2, 5)}, "ADCCLK low before CDSCLK1 falls"),
    (2, {"shd": (23, 30)}, "CDSCLK2's rise to ADCCLK's lasts 4.4 ns"),
    (2, {"shd": (27, 30)}, "CDSCLK2's rise to ADCCLK's lasts -13.2 ns"),
    (2, {"shd": (20, 21)}, "CDSCLK2 high lasts 4.4 ns"),
    (2, {"shd": (20, 2)}, "CDSCLK2's fall to ADCCLK's lasts 26.4 ns"),
    (2, {"shp": (31, 14)}, "CDSCLK2's fall to CDSCLK1's rise lasts 4.4 ns"),
    (2, {"shd": (16, 22), "dataclk": (26, 32)}, "ADCCLK high lasts 26.4 ns")])
def test_ad9826_timing(tmp_path, divider, waves, complaint):
    head = Head(tmp_path, ICX429, 0, divider, waves, "ad9826").start()
    assert complaint in head.run()


@pytest.mark.parametrize("waves, complaint", [
    ({"shp": (26, 10)}, ""),
    ({"shp": (28, 10)}, "the overlap of SHP and SHD lasts 4.4 ns"),
    ({"shd": (12, 26)}, "the overlap of SHP and SHD lasts 4.4 ns"),
    ({"shp": (14, 12)}, "SHP low lasts 4.4 ns"),
    ({"shd": (30, 28)}, "SHD low lasts 4.4 ns"),
    ({"dataclk": (0, 4)}, "DATACLK high lasts 8.8 ns"),
    ({"dataclk": (0, 28)}, "DATACLK low lasts 8.8 ns")])
def test_ad9945_timing(tmp_path, waves, complaint):
    head = Head(tmp_path, ICX429, waves=waves).start()
    assert complaint in head.run() and bool(head.breaches) == bool(complaint)


@pytest.mark.parametrize("resets", [False, True])
def test_ad9826s_clamp_needs_the_reset_level(tmp_path, resets):
    head = Head(tmp_path, ICX096, 0, 2, afe="ad9826", ideal=1)
    head.switch(*head.rail_order)
    head.write(0, 0x058)
    head.write(5, 50)
    head.wait(20e6, STANDING if resets else STILL)
    line = head.line()
    assert head.run() == ""
    assert head.codes([line]).any() == resets


@pytest.mark.parametrize("afe, divider", [("ad9945", 1), ("ad9826", 3)])
def test_leaps_and_the_starting_clock_change_no_sample(tmp_path, afe, divider):
    def expose(leap, first_clock):
        head = Head(tmp_path, ICX076, speckle(ICX076) / 40, divider, afe=afe,
                    first_clock=first_clock, celsius=50,
                    glow_mv_per_s=20).start()
        head.settle_clamp()
        leaps = [head.rest(0.1, leap, subs=True), head.rest(0.3, leap)]
        lines = head.read(20)
        assert head.run() == "" and head.output[leaps].all()
        return head.output[lines[0]:]

    played = expose(False, 0)
    assert len(set(played)) > 100
    assert (expose(True, 0) == played).all()
    assert (expose(True, 987654321) == played).all()


@pytest.mark.parametrize("action", [
    Head.shift, Head.line, lambda head: head.write(2, CLAMP_LEVEL),
    lambda head: head.set(light=2)], ids=["V", "H", "serial", "setting"])
def test_a_period_that_does_something_is_not_leapt(tmp_path, action):
    head = Head(tmp_path, ICX076).start()
    head.play(STANDING, 500)
    head.do("mark")
    began = head.clock
    action(head)
    head.play(STANDING, 500)
    leapt = head.ask("leap", head.clock - began, 10)
    assert head.run() == "" and not head.output[leapt]
