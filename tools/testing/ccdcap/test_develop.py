# SPDX-License-Identifier: GPL-2.0
"""Colour, sharpness and geometry of pictures from synthetic frames."""
import itertools
import zlib

import numpy as np
import pytest

from judging import (PHOTOGRAPHS, chart_error, libraw, photograph, psnr,
                     read_picture)
from programs import built, develop, output
from synthetic import (BLACK, DAYLIGHT, FULL_SCALE, KINDS, TUNGSTEN, Dump,
                       chart, expose, to_linear, to_srgb)

MONO = [[0, 0]] * 4
FAST = "--quality", "fast"
each_quality = pytest.mark.parametrize("quality", [(), FAST],
                                       ids=["best", "fast"])


def picture_of(dump, folder, *options):
    return read_picture(develop(folder / "out.png", *dump.save(folder),
                                *options))


def exactly(kind):
    return "-w", "{},{}".format(*TUNGSTEN[kind]), "-b", "1"


@pytest.mark.parametrize("flavour, emulator, kernels", [
    ("sanitized", [], ("avx2", "neon")),
    ("arm64", ["qemu-aarch64"], ("neon",)),
    ("armhf", ["qemu-arm"], ("neon",))], ids=["host", "arm64", "armhf"])
def test_vector_kernels_equal_the_plain_ones(flavour, emulator, kernels):
    used = output(*emulator, built("check-kernels", flavour)).strip()
    assert used in kernels


@pytest.mark.parametrize("light", [TUNGSTEN, DAYLIGHT],
                         ids=["tungsten", "daylight"])
@pytest.mark.parametrize("kind", KINDS)
def test_chart_is_right_with_no_options_at_every_crop(tmp_path, kind, light):
    for phase in itertools.product(range(4), range(2)):
        dump = expose(chart(), kind, light[kind], 0.4, phase)
        assert chart_error(picture_of(dump, tmp_path)) < 1, phase


@pytest.mark.parametrize("name", PHOTOGRAPHS)
@pytest.mark.parametrize("kind", ["bayer", "cmyg"])
def test_the_fast_development_beats_libraw_bilinear(tmp_path, kind, name):
    original = photograph(name)
    dump = expose(original, kind, TUNGSTEN[kind])
    dng = develop(tmp_path / "a.dng", *dump.save(tmp_path), *exactly(kind),
                  "--mosaic")
    ours = read_picture(develop(tmp_path / "a.png", dng, "-b", "1", *FAST))
    assert psnr(ours, original) > psnr(libraw(dng), original) + 2


@pytest.mark.parametrize("kind", KINDS)
@each_quality
def test_flat_colour_has_no_pattern_up_to_the_edges(tmp_path, kind, quality):
    colour = np.array([0.7, 0.4, 0.3])
    dump = expose(np.tile(colour, (37, 71, 1)), kind, TUNGSTEN[kind])
    picture = picture_of(dump, tmp_path, *exactly(kind), *quality)
    assert np.abs(picture - colour).max() < 2 / 255


@pytest.mark.parametrize("kind", KINDS)
@each_quality
def test_a_grey_edge_gets_no_colour_fringe(tmp_path, kind, quality):
    scene = np.full((32, 64, 3), 0.3)
    scene[:, 31:] = 0.9
    picture = picture_of(expose(scene, kind, TUNGSTEN[kind]), tmp_path,
                         *exactly(kind), *quality)
    assert np.abs(picture - scene).max() < (4 if quality == FAST else 6) / 255


@each_quality
def test_fields_of_pair_sums_do_not_mix(tmp_path, quality):
    colours = np.array([[0.8, 0.3, 0.2], [0.2, 0.4, 0.7]])
    dump, other = (expose(np.tile(colour, (32, 64, 1)), "sums",
                          TUNGSTEN["sums"]) for colour in colours)
    dump.samples[1::2] = other.samples[1::2]
    picture = picture_of(dump, tmp_path, *exactly("sums"), *quality)
    for field in range(2):
        assert np.abs(picture[field::2] - colours[field]).max() < 3 / 255


@pytest.mark.parametrize("field", ["top", "bottom"])
def test_single_field(tmp_path, field):
    dump = expose(chart(), "sums", TUNGSTEN["sums"], phase=(1, 0))
    dump.samples = dump.samples[field == "bottom"::2].copy()
    dump.field = "Alternating"
    picture = picture_of(dump, tmp_path, "--field", field)
    assert picture.shape == chart().shape
    assert chart_error(picture) < 1


@pytest.mark.parametrize("kind", KINDS)
@each_quality
def test_saturated_photosites_come_out_white(tmp_path, kind, quality):
    dump = expose(chart(), kind, TUNGSTEN[kind], 0.35)
    dump.samples[:16, :32] = BLACK + 0.36 * (FULL_SCALE - BLACK)
    picture = picture_of(dump, tmp_path, *quality)
    assert picture[2:8, 2:24].min() >= (1 if quality == FAST else 252 / 255)


@pytest.mark.parametrize("aspect, shape", [
    ("8/1", (2048, 384)), ("445/810", (256, 699))])
def test_pixels_become_square(tmp_path, aspect, shape):
    dump = expose(chart(), "bayer", TUNGSTEN["bayer"])
    dump.aspect = aspect
    picture = picture_of(dump, tmp_path)
    assert picture.shape[:2] == shape
    assert chart_error(picture) < 1


def test_mono_follows_the_srgb_curve(tmp_path):
    linear = np.tile(np.linspace(0, 1, 500), (3, 1))
    samples = BLACK + linear * (FULL_SCALE - BLACK)
    picture = picture_of(Dump(samples.astype("<u2"), "Y16 ", MONO), tmp_path,
                         "-b", "1")
    assert np.abs(picture - to_srgb(linear)[..., None]).max() < 1.6 / 255


def test_black_comes_from_the_optical_black(tmp_path):
    dump = expose(chart(), "cmyg", TUNGSTEN["cmyg"], 0.3)
    dump.samples[:, -12:] = BLACK
    dump.samples += 1500
    dump.left += 12
    assert chart_error(picture_of(dump, tmp_path)) < 1


@pytest.mark.parametrize("fourcc, shift, kind", [
    ("RG16", 0, "<u2"), ("RG12", 4, "<u2"), ("RGGB", 8, "u1")])
def test_plain_flags_describe_padded_frames(tmp_path, fourcc, shift, kind):
    samples = expose(chart(), "bayer", TUNGSTEN["bayer"]).samples >> shift
    frames = np.zeros((3, 256, 400), kind)
    frames[1, :, :384] = samples
    frames.tofile(tmp_path / "a.raw")
    png = develop(tmp_path / "a.png", tmp_path / "a.raw", "--size", "384x256",
                  "--pixel-format", fourcc, "--stride", frames.strides[1],
                  "--frame", 1)
    assert chart_error(read_picture(png)) < 2


@pytest.mark.parametrize("encoding, newline", [
    ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("ascii", " \n\n")])
def test_description_as_editors_save_it(tmp_path, encoding, newline):
    dump = expose(chart(), "sums", TUNGSTEN["sums"])
    arguments = dump.save(tmp_path)
    expected = develop(tmp_path / "a.png", *arguments).read_bytes()
    (tmp_path / "frame.txt").write_bytes(
        dump.description().replace("\n", newline).encode(encoding))
    assert develop(tmp_path / "b.png", *arguments).read_bytes() == expected


def chunks(png):
    data, at = png.read_bytes(), 8
    while at < len(data):
        end = at + 8 + int.from_bytes(data[at:at + 4], "big")
        crc = int.from_bytes(data[end:end + 4], "big")
        assert zlib.crc32(data[at + 4:end]) == crc
        yield data[at + 4:at + 8], data[at + 8:end]
        at = end + 4


def test_png_holds_any_pixels_exactly(tmp_path):
    """Runs, noise, and counts so uneven that their codes must be shortened"""
    codes = np.arange(256)
    samples = (BLACK + to_linear(codes / 255) * (FULL_SCALE - BLACK)
               ).astype("<u2")
    ramp = picture_of(Dump(samples.reshape(1, -1), "Y16 ", MONO), tmp_path,
                      "-b", 1)
    assert np.abs(ramp[0, :, 0] * 255 - codes).max() < 1.01

    random = np.random.default_rng(5)
    runs = np.repeat(random.integers(0, 3, 4000) * 9,
                     random.integers(1, 120, 4000))
    uneven = random.geometric(0.6, (300, 500)) * 3
    for levels in (np.zeros((1, 1)), np.zeros((400, 333)), uneven,
                   runs[:16000].reshape(1, -1), runs[:160000].reshape(-1, 800),
                   random.integers(0, 256, (90, 1001))):
        index = levels.astype(int)
        png = tmp_path / "any.png"
        output(built("ccdcap", "sanitized"), "develop", "-b", 1, "-o", png,
               *Dump(samples[index], "Y16 ", MONO).save(tmp_path))
        assert np.array_equal(read_picture(png), ramp[0][index])
        data = b"".join(body for kind, body in chunks(png) if kind == b"IDAT")
        assert len(zlib.decompress(data)) == index.size * 3 + len(index)
        assert len(data) < 2000 + index.size * (3.1 if index.any() else 0.05)
