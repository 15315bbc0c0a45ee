# SPDX-License-Identifier: GPL-2.0
"""Masters, darks, biases, flats and hot pixels, on frames of known content."""
import gzip
import resource
import subprocess

import fitsio
import numpy as np
import pytest

from frames import TILES, ccdcap, refused, write, write_ours
from programs import built, develop, output
from synthetic import BLACK, FULL_SCALE, TUNGSTEN, chart, expose

SHAPE = 64, 96
ROWS, COLUMNS = np.indices(SHAPE)
GLOW = 3000 * np.exp(-(ROWS + COLUMNS) / 30)
# The middle third, by which flats are normalised, has the full light.
VIGNETTING = 1 - 0.02 * np.maximum(np.hypot(ROWS - 32, COLUMNS - 48) - 24, 0)


def counts(values):
    return np.clip(np.round(values), 0, FULL_SCALE).astype("u2")


def signal(kind, srgb, light=None):
    if kind == "mono":
        return 25000 * srgb[..., 1]
    samples = expose(srgb, kind, light or TUNGSTEN[kind], 0.4).samples
    return samples.astype(float) - BLACK


def grey(kind, light=None):
    return signal(kind, np.ones((*SHAPE, 3)), light)


@pytest.fixture
def frame(tmp_path):
    def make(name, values, **changes):
        return write_ours(tmp_path / f"{name}.fits", counts(values), **changes)
    return make


def corrected(light, *words):
    target = develop(light.with_name("result.fits"), light, *words)
    return fitsio.read(target).astype(float)


def master(frames, *words):
    target = frames[0].with_name("master.fits")
    output(built("ccdcap"), "master", *frames, *words, "-o", target)
    return target


@pytest.mark.parametrize("count", [3, 5, 16])
def test_master_is_the_mean_without_cosmic_rays(frame, count):
    noise = np.random.default_rng(count).normal(0, 40, (count, *SHAPE))
    series = BLACK + GLOW + noise
    mean = np.round(series).mean(0)
    for index in range(count):
        series[index, 10, 3 * index] += 2000
    series[:, 20, 20] = FULL_SCALE
    samples, header = fitsio.read(master([
        frame(f"d{index}", values, IMAGETYP="Dark Frame",
              **{"CCD-TEMP": float(index)})
        for index, values in enumerate(series)]), header=True)

    assert samples[20, 20] == FULL_SCALE
    error = np.delete(samples - BLACK - GLOW, 20, 0)
    assert error.std() < 1.08 * 40 / count ** 0.5 and abs(error).max() < 150
    assert np.mean(abs(samples - mean) < 0.01) > 0.93
    assert [header[key] for key in ("STACKCNT", "IMAGETYP", "CCD-TEMP")] == [
        count, "Dark Frame", (count - 1) / 2]


@pytest.mark.parametrize("count", [1, 2])
def test_master_of_too_few_for_outliers(frame, count):
    series = [frame(index, BLACK + 1000 * index + 0 * GLOW)
              for index in range(count)]
    assert np.all(fitsio.read(master(series)) == BLACK + 500 * (count - 1))


def test_master_follows_a_drifting_black(frame):
    samples, header = fitsio.read(master([
        frame(drift, BLACK + drift + GLOW, BLKLEVEL=BLACK + drift)
        for drift in (0, 300, 700, 900)]), header=True)
    assert abs(samples - header["BLKLEVEL"] - GLOW).max() <= 0.5


def test_twilight_flats_fade_change_colour_and_show_stars(frame):
    bias = BLACK + 200 * (COLUMNS % 7)
    flats = []
    for index in range(5):
        light = grey("cmyg", (0.8 - index / 10, 0.4 + index / 10))
        light *= VIGNETTING / (1 + index)
        light[5, 5 * index] *= 2
        flats.append(frame(index, bias + light, EXPTIME=1.0 + index))
    flat = master(flats, "--type", "flat", "--bias", frame("bias", bias))
    wanted = grey("cmyg", (0.8, 0.4)) * VIGNETTING
    assert fitsio.read(flat) - BLACK == pytest.approx(wanted, rel=0.002)


def test_master_needs_no_more_memory_for_a_longer_series(frame, tmp_path):
    """A hundred frames of 240 kB each, in 12 MB."""
    series = [frame("d", np.full((300, 400), BLACK))] * 100
    subprocess.run(
        [built("ccdcap"), "master", *series, "-qo", tmp_path / "m.fits"],
        check=True, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_DATA, (12 << 20, 12 << 20)))
    assert fitsio.read_header(tmp_path / "m.fits")["STACKCNT"] == 100


@pytest.mark.parametrize("changes, reason", [
    (dict(EXPTIME=30.0), "exposed for 60 s, not 30 s"),
    (dict(GAIN=9), "gain 0, not 9"), (dict(XORGSUBF=0), "covers"),
    (dict(CCDTILE=TILES["sums"]), "another readout mode"),
    (dict(IMAGETYP="Light Frame"), "it is a Light Frame")])
def test_master_refuses_a_stranger(frame, tmp_path, changes, reason):
    series = (frame("a", BLACK + GLOW, IMAGETYP="Dark Frame"),
              frame("b", BLACK + GLOW, **changes))
    line = refused("master", *series, "-o", tmp_path / "m.fits")
    assert "b.fits: " in line and reason in line
    assert not (tmp_path / "m.fits").exists()


@pytest.mark.parametrize("kind", TILES)
def test_flat_keeps_the_balance_whatever_its_light(frame, kind):
    scene = signal(kind, chart(96, 64))
    light = BLACK + GLOW + scene * VIGNETTING
    light[2, 2] = FULL_SCALE
    found = corrected(
        frame("light", light, CCDTILE=TILES[kind]),
        "--dark", frame("dark", BLACK + GLOW, CCDTILE=TILES[kind]),
        "--flat", frame("flat", BLACK + grey(kind, (0.3, 1.2)) * VIGNETTING,
                        CCDTILE=TILES[kind], EXPTIME=0.1, GAIN=50))
    scene[2, 2] = FULL_SCALE - BLACK
    assert abs(found - BLACK - scene).max() < 6


def test_each_frame_has_its_own_black_level(frame):
    def at(black, name, values, **changes):
        return frame(name, black + values, BLKLEVEL=float(black), **changes)

    scene = signal("cmyg", chart(96, 64))
    found = corrected(
        at(BLACK, "light", GLOW / 2 + scene * VIGNETTING, EXPTIME=30.0),
        "--dark", at(3000, "dark", GLOW),
        "--bias", at(500, "bias", 0 * GLOW, EXPTIME=0.0001),
        "--flat", at(4000, "flat", grey("cmyg") * VIGNETTING))
    assert abs(found - BLACK - scene).max() < 6


def test_bias_scales_a_dark_to_another_exposure(frame):
    bias = BLACK + 50 * (COLUMNS % 5)
    light = frame("light", bias + GLOW / 3 + 500, EXPTIME=20.0)
    words = light, "--dark", frame("dark", bias + GLOW)
    assert "with --bias it can be scaled" in refused(
        "develop", *words, "-o", light.with_suffix(".png"))
    found = corrected(*words, "--bias", frame("bias", bias, EXPTIME=0.0001))
    assert abs(found - BLACK - 500).max() <= 1


@pytest.mark.parametrize("kind", TILES)
def test_hot_and_clipped_pixels_take_their_own_colour(frame, kind):
    clean = counts(BLACK + grey(kind))
    dark = np.full(SHAPE, 1. * BLACK)
    # Clipped in the dark; hot; a cluster; in two corners
    dark[20, 20], dark[31, 41] = FULL_SCALE, 9000
    dark[40:43, 60:63] = dark[63, 95] = dark[63, 0] = 50000
    light = clean + (dark - BLACK) * 1.2
    files = (frame("light", light, CCDTILE=TILES[kind]), "--dark",
             frame("dark", dark, CCDTILE=TILES[kind]))
    assert np.array_equal(corrected(*files), clean)
    assert corrected(*files, "--hot-pixels", "keep")[20, 20] == FULL_SCALE


def test_warm_pixel_is_subtracted_unless_it_clips(frame):
    dark = np.full(SHAPE, 1. * BLACK)
    dark[10, 10] = dark[30, 30] = BLACK + 3000
    scene = np.where(ROWS < 20, 5000., 62000)
    scene[10, 10] += 777
    found = corrected(frame("light", dark + scene), "--dark",
                      frame("dark", dark))
    assert np.array_equal(found, BLACK + scene)


def test_dead_pixel_of_the_flat_is_filled(frame):
    response = np.ones(SHAPE)
    response[3, 3] = 0.001
    light = frame("light", BLACK + grey("cmyg") * response)
    assert corrected(light, "--flat", light.with_name("light.fits"))[
        3, 3] == pytest.approx(BLACK + grey("cmyg")[3, 3], abs=1)


@pytest.mark.parametrize("kind", TILES)
def test_hot_pixels_without_a_dark_spare_the_stars(frame, kind):
    sky = 0.05 + sum(np.exp(-((ROWS - y) ** 2 + (COLUMNS - x) ** 2) / 1.3)
                     for y, x in ((20, 20), (41, 31), (23, 70.5), (50, 80)))
    noise = np.random.default_rng(3).normal(0, 30, SHAPE)
    clean = counts(BLACK + grey(kind) * sky + noise)
    light = clean.copy()
    light[8:8 + 1 + (kind == "sums"), 50] += 2000
    found = corrected(frame("light", light, CCDTILE=TILES[kind]),
                      "--hot-pixels", "all")
    assert np.array_equal(found != light, light != clean)
    assert abs(found - clean).max() < 120


def test_dark_may_be_whatever_an_input_may_be(frame, tmp_path):
    dark = expose(chart(96, 64) * 0, "cmyg", TUNGSTEN["cmyg"])
    light = expose(chart(96, 64), "cmyg", TUNGSTEN["cmyg"], 0.5)
    clean = light.samples.copy()
    dark.samples += counts(GLOW)
    light.samples += counts(GLOW)
    floats = write(tmp_path / "floats.fit", dark.samples[::-1] / 65535,
                   ROWORDER="BOTTOM-UP", INSTRUME="ICX429AKL")
    packed = tmp_path / "dark.gz"
    packed.write_bytes(gzip.compress(floats.read_bytes()))

    for path in floats, packed, dark.save(tmp_path, "dark")[0]:
        result = develop(tmp_path / "a.fits", *light.save(tmp_path), "--dark",
                         path)
        assert np.array_equal(fitsio.read(result), clean)


@pytest.mark.parametrize("flag, level, changes, reason", [
    ("--flat", 2100, {}, "too dark"), ("--flat", FULL_SCALE, {}, "clipped"),
    ("--flat", 9000, dict(IMAGETYP="Dark Frame"), "is a dark or bias"),
    ("--flat", 9000, dict(YORGSUBF=0), "flat frame covers"),
    ("--dark", 9000, dict(IMAGETYP="Flat Field"), "is a flat frame"),
    ("--dark", BLACK, dict(CCDDARK=1), "subtracted already"),
    ("--dark", BLACK, dict(CCDSCAN=4), "slow scan 4, not 1"),
    ("--bias", BLACK, dict(GAIN=3), "bias frame has gain 3")])
def test_wrong_calibration_frame(frame, tmp_path, flag, level, changes,
                                 reason):
    assert reason in refused(
        "develop", frame("light", BLACK + GLOW, CCDSCAN=1), flag,
        frame("other", np.full(SHAPE, level), **changes), "-o",
        tmp_path / "a.png")


def test_dark_of_another_temperature_is_told(frame, tmp_path):
    light, dark = (frame(celsius, BLACK + GLOW, **{"CCD-TEMP": celsius})
                   for celsius in (-5.0, 3.0))
    assert "at -5.0 C, but at 3.0 C" in ccdcap(
        "develop", light, "--dark", dark, "-o", tmp_path / "a.fits").stderr


@pytest.mark.parametrize("field, late", [("interlaced-tb", 1),
                                         ("interlaced-bt", 0)])
def test_late_field_is_evened_but_stays_raw_in_a_raw_file(frame, field, late):
    values = BLACK + grey("cmyg") * np.where(ROWS % 2 == late, 1.25, 1)
    light = frame("light", values, CCDEXP2=75.0, CCDFIELD=field)
    assert np.array_equal(corrected(light), counts(values))
    assert np.array_equal(corrected(light, "--dark", frame(
        "dark", BLACK + 0 * GLOW)), BLACK + grey("cmyg"))
    even = frame("even", BLACK + grey("cmyg"))
    assert np.array_equal(corrected(light, "--rgb"), corrected(even, "--rgb"))


def test_many_files_in_one_call(frame, tmp_path):
    dark = frame("dark", BLACK + GLOW)
    lights = [frame(f"m31.{level}", BLACK + GLOW + level) for level in (1, 2)]
    output("gzip", lights[1])
    (tmp_path / "bad.fits").write_text("SIMPLE  = no more")
    done = ccdcap("develop", lights[0], "bad.fits", "m31.2.fits.gz", "--dark",
                  dark, "-o", "new/", "--as", "fits", cwd=tmp_path)

    assert done.returncode == 1
    assert done.stdout.split() == ["new/m31.1.fits", "new/m31.2.fits"]
    reason, summary = done.stderr.splitlines()
    assert "bad.fits: " in reason and "1 of 3 files failed" in summary
    for level in 1, 2:
        assert np.all(fitsio.read(tmp_path / f"new/m31.{level}.fits")
                      == BLACK + level)
