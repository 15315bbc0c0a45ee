# SPDX-License-Identifier: GPL-2.0
"""DNG and FITS files, as other programs read them."""
import fitsio
import numpy as np
import pytest
import tifffile

from judging import chart_error, libraw
from programs import develop, output
from synthetic import BLACK, FULL_SCALE, KINDS, TUNGSTEN, chart, expose


@pytest.mark.parametrize("phase", [(0, 0), (1, 1), (2, 0), (3, 1)])
@pytest.mark.parametrize("kind", KINDS)
def test_libraw_gets_the_colours(tmp_path, kind, phase):
    dump = expose(chart(), kind, TUNGSTEN[kind], 0.8, phase)
    dng = develop(tmp_path / "a.dng", *dump.save(tmp_path))
    assert chart_error(libraw(dng), match_exposure=True) < 1


@pytest.mark.parametrize("kind", [*KINDS, "mono"])
def test_samples_and_description_survive_both_formats(tmp_path, kind):
    dump = expose(chart(101, 67), kind.replace("mono", "bayer"), (1, 1))
    dump.samples = np.random.default_rng(1).integers(
        0, 1 << 16, dump.samples.shape, "<u2")
    dump.samples[0, :2] = 0, 65535
    dump.aspect = "83/86"
    if kind == "mono":
        dump.tile = [[0, 0]] * 4

    first = develop(tmp_path / "a.fits", *dump.save(tmp_path), "-w", ".7,.4")
    dng = develop(tmp_path / "b.dng", first)
    last = develop(tmp_path / "c.fits", dng)

    assert "verification OK" in output("fitsverify", "-q", first)
    assert np.array_equal(fitsio.read(first), dump.samples)
    assert np.array_equal(tifffile.imread(dng, key=-1), dump.samples)
    assert last.read_bytes() == first.read_bytes()
    assert libraw(dng).shape[0] == 67


def test_fits_keywords_are_frozen(tmp_path):
    dump = expose(chart(), "bayer", TUNGSTEN["bayer"], phase=(1, 0))
    path = develop(tmp_path / "a.fits", *dump.save(tmp_path))
    header = fitsio.read_header(path)
    expected = dict(
        CCDCAPV=1, INSTRUME="ICX429AKL", BLKLEVEL=BLACK, CCDBITS=16,
        CCDTILE="GBRG", BAYERPAT="GBRG", ROWORDER="TOP-DOWN",
        CCDFIELD="interlaced-tb", CCDASPY=1, CCDASPX=1, CCDDARK=0)
    assert {key: header[key] for key in expected} == expected
    assert "EXPTIME" not in header


def test_dark_frame_removes_hot_pixels_and_keeps_highlights(tmp_path):
    light = expose(chart(), "cmyg", TUNGSTEN["cmyg"], 0.5)
    dark = expose(chart() * 0, "cmyg", TUNGSTEN["cmyg"])
    clean = light.samples.copy()
    hot = np.random.default_rng(2).integers(0, 9000, clean.shape, "<u2")
    light.samples += hot
    dark.samples += hot
    light.samples[5, 5] = clean[5, 5] = FULL_SCALE

    dng = develop(tmp_path / "dark.dng", *dark.save(tmp_path, "dark"))
    result = develop(tmp_path / "a.fits", *light.save(tmp_path), "--dark", dng)
    assert np.array_equal(fitsio.read(result), clean)
    assert fitsio.read_header(result)["CCDDARK"] == 1
