# SPDX-License-Identifier: GPL-2.0
"""The networks that develop stills, and the last row of field readout."""
import itertools
import os

import numpy as np
import pytest
import tifffile

from judging import PHOTOGRAPHS, photograph, psnr, read_picture
from picture_quality import LEVEL, matched, ours, rivals, star_rim, truth_of
from programs import built, develop, output
from synthetic import (BLACK, DAYLIGHT, KINDS, Dump, expose, to_linear,
                       to_srgb, with_shot_noise)

FAST = "--quality", "fast"


def detail():
    return photograph("motorcycle_left.png")[150:310, 280:481]


def frame_of(scene, kind, **options):
    return expose(scene, kind, DAYLIGHT[kind], LEVEL, **options)


@pytest.mark.parametrize("electrons", [0, 5000, 500])
@pytest.mark.parametrize("kind", KINDS)
def test_photographs_beat_the_fast_way_and_libraw(tmp_path, kind, electrons):
    leads = []
    for name in PHOTOGRAPHS:
        scene = photograph(name)[60:260, 120:380]
        dump, truth = frame_of(scene, kind), truth_of(scene, kind)
        if electrons:
            dump = with_shot_noise(dump, electrons / LEVEL)
        others = [to_linear(ours(tmp_path, dump, kind, *FAST)), *dict(
            rivals(tmp_path, dump, kind, rawtherapee=False)).values()]
        leads.append(psnr(ours(tmp_path, dump, kind), truth) - max(
            psnr(matched(other, truth), truth) for other in others))
    assert min(leads) > 0.5 and np.mean(leads) > 2.5, leads


@pytest.mark.parametrize("kind", KINDS)
def test_every_phase_of_the_tile_is_as_good(tmp_path, kind):
    scene = detail()
    scores = [psnr(ours(tmp_path, frame_of(scene, kind, phase=phase), kind),
                   truth_of(scene, kind))
              for phase in itertools.product(range(4), range(2))]
    assert np.ptp(scores) < 0.5, scores


@pytest.mark.parametrize("first", [0, 1])
def test_one_field_of_pair_sums_has_a_network_too(tmp_path, first):
    dump = frame_of(detail(), "sums")
    dump.samples = dump.samples[first::2].copy()
    dump.tile = dump.tile[first::2] * 2
    dump.field = "None"
    truth = truth_of(detail(), "sums")[first::2]
    assert psnr(ours(tmp_path, dump, "sums"), truth) > 3 + psnr(
        ours(tmp_path, dump, "sums", *FAST), truth)


def test_a_tile_without_a_network_is_interpolated_linearly(tmp_path):
    colour = np.array([0.7, 0.4, 0.3])
    dump = frame_of(np.tile(colour, (16, 32, 1)), "cmyg")
    dump.samples[3::4] = dump.samples[1::4]
    dump.tile[3] = dump.tile[1]
    assert np.abs(ours(tmp_path, dump, "cmyg") - colour).max() < 2 / 255


def test_rows_of_unexpected_sensitivity_cost_no_detail(tmp_path):
    """Real Cy and Ye filters pass more or less than the matrix says."""
    # Vivid colours would leave the gamut, which no matrix undoes.
    scene = photograph("astronaut.png")[60:260, 120:380]
    scene = 0.1 + 0.4 * scene + 0.3 * scene.mean(2, keepdims=True)
    dump = frame_of(scene, "cmyg")
    even = psnr(ours(tmp_path, dump, "cmyg"), scene)
    dump.samples[::2] = BLACK + (dump.samples[::2] - BLACK) * 0.7
    uneven = matched(to_linear(ours(tmp_path, dump, "cmyg")), scene)
    assert psnr(uneven, scene) > even - 0.3


@pytest.mark.parametrize("kind", KINDS)
def test_stars_have_no_coloured_rims(tmp_path, kind):
    # Pair sums have each chroma in only two rows of four.
    most = 0.07 if kind == "sums" else 0.03
    assert star_rim(tmp_path, kind, 3) < most
    assert star_rim(tmp_path, kind, 2) < most + 0.07


@pytest.mark.parametrize("options", [(), ("--sky",)], ids=["best", "sky"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_number_of_cores_changes_nothing(tmp_path, kind, options):
    """It decides where one band of rows ends and the next begins."""
    scene = photograph("coffee.png")[:397, :100]
    words = [*frame_of(scene, kind, phase=(1, 1)).save(tmp_path), *options]
    output("taskset", "-c", min(os.sched_getaffinity(0)), built("ccdcap"),
           "develop", *words, "-o", tmp_path / "one.png")
    assert np.array_equal(read_picture(tmp_path / "one.png"),
                          read_picture(develop(tmp_path / "all.png", *words)))


def test_a_tiff_gets_the_best_only_when_asked(tmp_path):
    words = [*frame_of(detail(), "cmyg").save(tmp_path), "-b", 1 / LEVEL, "-w",
             "{},{}".format(*DAYLIGHT["cmyg"])]
    usual, best = (psnr(to_srgb(tifffile.imread(develop(
        tmp_path / "a.tif", *words, *options)) / 65535), detail())
        for options in ((), ("--quality", "best")))
    assert best > usual + 3


def grey_field_readout(mono):
    """The sensor's last row was added to a masked one."""
    scene = np.full((41, 64, 3), 0.6)
    scene[-1] = 0
    dump = frame_of(scene, "sums")
    if mono:
        light = to_linear(scene[..., 0])
        dump = Dump((BLACK + 30000 * (light + np.roll(light, -1, 0))
                     ).astype("<u2"), "Y16 ", [[0, 0]] * 4)
    dump.samples = dump.samples[:-1].copy()
    return dump


@pytest.mark.parametrize("name, options", [
    ("a.png", ()), ("a.png", FAST), ("a.png", ("--flip", "vertical")),
    ("a.tif", ())])
@pytest.mark.parametrize("mono", [False, True])
def test_the_last_row_of_field_readout_is_not_dark(tmp_path, mono, name,
                                                   options):
    dump = grey_field_readout(mono)
    assert dump.samples[-1].mean() - BLACK < 0.6 * (
        dump.samples[0].mean() - BLACK)
    words = dump.save(tmp_path)
    with open(words[-1], "a") as description:
        print("readout_mode 0x00982500 (menu) : min=0 max=1 default=0 value=0",
              "(Field)", file=description)
    path = develop(tmp_path / name, *words, *options)
    picture = (read_picture(path) if name == "a.png" else
               tifffile.imread(path) / 65535)
    assert np.ptp(picture, (0, 1)).max() < 1.5 / 255


def test_a_crop_keeps_its_last_row_and_a_raw_file_its_samples(tmp_path):
    scene = np.tile(np.linspace(0.9, 0.5, 24)[:, None, None], (1, 32, 3))
    picture = ours(tmp_path, frame_of(scene, "sums"), "sums")
    assert picture[-1].mean() < picture[-2].mean() - 1 / 255

    dump = grey_field_readout(False)
    raw = develop(tmp_path / "a.dng", *dump.save(tmp_path))
    assert np.array_equal(tifffile.imread(raw, key=1), dump.samples)
