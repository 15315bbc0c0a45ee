# SPDX-License-Identifier: GPL-2.0
"""The white balance under real lamps' spectra, and from a white region."""
import subprocess

import numpy as np
import pytest
from skimage.color import rgb2lab

from judging import patches, photograph, read_picture
from programs import built
from spectra import LAMPS, expose_under
from synthetic import BLACK, FULL_SCALE, KINDS, chart, with_shot_noise

# These have enough infrared to change the colours.
HOT = ("candle", "tungsten", "halogen", "sun", "overcast", "shade", "twilight")
INFRARED = "infrared-cut filter"


def attempt(folder, dump, *options):
    return subprocess.run(
        [built("ccdcap"), "develop", *dump.save(folder), "-o",
         folder / "a.png", *options], capture_output=True, text=True)


def developed(folder, dump, *options):
    """The picture, and what was said about it"""
    done = attempt(folder, dump, *options)
    assert not done.returncode, done.stderr
    return read_picture(folder / "a.png"), done.stderr


def chroma(colours):
    return np.hypot(*rgb2lab(colours).T[1:])


def cast(picture):
    """The CIELAB chroma of the chart's light greys; 5 is a faint tint."""
    return chroma(patches(picture)[19:22]).max()


@pytest.mark.parametrize("infrared", [False, True], ids=["cut", "infrared"])
@pytest.mark.parametrize("kind", KINDS)
def test_greys_are_grey_under_every_lamp(tmp_path, kind, infrared):
    for lamp in LAMPS:
        dump = expose_under(chart(192, 128), kind, lamp, infrared)
        picture, said = developed(tmp_path, with_shot_noise(dump, 20000))
        # Yellow outshines cyan there by more than a white balance can say.
        beyond = lamp == "sodium" and kind != "bayer"
        assert cast(picture) < (10 if beyond else 5), lamp
        blue, green, red = patches(picture)[12:15]
        assert red.argmax() == 0 and green[1] > green[0], lamp
        assert blue[2] > blue[0], lamp
        if lamp in HOT or not infrared:
            assert (INFRARED in said) == infrared, lamp


@pytest.mark.parametrize("kind", KINDS)
def test_photographs_keep_their_whites(tmp_path, kind):
    for name in "astronaut.png", "motorcycle_left.png":
        scene = photograph(name)[::2, ::2][:248, :256]
        pale = (chroma(scene).T < 5) & (scene.mean(2) > 0.5)
        for light in (("candle", False), ("warm LED", False),
                      ("fluorescent", False), ("shade", False),
                      ("sun", True), ("tungsten", True)):
            picture, _ = developed(tmp_path, expose_under(scene, kind, *light),
                                   "--quality", "fast")
            assert chroma(picture[pale].mean(0)) < 7, (name, light)


@pytest.mark.parametrize("kind", KINDS)
def test_a_coloured_wall_is_not_taken_for_a_rare_lamp(tmp_path, kind):
    for wall in (0.95, 0.7, 0.5), (0.7, 0.9, 0.6), (0.95, 0.65, 0.95):
        scene = np.tile(wall, (128, 192, 1))
        scene[40:88, 70:122] = 0.85
        picture, said = developed(tmp_path,
                                  expose_under(scene, kind, "halogen"))
        assert chroma(picture[56:72, 86:106].mean((0, 1))) < 2, wall
        assert INFRARED not in said


@pytest.mark.parametrize("kind", KINDS)
def test_yellow_is_not_taken_for_white_where_there_is_none(tmp_path, kind):
    dump = expose_under(chart()[64:192], kind, "halogen")
    picture, _ = developed(tmp_path, dump)
    assert chroma(picture[80:112, 208:240].mean((0, 1))) > 25


@pytest.mark.parametrize("kind", KINDS)
def test_a_vivid_card_keeps_its_colour(tmp_path, kind):
    for primary in range(3):
        scene = np.tile(0.1 + 0.8 * np.eye(3)[primary], (64, 64, 1))
        picture, _ = developed(tmp_path, expose_under(scene, kind, "halogen"))
        colour = picture.mean((0, 1))
        assert colour.argmax() == primary and chroma(colour) > 40


def test_a_sky_that_fills_uneven_wells_is_white_and_has_no_vote(tmp_path):
    scene = np.vstack([np.ones((128, 192, 3)), chart(192, 128) * 0.45])
    dump = expose_under(scene, "cmyg", "overcast", infrared=True, level=2)
    wells = np.interp(np.arange(192), (0, 20, 192), (1, 0.9, 0.88))
    dump.samples = dump.samples.clip(0, wells * FULL_SCALE).astype("<u2")
    picture, said = developed(tmp_path, dump)
    assert cast(picture[128:]) < 2 and picture[:120].min() > 0.98
    assert "is saturated" in said and INFRARED in said


def misleading(kind, lamp="halogen"):
    """A grey card, dim and off the middle, before a wall as blue as shade"""
    scene = np.tile((0.7, 0.8, 0.95), (128, 192, 1))
    scene[10:40, 20:60] = 0.5
    return expose_under(scene, kind, lamp)


@pytest.mark.parametrize("kind", KINDS)
def test_a_region_is_made_grey(tmp_path, kind):
    def card(*options):
        picture, _ = developed(tmp_path, dump, *options)
        return chroma(picture[16:34, 26:54].mean((0, 1)))

    dump = misleading(kind)
    assert card() > 10
    for region in "40x29+20+10", "21x7+33+15", "1x1+41+21":
        assert card("-w", region) < 1, region

    # Glints and hot pixels in it do no harm.
    clean, _ = developed(tmp_path, dump, "-w", "40x29+20+10", "-b", "1")
    dump.samples[12:38:8, 20:60:6] = FULL_SCALE
    picture, _ = developed(tmp_path, dump, "-w", "40x29+20+10", "-b", "1")
    assert picture[80, 100] == pytest.approx(clean[80, 100], abs=0.02)


def test_a_region_is_where_the_picture_shows_it(tmp_path):
    dump = misleading("bayer")
    for aspect, flip, left, top in (("1/1", "horizontal", 140, 15),
                                    ("2/1", "none", 30, 50),
                                    ("1/3", "both", 410, 95)):
        dump.aspect = aspect
        picture, _ = developed(tmp_path, dump, "--flip", flip, "-w",
                               f"16x16+{left}+{top}")
        assert chroma(picture[top + 8, left + 8]) < 1
        assert chroma(np.median(picture, (0, 1))) > 10


def test_a_region_that_tells_no_white_is_refused(tmp_path):
    dump = expose_under(np.vstack([chart(192, 128), np.tile(
        (0.9, 0, 0), (32, 192, 1))]), "bayer", "candle")
    dump.samples[:16, :16] = FULL_SCALE
    dump.samples[:16, 16:32] = BLACK
    for region, reason in (("16x16+0+0", "saturated"), ("16x16+16+0", "dark"),
                           ("16x16+16+136", "no white balance can undo"),
                           ("16x16+177+0", "which is 192x160"),
                           ("16x16+0+145", "which is 192x160"),
                           ("16x16", "a region such as"),
                           ("0x16+0+0", "a region such as")):
        done = attempt(tmp_path, dump, "-w", region)
        assert done.returncode and reason in done.stderr, region
    assert not (tmp_path / "a.png").exists()
