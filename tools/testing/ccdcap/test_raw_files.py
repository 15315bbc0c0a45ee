# SPDX-License-Identifier: GPL-2.0
"""DNG and FITS files, as other programs read them."""
import fitsio
import numpy as np
import pytest
import tifffile

from frames import TILES
from judging import chart_error, libraw
from programs import HERE, develop, output
from synthetic import BLACK, FULL_SCALE, KINDS, TUNGSTEN, chart, expose


@pytest.mark.parametrize("phase", [(0, 0), (1, 1), (2, 0), (3, 1)])
@pytest.mark.parametrize("kind, words", [*((kind, []) for kind in KINDS),
                                         ("cmyg", ["--mosaic"])])
def test_libraw_gets_the_colours(tmp_path, kind, words, phase):
    dump = expose(chart(), kind, TUNGSTEN[kind], 0.8, phase)
    dng = develop(tmp_path / "a.dng", *dump.save(tmp_path), *words)
    with tifffile.TiffFile(dng) as file:
        assert (file.pages[0].ndim == 2) == (kind == "bayer" or bool(words))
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


@pytest.mark.parametrize("name", ["bayer.dng", "cmyg.dng", "sums.dng",
                                  "sums.fits"])
def test_files_of_release_0_1_0(tmp_path, name):
    """That release made them from dumps of these samples."""
    path = develop(tmp_path / "a.fits", HERE / "released" / name)
    samples, header = fitsio.read(path, header=True)
    assert np.array_equal(samples.flat, np.arange(128) * 7919 % 4096 * 16)
    expected = dict(
        INSTRUME="ICX429AKL", BLKLEVEL=BLACK, CCDBITS=16, CCDADC=12,
        CCDTILE=TILES[name.split(".")[0]], CCDFIELD="interlaced-tb",
        CCDASPY=83, CCDASPX=86, CCDWHITR=0.7, CCDWHITB=0.4, XORGSUBF=0)
    assert {key: header[key] for key in expected} == expected


@pytest.mark.parametrize("height", [64, 63])
@pytest.mark.parametrize("first, field, words, order", [
    (0, "Sequential Top-Bottom", [], "tb"),
    (1, "Sequential Bottom-Top", [], "bt"),
    (0, "None", ["--field", "seq-tb"], "tb")])
def test_stacked_fields_are_woven(tmp_path, first, field, words, order,
                                  height):
    dump = expose(chart(96, height), "cmyg", TUNGSTEN["cmyg"])
    woven = dump.samples
    dump.samples = np.vstack([woven[first::2], woven[1 - first::2]])
    dump.field = field
    samples, header = fitsio.read(develop(
        tmp_path / "a.fits", *dump.save(tmp_path), *words), header=True)
    assert np.array_equal(samples, woven)
    assert (header["CCDFIELD"], header["CCDTILE"]) == (f"interlaced-{order}",
                                                       TILES["cmyg"])


def test_binned_dump_takes_its_aspect_from_the_crop(tmp_path):
    dump = expose(chart(96, 16), "cmyg", TUNGSTEN["cmyg"])
    dump.aspect = "83/86"
    words = dump.save(tmp_path)
    (tmp_path / "frame.txt").write_text(
        dump.description().replace("Height 16", "Height 64"))
    header = fitsio.read_header(develop(tmp_path / "a.fits", *words))
    assert (header["CCDASPY"], header["CCDASPX"]) == (166, 43)
