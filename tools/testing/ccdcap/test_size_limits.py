# SPDX-License-Identifier: GPL-2.0
"""The stated limits hold in every format, and a header is judged first."""
import gzip
import resource
import subprocess

import fitsio
import numpy as np
import pytest
import tifffile
from PIL import Image

from frames import BLOCK, unit, write
from programs import built, develop, output

SIDE, PIXELS = 16384, 64 << 20


def within(megabytes, *words):
    size = megabytes << 20
    return subprocess.run(
        [built("ccdcap"), "develop", *words], text=True, capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA,
                                              (size, size)))


def header(first, **keywords):
    return unit(first, np.array(0, "u1"), keywords)


def check_written(source, name, shape, *words):
    path = develop(source.with_name(name), source, *words)
    if path.suffix in (".png", ".jpg"):
        assert Image.open(path).size == shape[::-1]
    elif path.suffix == ".tif":
        assert tifffile.memmap(path)[-1, -1].min() > 0
    else:
        with fitsio.FITS(develop(path.with_name("back.fit"), path)) as file:
            assert tuple(file[0].get_dims()[-2:]) == shape
    path.unlink()


OUTPUTS = [("o.png",), ("o.jpg",), ("o.tif",), ("o.dng",), ("o.fits",),
           ("o.dng", "--rgb"), ("o.fits", "--rgb")]


@pytest.mark.parametrize("shape", [
    (4, SIDE), (SIDE, 4),
    pytest.param((PIXELS // SIDE, SIDE), marks=pytest.mark.slow)])
def test_largest_frames(tmp_path, shape):
    source = write(tmp_path / "a.fits", np.full(shape, 9, "u1"))
    for name, *words in OUTPUTS:
        check_written(source, name, shape, *words)


def test_tiff_larger_than_any_raw_frame(tmp_path):
    """Three colours of 23 Mpixels take more bytes than the largest mosaic."""
    check_written(write(tmp_path / "a.fits", np.full((4096, 5500), 9, "u1")),
                  "o.tif", (4096, 5500))


@pytest.mark.slow
def test_largest_frame_as_three_planes_of_floats(tmp_path):
    path = tmp_path / "a.fits"
    with path.open("wb") as file:
        file.write(header("SIMPLE  = T", BITPIX=-32, NAXIS=3, NAXIS1=SIDE,
                          NAXIS2=PIXELS // SIDE, NAXIS3=3))
        file.truncate(BLOCK + 12 * PIXELS)
    check_written(path, "o.png", (PIXELS // SIDE, SIDE))


@pytest.mark.parametrize("keywords, reason", [
    (dict(NAXIS=2, NAXIS1=SIDE + 1, NAXIS2=SIDE), "not a possible frame size"),
    (dict(NAXIS=3, NAXIS1=1024, NAXIS2=1024, NAXIS3=500), "a cube"),
    (dict(NAXIS=1, NAXIS1=1 << 30), "within the limit of 576 MiB")])
def test_gzip_is_judged_by_its_header(tmp_path, keywords, reason):
    path = tmp_path / "a.fits.gz"
    path.write_bytes(gzip.compress(header("SIMPLE  = T", **keywords))
                     + 1024 * gzip.compress(bytes(1 << 20)))
    assert reason in within(16, path, "-o", tmp_path / "a.png").stderr


@pytest.mark.parametrize("changes, reason", [
    (dict(ZNAXIS2=SIDE + 1), "not a possible frame size"),
    (dict(ZNAXIS=3, ZNAXIS3=500), "a cube"),
    (dict(ZTILE1=1 << 20, ZTILE2=1 << 20), "damaged"),
    (dict(PCOUNT=1 << 30), "damaged")])
def test_tiles_are_judged_by_their_header(tmp_path, changes, reason):
    path = tmp_path / "a.fits.fz"
    path.write_bytes(header("SIMPLE  = T") + header("XTENSION= 'BINTABLE'", **{
        **dict(NAXIS=2, NAXIS1=8, NAXIS2=64, ZIMAGE="= T", ZBITPIX=16,
               ZNAXIS=2, ZNAXIS1=64, ZNAXIS2=64), **changes}))
    assert reason in within(16, path, "-o", tmp_path / "a.png").stderr


@pytest.mark.parametrize("kind, packer", [("u2", "true"), ("i4", "true"),
                                          ("u2", "gzip"), ("u2", "fpack")])
def test_whole_numbers_need_only_their_samples(tmp_path, kind, packer):
    """Reading and writing 16 MB of them, in 24 MB"""
    output(packer, write(tmp_path / "a.fits", np.full((2048, 4096), 9, kind)))
    done = within(24, max(tmp_path.iterdir()), "-qo", tmp_path / "b.fits")
    assert not done.returncode, done.stderr
    assert np.all(fitsio.read(tmp_path / "b.fits") == 9)
