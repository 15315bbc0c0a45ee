# SPDX-License-Identifier: GPL-2.0
"""FITS images as other programs save them give the picture of our own."""
import gzip
import shutil

import fitsio
import numpy as np
import pytest

from frames import (OURS, TILES, ccdcap, refused, write, write_in_extension,
                    write_ours)
from judging import chart_error, read_picture
from programs import develop, output
from synthetic import BLACK, TUNGSTEN, chart, expose, to_linear

SAMPLES = expose(chart(96, 64), "cmyg", TUNGSTEN["cmyg"], 0.4).samples
FLOATS = (SAMPLES / 65535).astype("f4")
# What Siril 1.0 leaves of our header
SIRIL = dict(ROWORDER="TOP-DOWN", INSTRUME="ICX429AKL", EXPTIME=60.0,
             XBINNING=1, YBINNING=1, OFFSET=BLACK, PROGRAM="Siril v1.0.6")


@pytest.fixture(scope="module")
def good(tmp_path_factory):
    return write_ours(tmp_path_factory.mktemp("good") / "good.fits", SAMPLES)


@pytest.fixture(scope="module")
def picture(good):
    return read_picture(develop(good.with_suffix(".png"), good))


def developed(path, *words):
    return read_picture(develop(path.parent / "out.png", path, *words))


def converted(path, *words):
    target = develop(path.parent / "out.fits", path, *words)
    return fitsio.read(target, header=True)


def is_on_its_own_scale(found, source):
    return np.array_equal(found, FLOATS if source.max() <= 1 else SAMPLES)


FORMS = {
    "int16": (SAMPLES.astype("i2"), {}),
    "int32": (SAMPLES.astype("i4"), {}),
    "uint32": (SAMPLES.astype("u4"), {}),
    "int64": (SAMPLES.astype("i8"), {}),
    "scaled": ((SAMPLES // 16 - 100).astype("i2"),
               dict(BSCALE=16, BZERO=1600)),
    "counts32": (SAMPLES.astype("f4"), {}),
    "counts64": (SAMPLES.astype("f8"), {}),
    "unit32": (FLOATS, {}),
    "unit64": (SAMPLES / 65535, {}),
    "unit black": (FLOATS, dict(BLKLEVEL=BLACK / 65535)),
    "bottom-up": (SAMPLES[::-1], dict(ROWORDER="BOTTOM-UP")),
    "bottom-up floats": (FLOATS[::-1], dict(ROWORDER="bottom-up")),
    "no order": (SAMPLES, dict(ROWORDER=None)),
    "uint64": (SAMPLES.astype("u8"), {}),
    "alpha": (np.stack([SAMPLES, np.full_like(SAMPLES, 65535)]), {}),
    "one plane": (SAMPLES[None], {}),
    "reals": (SAMPLES, dict(
        GAIN=0.0, CCDCAPV=1.0, CCDBITS="= 16.", XORGSUBF="= 3.28D2",
        CCDASPY="83", BZERO=32768.0)),
    "another camera's words": (SAMPLES, dict(
        GAIN="High", EXPTIME=0, IMAGETYP="Focus", XBINNING="=", OBJECT="\xe9"))
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same(tmp_path, picture, form):
    samples, changes = FORMS[form]
    path = write_ours(tmp_path / "a.fits", samples, **changes)
    assert np.array_equal(developed(path), picture)
    assert is_on_its_own_scale(converted(path)[0], samples)


@pytest.mark.parametrize("samples, command", [
    (SAMPLES, "gzip"), (SAMPLES, "fpack"), (SAMPLES, "fpack -g"),
    (SAMPLES, "fpack -h"), (SAMPLES, "fpack -C -w"),
    (FLOATS, "fpack -g -q 0")])
def test_compressed(tmp_path, picture, samples, command):
    output(*command.split(), write_ours(tmp_path / "a.fits", samples))
    path, = tmp_path.glob("a.fits.*z")
    assert np.array_equal(developed(path), picture)
    keys = converted(path)[1].keys()
    assert not [key for key in keys if key[0] in "ZT" or "SUM" in key]


@pytest.mark.parametrize("options", ["", "-t 16,16", "-w", "-h", "-g"])
def test_packed_floats_with_holes_are_those_of_cfitsio(tmp_path, options):
    values = SAMPLES + np.random.default_rng(1).normal(0, 30, SAMPLES.shape)
    values[5, 5] = values[40, 20:23] = np.nan
    output("fpack", *options.split(),
           write_ours(tmp_path / "a.fits", values.astype("f4")))
    found, defined = converted(tmp_path / "a.fits.fz")[0], ~np.isnan(values)
    assert np.array_equal(found[defined],
                          fitsio.read(tmp_path / "a.fits.fz")[defined])
    assert abs(found - SAMPLES)[~defined].max() < 150


def test_packed_with_its_scale_before_the_columns(tmp_path, good):
    """As astropy orders the header"""
    output("fpack", "-C", "-O", path := tmp_path / "a.fz", good)
    data = path.read_bytes()
    cards = [data[at:at + 80] for at in range(0, len(data), 80)]
    keys = [card[:8].strip() for card in cards]
    cards.insert(keys.index(b"TTYPE1"), cards.pop(keys.index(b"BZERO")))
    path.write_bytes(b"".join(cards))
    assert np.array_equal(converted(path)[0], SAMPLES)


@pytest.mark.parametrize("packed", [False, True])
def test_image_in_an_extension_inherits_keywords(tmp_path, picture, packed):
    path = write_in_extension(
        tmp_path / "a.fits", SAMPLES, {**OURS, "OBJECT": "first", "GAIN": 5},
        OBJECT="second", GAIN=7, EXTNAME="SCI")
    if packed:
        output("fpack", "-F", path)
    assert np.array_equal(developed(path), picture)
    header = converted(path)[1]
    assert (header["OBJECT"], header["GAIN"]) == ("second", 7)
    assert "verification OK" in output("fitsverify", "-q",
                                       tmp_path / "out.fits")


def test_last_block_without_its_padding(tmp_path, good, picture):
    path = tmp_path / "a.fits"
    path.write_bytes(good.read_bytes()[:2880 + SAMPLES.nbytes])
    assert np.array_equal(developed(path), picture)


@pytest.mark.parametrize("name", [
    "~m31.fits", " m31.fits", "m31.fits ", "m31[1].fits", "m31.fits+1",
    "!m31.fits", "m31(a).fits", "mem:", "-", "stdin", "m31.gz", "\u03b7 Car"])
def test_any_name_means_that_file(tmp_path, good, picture, name):
    write_ours(tmp_path / "m31.fits", SAMPLES[::-1])
    shutil.copy(good, tmp_path / name)
    assert not ccdcap("develop", name, "-o", "a.png", cwd=tmp_path).returncode
    assert np.array_equal(read_picture(tmp_path / "a.png"), picture)
    assert not ccdcap("develop", name, "-o", f"./{name}.fit",
                      cwd=tmp_path).returncode
    assert (tmp_path / f"{name}.fit").exists()


def test_negative_pixel_is_clipped_in_the_picture_alone(tmp_path):
    samples = SAMPLES.astype("f4")
    samples[0, 0] = 0
    picture = developed(write_ours(tmp_path / "a.fits", samples))
    samples[0, 0] = -3
    path = write_ours(tmp_path / "a.fits", samples)
    assert abs(developed(path) - picture).max() < 1.5 / 255
    assert np.array_equal(converted(path)[0], samples)


@pytest.mark.parametrize("samples, hole, changes", [
    (FLOATS, np.nan, {}), (FLOATS, np.inf, {}),
    (SAMPLES.astype("i2"), -32768, dict(BLANK=-32768))])
def test_undefined_pixels_are_filled(tmp_path, samples, hole, changes):
    samples = samples.copy()
    samples[8, 8] = samples[22:25, 37:42] = hole
    path = write_ours(tmp_path / "a.fits", samples, **changes)
    assert is_on_its_own_scale(converted(path)[0], samples[:8])


@pytest.mark.parametrize("scale", [1, 65535])
def test_a_stack_keeps_its_precision(tmp_path, scale):
    """A ramp of two counts, which 16 bits would make three steps."""
    ramp = BLACK + 100 + np.linspace(0, 2, 96) + np.zeros((64, 1))
    path = write_ours(tmp_path / "a.fits", (ramp / scale).astype("f4"),
                      CCDTILE="mono")
    assert converted(path)[0] * scale == pytest.approx(ramp, abs=0.001)
    row = converted(path, "--rgb", "-b", 256)[0][1, 30]
    assert len(np.unique(row)) == 96


def test_bytes(tmp_path):
    samples = (SAMPLES >> 7).astype("u1")
    found, header = converted(write(tmp_path / "a.fits", samples))
    assert np.array_equal(found, samples) and header["CCDBITS"] == 8
    found, header = converted(write_ours(tmp_path / "a.fits", samples))
    assert np.array_equal(found, samples.astype(int) * 257)


@pytest.mark.parametrize("kind, unit", [("i2", 1), ("f4", 1), ("f4", 65535),
                                        ("i4", 0.01)])
def test_signed_samples_show_their_whole_range(tmp_path, kind, unit):
    ramp = np.linspace(-32000, 31000, 96).round() + np.zeros((64, 1))
    path = write(tmp_path / "a.fits", (ramp / unit).astype(kind))
    assert "black level is missing and is taken as -" in ccdcap(
        "develop", path, "-o", tmp_path / "a.png").stderr
    assert np.all(np.diff(developed(path)[0, ::4, 1]) > 0)
    assert converted(path)[0] == pytest.approx(fitsio.read(path), rel=1e-5)
    assert np.array_equal(developed(tmp_path / "out.fits"), developed(path))
    assert "Many samples lie far below black" in ccdcap(
        "develop", write(path, fitsio.read(path), BLKLEVEL=0), "-o",
        tmp_path / "a.png").stderr


@pytest.mark.parametrize("scale, bright", [(1e-17, 1), (1, 3e5), (0.3, 500),
                                           (1e12, 1e20)])
def test_floats_come_out_on_their_own_scale(tmp_path, scale, bright):
    values = (np.random.default_rng(1).uniform(1, 3, (64, 96)) * scale)
    values[3, 3] = bright
    found, header = converted(write(tmp_path / "a.fits", values))
    assert found == pytest.approx(values, rel=1e-6, abs=0)
    # One wild pixel does not make counts of floats from 0 to 1.
    assert (header["CCDFULL"] == 1) == (scale < 1)


@pytest.mark.parametrize("keywords, black, warning", [
    (dict(BIASADU=1083.0, SWCREATE="SharpCap v4.1"), 1083, ""),
    (dict(BIASADU=4000.0), 0, "far below 4000, so black is taken as 0"),
    (dict(SWCREATE="SharpCap v3.2"), 0, "black level is missing"),
    (dict(OFFSET=8), 0, "black level is missing"), ({}, 8, "")])
def test_blklevel_may_be_a_cameras_setting(tmp_path, keywords, black, warning):
    path = write(tmp_path / "a.fits", np.full((8, 8), 1083, "u2"), BLKLEVEL=8,
                 BAYERPAT="RGGB", **keywords)
    said = ccdcap("develop", path, "-o", tmp_path / "b.fits").stderr
    assert warning in said and bool(said) == bool(warning)
    assert converted(tmp_path / "b.fits")[1]["BLKLEVEL"] == black


@pytest.mark.parametrize("layout", ["alpha", "interleaved", "packed"])
def test_other_layouts_of_colour(tmp_path, layout):
    rgb = (to_linear(chart(96, 64)) * 255).round().astype("u1")
    planes = np.moveaxis(rgb, 2, 0)
    wanted = developed(write(tmp_path / "a.fits", planes))
    path = write(tmp_path / "b.fits", rgb if layout == "interleaved" else
                 np.concatenate([planes, np.full((1, 64, 96), 255, "u1")]))
    if layout == "packed":
        output("fpack", "-F", path)
    assert chart_error(wanted) < 2 and np.array_equal(developed(path), wanted)


def test_sum_of_frames_needs_its_black(tmp_path):
    path = write_ours(tmp_path / "a.fits", SAMPLES.astype("i4") * 8)
    assert "give --black" in refused("develop", path, "-o", tmp_path / "a.png")
    samples, header = converted(path, "--black", 8 * BLACK)
    assert np.array_equal(samples, SAMPLES.astype(int) * 8)
    assert header["BLKLEVEL"] == 8 * BLACK
    assert np.array_equal(developed(tmp_path / "out.fits"),
                          developed(path, "--black", 8 * BLACK))


def test_black_that_another_program_took_away(tmp_path):
    faint = ((SAMPLES - BLACK) // 64).astype("u2")
    path = write(tmp_path / "a.fits", (faint / 65535).astype("f4"), **SIRIL)
    words = path, "--tile", TILES["cmyg"]
    assert "give --black" in refused("develop", *words, "-o", path.parent /
                                     "a.png")
    assert converted(*words, "--black", 0)[1]["BLKLEVEL"] == 0
    write_ours(path, faint + 100, CALSTAT="BDF", PEDESTAL=-100)
    assert converted(path)[1]["BLKLEVEL"] == 100


def test_options_settle_what_samples_cannot_show(tmp_path, picture):
    path = write_ours(tmp_path / "a.fits", FLOATS[::-1] * 100, ROWORDER="up")
    assert "give --row-order" in refused("develop", path, "-o",
                                         tmp_path / "a.png")
    assert np.array_equal(picture, developed(
        path, "--row-order", "bottom-up", "--full-scale", 100))


@pytest.mark.parametrize("height", [64, 63])
@pytest.mark.parametrize("order", ["TOP-DOWN", "BOTTOM-UP"])
@pytest.mark.parametrize("x, y", [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_bayer_pattern_and_its_offsets(tmp_path, x, y, order, height):
    samples = np.full((65, 97), 1000, "u2")
    samples[::2, ::2] = 9000
    crop = samples[y:y + height, x:x + 96]
    path = write(tmp_path / "a.fits", crop[::1 if order[0] == "T" else -1],
                 BAYERPAT="RGGB", XBAYROFF=x, YBAYROFF=float(y),
                 ROWORDER=order)
    red, green, blue = developed(path, "-w", "1,1").mean((0, 1))
    assert red > 0.8 and max(green, blue) < 0.4


def test_mono_frame_of_another_camera(tmp_path):
    stars = np.zeros((64, 96), "f4")
    stars[20, 30] = 5000
    path = write(tmp_path / "a.fits", stars, INSTRUME="ZWO ASI174MM", GAIN=1.5,
                 XPIXSZ=5.0, YPIXSZ=10.0, OFFSET=30, EXPOSURE=2.5)
    done = ccdcap("develop", path, "-o", tmp_path / "a.png")
    assert done.returncode == 0 and "missing" not in done.stderr
    assert read_picture(tmp_path / "a.png").shape == (128, 96, 3)
    samples, header = converted(path)
    assert np.array_equal(samples, stars)
    assert [header[key] for key in ("CCDTILE", "BLKLEVEL", "GAIN", "EXPTIME")
            ] == ["mono", 0, 1.5, 2.5]


@pytest.mark.parametrize("samples", [SAMPLES, FLOATS])
def test_file_that_siril_saved(tmp_path, good, picture, samples):
    path = write(tmp_path / "a.fit", samples, **SIRIL)
    for words in [], ["--mode", "frame"]:
        line = refused("develop", path, *words, "-o", tmp_path / "a.png")
        assert "colour tile" in line and "--like" in line
    assert np.array_equal(developed(path, "--like", good), picture)
    assert np.array_equal(developed(path, "--tile", TILES["cmyg"]), picture)
    assert "--like is 96x64" in refused(
        "develop", write(path, samples[:32], **SIRIL), "--like", good, "-o",
        tmp_path / "a.png")


@pytest.mark.parametrize("sensor, shape, keywords, words, tile, aspect", [
    ("ICX076AK", (492, 362), {}, ["-m", "frame"], "cmyg", (89, 162)),
    ("ICX076AK", (492, 362), {}, ["-m", "field"], "sums", (89, 162)),
    ("Sony ICX076", (246, 181), dict(XBINNING=2, YBINNING=2), [], "mono",
     (89, 162)),
    ("ICX076AK", (123, 362), dict(YBINNING=4), [], "mono", (178, 81)),
    ("ICX429ALL", (582, 752), dict(BLKLEVEL=BLACK), [], "mono", (1, 1)),
    ("ICX406AQF", (430, 2312), dict(YBINNING=4), [], "bayer", (4, 1)),
    ("ICX406AQF", (8, 8), dict(XORGSUBF=1, YORGSUBF=0), [], "GRBG", (1, 1))])
def test_what_the_sensors_name_settles(tmp_path, sensor, shape, keywords,
                                       words, tile, aspect):
    path = write(tmp_path / "a.fit", np.full(shape, 3000, "u2"),
                 **{**SIRIL, "INSTRUME": sensor, **keywords})
    header = converted(path, *words)[1]
    assert (header["CCDTILE"], header["BLKLEVEL"], header["CCDASPY"],
            header["CCDASPX"]) == (TILES.get(tile, tile), BLACK, *aspect)


@pytest.mark.parametrize("samples, keywords, reason", [
    (np.ones((492, 362), "u2"), dict(INSTRUME="ICX076AK"), "readout mode"),
    (SAMPLES, dict(BAYERPAT="CYGM"), "give --tile"),
    (np.stack([SAMPLES] * 5), {}, "cube"),
    (np.stack([SAMPLES] * 4), {}, "cube"),
    (np.stack([SAMPLES] * 2), {}, "cube"),
    (SAMPLES[0], {}, "no two-dimensional image"),
    (FLOATS * np.nan, {}, "undefined"),
    (np.ones((1, 16385), "u1"), {}, "at most 16384 a side"),
    (SAMPLES, {**OURS, "CCDBITS": 12.5}, "CCDBITS")])
def test_what_cannot_be_read_is_named(tmp_path, samples, keywords, reason):
    path = write(tmp_path / "a.fits", samples, **keywords)
    assert reason in refused("develop", path, "-o", tmp_path / "a.png")


def test_assumed_black_is_told(tmp_path):
    path = write(tmp_path / "a.fits", SAMPLES, BAYERPAT="RGGB")
    assert "black level is missing and is taken as 0" in ccdcap(
        "develop", path, "-o", tmp_path / "a.png").stderr


def test_damaged_archives(tmp_path, good):
    path = tmp_path / "a.fits.gz"
    path.write_bytes(gzip.compress(good.read_bytes())[:-6])
    assert "truncated" in refused("develop", path, "-o", tmp_path / "a.png")

    output("fpack", "-O", path := tmp_path / "a.fz", good)
    packed = path.read_bytes()
    for damaged, reason in (
            (packed[:-2880], "truncated"),
            (packed.replace(b"ZTILE1  =                   96",
                            b"ZTILE1  =                    0"), "damaged"),
            (packed[:9000] + bytes([packed[9000] ^ 1]) + packed[9001:],
             "checksum")):
        path.write_bytes(damaged)
        assert reason in refused("develop", path, "-o", tmp_path / "a.png")


def test_foreign_keywords_survive(tmp_path):
    foreign = {"OBJECT": "Barnard's Star", "FOCALLEN": 530.5, "AUTOGUID": True,
               "OBSERVER": "a name that needs more than one card " * 3 + ".",
               "ESO TEL AIRM": 1.25}
    path = tmp_path / "a.fits"
    with fitsio.FITS(path, "rw") as file:
        file.write(SAMPLES, header={**OURS, **foreign})
        file[0].write_history("stacked elsewhere")
        file[0].write_checksum()

    direct = develop(tmp_path / "b.fits", path)
    again = develop(tmp_path / "c.fits", direct)
    assert again.read_bytes() == direct.read_bytes()
    assert "verification OK" in output("fitsverify", "-q", "-e", direct)
    for result in direct, develop(again, develop(tmp_path / "a.dng", path)):
        header = fitsio.read_header(result)
        assert {key: header[key] for key in foreign} == foreign
        assert "stacked elsewhere" in header["HISTORY"]
        assert "CHECKSUM" not in header


def test_sky_coordinates_keep_their_rows(tmp_path, picture):
    path = write_ours(tmp_path / "a.fits", SAMPLES[::-1], CRPIX2=10.0,
                      ROWORDER="BOTTOM-UP")
    samples, header = converted(path)
    assert np.array_equal(samples, SAMPLES[::-1])
    assert (header["ROWORDER"], header["CRPIX2"]) == ("BOTTOM-UP", 10)
    assert np.array_equal(developed(tmp_path / "out.fits"), picture)


def test_stack_that_is_in_colour_already(tmp_path, good):
    planes = np.moveaxis(to_linear(chart(96, 64)), 2, 0)[:, ::-1]
    floats = ((BLACK + planes * 30000) / 65535).astype("f4")
    path = write(tmp_path / "a.fit", floats, BAYERPAT="RGGB",
                 **{**SIRIL, "ROWORDER": "BOTTOM-UP"})
    assert chart_error(developed(path, "--pixel-aspect", "1/1")) < 0.5
    assert np.allclose(converted(path)[0], floats[:, ::-1] * 65535, atol=10)
    for words in (["-o", tmp_path / "a.dng"],
                  ["-w", "daylight", "-o", tmp_path / "a.png"],
                  ["--flat", good, "-o", tmp_path / "a.png"]):
        assert "in colour already" in refused("develop", path, *words)


def test_stack_from_siril_itself(tmp_path, good, picture):
    for number in 1, 2, 3:
        develop(tmp_path / f"light_0000{number}.fit", good)
    (tmp_path / "a.ssf").write_text(
        "requires 1.0.0\nstack light_ rej 3 3 -nonorm -out=stack\n")
    output("env", f"HOME={tmp_path}", "siril-cli", "-d", tmp_path, "-s",
           tmp_path / "a.ssf")
    assert fitsio.read(tmp_path / "stack.fit").max() < 1
    assert np.array_equal(developed(tmp_path / "stack.fit", "--like", good),
                          picture)
