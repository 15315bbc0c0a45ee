# SPDX-License-Identifier: GPL-2.0
"""--flip mirrors pictures, and raw files remember it beside their samples."""
import subprocess

import fitsio
import numpy as np
import pytest
import tifffile

from judging import libraw, photograph, read_picture
from programs import built, develop
from synthetic import TUNGSTEN, expose

AXES = {"horizontal": 1, "vertical": 0, "both": (0, 1)}
READERS = {"png": read_picture, "tif": tifffile.imread,
           "fits": lambda path: np.moveaxis(fitsio.read(path), 0, 2)}


def frame(folder, kind, height=61, width=83):
    scene = photograph("astronaut.png")[::4, ::4][:height, :width]
    return expose(scene, kind, TUNGSTEN[kind], 0.5).save(folder)


@pytest.mark.parametrize("extension, options", [
    ("png", []), ("png", ["--quality", "fast"]), ("png", ["--sky"]),
    ("tif", []), ("fits", ["--rgb"])])
@pytest.mark.parametrize("kind, size", [("bayer", (61, 83)),
                                        ("sums", (60, 82))])
def test_pictures_are_mirrored(tmp_path, kind, size, extension, options):
    def picture(*flip):
        return READERS[extension](develop(
            tmp_path / f"{flip and flip[1]}.{extension}",
            *frame(tmp_path, kind, *size), *options, *flip))

    plain = picture()
    for direction, axes in AXES.items():
        assert np.array_equal(picture("--flip", direction),
                              np.flip(plain, axes))


@pytest.mark.parametrize("kind", ["bayer", "sums"])
def test_libraw_mirrors_a_dng(tmp_path, kind):
    source = frame(tmp_path, kind)
    plain = libraw(develop(tmp_path / "a.dng", *source))
    for direction, axes in AXES.items():
        dng = develop(tmp_path / f"{direction}.dng", *source, "--flip",
                      direction)
        assert np.array_equal(libraw(dng), np.flip(plain, axes))


@pytest.mark.parametrize("extension", ["dng", "fits"])
def test_raw_files_keep_their_samples_and_remember(tmp_path, extension):
    def picture(*words):
        return read_picture(develop(tmp_path / "a.png", *words, "-w", "1,1"))

    source, raw = frame(tmp_path, "cmyg"), tmp_path / f"flipped.{extension}"
    said = subprocess.run(
        [built("ccdcap"), "develop", *source, "--flip", "vertical", "-o", raw],
        capture_output=True, text=True, check=True).stderr
    assert ("keeps its samples" in said) == (extension == "fits")
    assert np.array_equal(fitsio.read(develop(tmp_path / "a.fits", raw)),
                          fitsio.read(develop(tmp_path / "b.fits", *source)))

    plain = picture(*source)
    assert np.array_equal(picture(raw), plain[::-1])
    assert np.array_equal(picture(raw, "--flip", "none"), plain)
    assert np.array_equal(picture(raw, "--flip", "horizontal"), plain[:, ::-1])


def test_a_colour_fits_is_not_mirrored_twice(tmp_path):
    source = frame(tmp_path, "bayer")
    plain, flipped = (read_picture(develop(tmp_path / "a.png", develop(
        tmp_path / f"{flip}.fits", *source, "--rgb", "--flip", flip), "-b", 2))
        for flip in ("none", "both"))
    assert np.array_equal(flipped, plain[::-1, ::-1])
