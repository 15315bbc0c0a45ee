"""Planets, stars and highlights: automatic brightness, clipping and --sky."""
import subprocess

import numpy as np
import pytest
import tifffile

from judging import PHOTOGRAPHS, belt_contrast, photograph, psnr, read_picture
from programs import built, develop
from synthetic import (BLACK, FULL_SCALE, KINDS, TUNGSTEN, chart, expose,
                       planet, to_linear, to_srgb)

STARS = np.array([(1, 0.6, 0.35), (1, 1, 1), (0.55, 0.7, 1)] * 4)
# Each falls differently between the photosites.
PLACES = [(30.3 + 40.37 * (i // 4), 30 + 40.61 * (i % 4)) for i in range(12)]
# Field readout has each chroma in only two rows of four, which a star outruns.
STAR_ERROR = {"bayer": 0.05, "cmyg": 0.05, "sums": 0.1}
GLOW = np.array([0.03, 0.02, 0.01])


def with_noise(dump, sigma):
    noise = np.random.default_rng(4).normal(0, sigma, dump.samples.shape)
    dump.samples = (dump.samples + noise).clip(0, FULL_SCALE).astype("<u2")
    return dump


def developed(folder, dump, *options):
    """The picture, and what was said about it"""
    done = subprocess.run(
        [built("ccdcap"), "develop", *dump.save(folder), "-o",
         folder / "a.png", *options], capture_output=True, text=True,
        check=True)
    return read_picture(folder / "a.png"), done.stderr


def white(kind):
    return "-w", "{},{}".format(*TUNGSTEN[kind])


@pytest.mark.parametrize("radius", [10, 25, 40])
@pytest.mark.parametrize("kind", KINDS)
def test_planet_keeps_its_belts(tmp_path, kind, radius):
    scene = planet(752, 582, radius)
    dump = with_noise(expose(scene, kind, TUNGSTEN[kind], 0.25), 40)
    dump.samples[50:500:37, 100] = FULL_SCALE
    picture, said = developed(tmp_path, dump)
    assert belt_contrast(picture) > 0.5 * belt_contrast(scene)
    assert picture[291, 370:382].mean() > 0.8 and not said


def test_a_lamp_does_not_darken_its_room(tmp_path):
    dump = expose(chart(), "cmyg", TUNGSTEN["cmyg"], 0.07)
    without, _ = developed(tmp_path, dump)
    dump.samples[20:36, 20:36] = FULL_SCALE
    assert developed(tmp_path, dump)[0][64:] == pytest.approx(without[64:],
                                                              abs=0.02)


def test_metering_sees_the_last_rows_of_a_strip(tmp_path):
    # An even background would leave the bright rows to the spot metering.
    scene = np.tile(np.linspace(0.2, 0.6, 64)[:, None], (8, 1, 3))
    scene[4:] = 0.8
    dump = expose(scene, "bayer", TUNGSTEN["bayer"], 0.5)
    assert developed(tmp_path, dump)[0][7] == pytest.approx(0.95, abs=0.03)


def test_clipping_is_reported(tmp_path):
    dump = expose(planet(752, 582, 25), "cmyg", TUNGSTEN["cmyg"], 0.25)
    assert "clips to white" in developed(tmp_path, dump, "-b", "16")[1]
    assert not developed(tmp_path, dump, "-b", "16", "-q")[1]

    # Photosites fill up before the converter does, or the other way round.
    for well in BLACK + 4000, FULL_SCALE:
        dump = expose(planet(752, 582, 25), "cmyg", TUNGSTEN["cmyg"], 9)
        dump.samples = dump.samples.clip(0, well)
        picture, said = developed(tmp_path, dump)
        share = float(said.split(": ")[1].split("%")[0])
        assert "saturated" in said
        assert share == pytest.approx(100 * (dump.samples == well).mean(), 0.1)
        assert picture[286:296, 371:381].min() == 1


def star_field(kind, nebula=0.0):
    y, x = np.mgrid[:150, :200]
    light = GLOW + np.zeros((150, 200, 3))
    light[130:146, 20:80] += nebula
    for (row, column), colour in zip(PLACES, STARS):
        light += (np.exp(-((y - row) ** 2 + (x - column) ** 2) / 3.2)
                  [..., None] * 0.5 * colour)
    return expose(to_srgb(light), kind, TUNGSTEN[kind])


def star_colours(linear):
    above = linear - np.median(linear, (0, 1))
    sums = np.array([above[round(y) - 9:round(y) + 10,
                           round(x) - 9:round(x) + 10].sum((0, 1))
                     for y, x in PLACES])
    return sums / sums.max(1, keepdims=True)


@pytest.mark.parametrize("kind", KINDS)
def test_stars_keep_their_colours_for_a_stacker(tmp_path, kind):
    tiff = develop(tmp_path / "a.tif", *star_field(kind).save(tmp_path),
                   *white(kind))
    assert star_colours(tifffile.imread(tiff) * 1.0) == pytest.approx(
        STARS, abs=STAR_ERROR[kind])


@pytest.mark.parametrize("kind", KINDS)
def test_sky_becomes_dark_grey_and_shows_what_is_faint(tmp_path, kind):
    dump = with_noise(star_field(kind, nebula=0.003), 8)
    plain, _ = developed(tmp_path, dump, *white(kind), "-b", "1")
    picture, _ = developed(tmp_path, dump, *white(kind), "--sky")

    def nebula(of):
        return of[134:142, 30:70].mean() - of[134:142, 120:160].mean()

    assert np.median(picture, (0, 1)) == pytest.approx([0.11] * 3, abs=0.01)
    assert (picture == 0).mean() < 0.02
    assert nebula(picture) > 4 * nebula(plain) > 0
    red, _, blue = star_colours(to_linear(picture)).T
    assert (red - blue)[0::3].min() > 0.3 and (blue - red)[2::3].min() > 0.2
    assert np.abs(red - blue)[1::3].max() < 2 * STAR_ERROR[kind]


@pytest.mark.parametrize("kind", KINDS)
def test_a_colour_dng_agrees_with_the_png(tmp_path, kind):
    dump = expose(photograph(PHOTOGRAPHS[1])[:200, :301], kind, TUNGSTEN[kind],
                  phase=(1, 1))
    png, _ = developed(tmp_path, dump, *white(kind), "-b", "1")
    dng = develop(tmp_path / "a.dng", *dump.save(tmp_path), *white(kind),
                  "--rgb")
    assert psnr(png, to_srgb(tifffile.imread(dng, key=0) / 65535)) > 50
