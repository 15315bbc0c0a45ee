# SPDX-License-Identifier: GPL-2.0
"""TIFF, colour FITS, JPEG and added keywords; and DNG in raw converters."""
import fitsio
import numpy as np
import pytest
import tifffile

from frames import write_ours
from judging import chart_error, patches, read_picture
from programs import built, develop, output
from synthetic import (BLACK, CHART, KINDS, TUNGSTEN, chart, expose, to_linear,
                       to_srgb)


def chart_dump(folder, kind, level=0.5):
    return [*expose(chart(), kind, TUNGSTEN[kind], level).save(folder),
            "-w", "{},{}".format(*TUNGSTEN[kind])]


@pytest.mark.parametrize("kind", KINDS)
def test_linear_colour_for_stackers(tmp_path, kind):
    dump = chart_dump(tmp_path, kind)
    tiff = tifffile.imread(develop(tmp_path / "a.tif", *dump))
    path = develop(tmp_path / "a.fits", *dump, "--rgb")
    planes, header = fitsio.read(path, header=True)

    assert "verification OK" in output("fitsverify", "-q", path)
    assert not {"BAYERPAT", "CCDTILE"} & set(header.keys())
    assert tiff.dtype == planes.dtype.newbyteorder("=") == np.uint16
    black = header["BLKLEVEL"]
    for rgb in tiff / 65535, (np.dstack(planes) - black) / (65535 - black):
        assert patches(rgb) == pytest.approx(to_linear(CHART) / 2, abs=0.004)


def test_colour_fits_keeps_the_noise_below_black(tmp_path):
    noise = np.random.default_rng(1).normal(BLACK, 30, (128, 128)).round()
    planes, header = fitsio.read(develop(
        tmp_path / "b.fits", write_ours(tmp_path / "a.fits", noise), "--rgb"),
        header=True)
    assert planes.min() > 0 and planes.std() > 30
    assert planes.mean((1, 2)) == pytest.approx(header["BLKLEVEL"], abs=6)


def test_frames_for_a_stack_share_one_white_balance(tmp_path):
    paths = [write_ours(tmp_path / f"{index}.fits",
                        expose(chart(), "cmyg", light, 0.5).samples)
             for index, light in enumerate([(0.75, 0.35), (0.6, 0.5)])]
    output(built("ccdcap"), "develop", *paths, "--rgb", "--as", "fit", "-o",
           tmp_path)
    first, second = (fitsio.read_header(path.with_suffix(".fit"))["CCDWHITR"]
                     for path in paths)
    assert first == second == pytest.approx(0.75, abs=0.02)


def test_jpeg_is_the_picture_of_the_png(tmp_path):
    dump = [*chart_dump(tmp_path, "cmyg"), "--pixel-aspect", "3/2"]
    png, jpeg = (read_picture(develop(tmp_path / name, *dump))
                 for name in ("a.png", "a.JPEG"))
    assert (tmp_path / "a.JPEG").read_bytes()[:2] == b"\xff\xd8"
    assert jpeg.shape == png.shape == (384, 384, 3)
    assert abs(jpeg - png).mean() < 1.5 / 255


def test_added_keywords(tmp_path):
    added = {"OBJECT=7331": "7331", "focallen = 530": 530, "EGAIN=2.5e-1": .25,
             "GUIDED=T": True, "SERIAL='007'": "007", "CCD-TEMP=-4,5": -4.5,
             "OBSERVER=O'Neil = me": "O'Neil = me", "INSTRUME=mine": "mine"}
    source = write_ours(tmp_path / "a.fits", np.ones((8, 8), "u2"),
                        OBJECT="old", IMAGETYP="Focus")
    path = develop(tmp_path / "b.fits", source, "--type", "flat",
                   *(f"--header={text}" for text in added),
                   "--header", "COMMENT=one", "--header", "COMMENT=two")
    header = fitsio.read_header(path)
    assert "verification OK" in output("fitsverify", "-q", path)
    assert [header[text.split("=")[0].strip()] for text in added] == list(
        added.values())
    assert header["IMAGETYP"] == "Flat Frame"
    assert b"COMMENT one" in path.read_bytes()
    assert b"COMMENT two" in path.read_bytes()


def darktable(dng, target):
    folder = dng.parent
    output("darktable-cli", dng, target, "--core", "--disable-opencl",
           "--configdir", folder, "--cachedir", folder, "--library",
           ":memory:", "--conf", "plugins/darkroom/workflow=none", "--conf",
           "plugins/darkroom/chromatic-adaptation=legacy")


def rawtherapee(dng, target):
    output("env", f"HOME={dng.parent}", "rawtherapee-cli", "-o", target, "-n",
           "-b8", "-q", "-c", dng)


@pytest.mark.slow
@pytest.mark.parametrize("converter", [darktable, rawtherapee])
@pytest.mark.parametrize("kind", [*KINDS, "mono"])
def test_raw_converters_get_the_colours(tmp_path, kind, converter):
    if kind == "mono":
        greys = to_linear(chart()[..., 1])
        words = [write_ours(tmp_path / "a.fits", BLACK + np.round(
            greys * 40000), CCDTILE="mono", CCDASPY=1, CCDASPX=1)]
    else:
        words = chart_dump(tmp_path, kind, 0.7)
    converter(develop(tmp_path / "a.dng", *words), tmp_path / "a.png")
    picture = read_picture(tmp_path / "a.png")

    if kind == "mono":
        found = to_linear(patches(picture))
        assert to_srgb(found * to_linear(CHART[20, 1]) / found[20, 1]
                       ) == pytest.approx(CHART[:, [1, 1, 1]], abs=0.02)
    else:
        error = chart_error(picture, match_exposure=True)
        print(f"\n{converter.__name__}, {kind}: {error:.2f}")
        assert error < 2
