# SPDX-License-Identifier: GPL-2.0
"""Calibration against numpy, in every form that frames can come in."""
from itertools import product

import fitsio
import numpy as np
import pytest

from frames import ccdcap, refused, write

SHAPE = 24, 36
ROWS, COLUMNS = np.indices(SHAPE)
MIDDLE = np.s_[8:16, 12:24]
VIGNETTING = 1 - 0.3 * ((ROWS / 12 - 1) ** 2 + (COLUMNS / 18 - 1) ** 2) / 2
# How a file holds counts. A "bright" frame has one pixel beyond 16 bits.
FORMS = "u2", "i4", "f4", "f8", "unit", "bright"
# The flags, and whether the dark has twice the light's exposure
RECIPES = [("dark", 0), ("bias", 0), ("dark bias", 1), ("bias flat", 0),
           ("dark bias flat", 0), ("dark bias flat", 1)]


class Camera:
    """Another maker's, with a pattern in its bias and in its dark current."""

    def __init__(self, folder, seed):
        self.folder, self.random = folder, np.random.default_rng(seed)
        self.black = int(self.random.integers(1200, 3000))
        self.bias = self.black + self.random.normal(0, 15, SHAPE)
        self.current = self.random.uniform(0, 6, SHAPE)

    def take(self, name, light, seconds, known, forms=FORMS, **keywords):
        """Returns the file, and its counts as numpy reads them."""
        counts = (self.bias + self.current * seconds + light * VIGNETTING
                  + self.random.normal(0, 8, SHAPE))
        form = self.random.choice(forms)
        if form == "bright":
            counts[2, 3] = self.random.uniform(7e4, 3e5)
        values = (counts.round().astype(form) if form in ("u2", "i4") else
                  (counts / 65535).astype("f4") if form == "unit" else
                  counts.astype(form.replace("bright", "f4")))
        path = write(self.folder / f"{name}.fits", values, **keywords,
                     EXPTIME=seconds, BLKLEVEL=self.black if known else None)
        return path, values * (65535.0 if form == "unit" else 1.0)


def run(*words):
    done = ccdcap(*words)
    assert done.returncode == 0, done.stderr
    return done.stderr


def counts_in(path):
    """The counts, their black level, and by how much they may be rounded"""
    values, header = fitsio.read(path, header=True)
    unit = 65535.0 if header.get("CCDFULL") == 1 else 1.0
    return (values.astype(float) * unit, header.get("BLKLEVEL"),
            0.52 if values.dtype.kind == "u" else 0.02)


def calibrated(folder, light, **frames):
    said = run("develop", light, "--hot-pixels", "keep",
               "-o", folder / "o.fit",
               *(f"--{flag}={path}" for flag, path in frames.items()))
    counts, black, rounding = counts_in(folder / "o.fit")
    return counts - black, rounding, said


@pytest.mark.parametrize("flags, scaled", RECIPES)
def test_darks_biases_and_flats(tmp_path, flags, scaled):
    for seed, known in enumerate(2 * list(product([False, True], repeat=4))):
        camera = Camera(tmp_path, [seed, len(flags), scaled])
        sky = camera.random.choice([0, 10, 3000])
        paths, counts = {}, {}
        for name, light, seconds, states in zip(
                ("light", "dark", "bias", "flat"), (sky, 0, 0, 20000),
                (10, 10 + 10 * scaled, 1e-4, 1e-4), known):
            paths[name], counts[name] = camera.take(
                name, light, seconds, states)
        light, dark, bias, flat = counts.values()

        wanted = light - ((dark + bias) / 2 if scaled else
                          dark if "dark" in flags else bias)
        if "flat" in flags:
            wanted *= (flat - bias)[MIDDLE].mean() / (flat - bias)
        found, rounding, said = calibrated(
            tmp_path, paths["light"],
            **{flag: paths[flag] for flag in flags.split()})
        error = abs(found - wanted) - 1e-6 * abs(wanted)
        # A bright bias leaves a dead pixel in the flat, and a bright dark
        # or flat takes whole numbers out of their range.
        if max(dark.max(), bias.max(), flat.max()) > 65535:
            error[2, 3] = 0
        assert error.max() < rounding and not said, seed


@pytest.mark.parametrize("count", [3, 4, 5, 10, 21])
def test_masters_leave_out_any_minority(tmp_path, count):
    for seed in range(4):
        camera = Camera(tmp_path, [seed, count])
        # Each pixel of the first row has some frames too bright or too dark.
        hits = np.zeros((count, *SHAPE))
        for x in range(SHAPE[1]):
            struck = camera.random.permutation(count)[:(count - 1) // 2]
            hits[struck[:1 + x], 0, x] = 5000 if x % 2 else -1000
        paths, series = zip(*(
            camera.take(index, hit, 10, camera.random.integers(2), FORMS[:-1])
            for index, hit in enumerate(hits)))
        run("master", *paths, "-o", tmp_path / "m.fits")

        wanted = np.average(series, 0, hits == 0)
        error = abs(counts_in(tmp_path / "m.fits")[0] - wanted)
        # Now and then noise reaches four standard deviations.
        assert np.mean(error < 0.02) > 0.97 and error.max() < 20, seed


@pytest.mark.parametrize("known", [False, True])
@pytest.mark.parametrize("early_bias", [False, True])
def test_a_night_of_masters(tmp_path, known, early_bias):
    """The flats lose their bias in their master, or when that is used."""
    for seed in range(4):
        camera = Camera(tmp_path, [seed, known, early_bias])
        series, masters = {}, {}
        for kind, seconds, lights in (("bias", 1e-4, [0, 0]),
                                      ("dark", 10, [0, 0]),
                                      ("flat", 1e-4, [20000, 12000])):
            paths, series[kind] = zip(*(
                camera.take(f"{kind}{index}", light, seconds, known)
                for index, light in enumerate(lights)))
            masters[kind] = tmp_path / f"{kind}.fits"
            said = run("master", *paths, "--type", kind, "-o", masters[kind],
                       "--tile", "mono",
                       *["--bias", masters["bias"]] * (early_bias
                                                       and kind == "flat"))
        assert ("differ in level" in said) == (not known and not early_bias)
        path, light = camera.take("light", 3000, 10, known)

        bias, dark = np.mean(series["bias"], 0), np.mean(series["dark"], 0)
        flat = np.mean([(one - bias) / (one - bias)[MIDDLE].mean()
                        for one in series["flat"]], 0)
        found = calibrated(tmp_path, path, **masters)[0]
        error = found - (light - dark) / flat
        error[2, 3] = 0
        # Scaling a flat before it has lost its bias scales the bias's pattern.
        assert abs(error).max() < (0.52 if early_bias else 5), seed


def test_master_keeps_a_scale_that_its_values_do_not_show(tmp_path):
    """Of bytes that are mostly 0 or 1, it looks like floats from 0 to 1."""
    series = np.random.default_rng(1).integers(0, 2, (2, *SHAPE), "u1")
    run("master", *(write(tmp_path / f"{index}.fits", dark)
                    for index, dark in enumerate(series)),
        "-o", tmp_path / "m.fits")
    light = write(tmp_path / "light.fits", np.full(SHAPE, 9, "u1"))
    found, _, said = calibrated(tmp_path, light, dark=tmp_path / "m.fits")
    assert np.array_equal(found, 9 - series.mean(0)) and not said

    # Another program's result keeps the keywords, but not the scale.
    values, header = fitsio.read(tmp_path / "m.fits", header=True)
    fitsio.write(tmp_path / "other.fits", values / 4, header=header)
    run("develop", tmp_path / "other.fits", "-o", tmp_path / "o.fit")
    assert fitsio.read_header(tmp_path / "o.fit")["CCDFULL"] == 1


def test_signed_frames(tmp_path):
    """Only some of them look signed."""
    bias = -32000 + COLUMNS
    light, dark, flat = (
        write(tmp_path / f"{level}.fits",
              (bias + level * VIGNETTING).round().astype("i2"))
        for level in (2000, 0, 50000))
    run("master", dark, dark, "-o", tmp_path / "m.fits")
    found, _, said = calibrated(tmp_path, light, bias=tmp_path / "m.fits",
                                flat=flat)
    assert abs(found - 2000 * VIGNETTING[MIDDLE].mean()).max() < 1 and not said


def test_full_scale_holds_for_the_dark_too(tmp_path):
    light, dark = (write(tmp_path / f"{level}.fits",
                         (level + COLUMNS).astype("u2"))
                   for level in (1100, 100))
    run("master", dark, "-o", tmp_path / "plain.fits")
    run("master", dark, "--full-scale", 4095, "-o", tmp_path / "scaled.fits")
    for path in dark, tmp_path / "plain.fits", tmp_path / "scaled.fits":
        found = calibrated(tmp_path, light, dark=path, **{"full-scale": 4095})
        assert found[0] == pytest.approx(1000 * 65535 / 4095, abs=0.02)


def test_a_guessed_black_does_not_become_a_fact(tmp_path):
    light = write(tmp_path / "light.fits", np.full(SHAPE, 1500, "u2"))
    dark = write(tmp_path / "dark.fits", np.full(SHAPE, 1000, "u2"),
                 BLKLEVEL=1000)
    for name in "copy.fits", "copy.dng":
        run("develop", light, "-o", tmp_path / name)
        assert np.all(calibrated(tmp_path, tmp_path / name, dark=dark)[0]
                      == 500)


@pytest.mark.parametrize("black", [0, 5, None])
def test_what_falls_below_black_is_kept(tmp_path, black):
    """What was clipped stays so."""
    noise = np.random.default_rng(2).integers(0, 100, (2, *SHAPE), "u2")
    noise[0, 0, 0] = 65535
    light, dark = (write(tmp_path / f"{index}.fits", values, BLKLEVEL=black)
                   for index, values in enumerate(noise | 128))
    wanted = noise[0] - noise[1].astype(float)
    wanted[0, 0] = 65535 - (black or 0)
    assert np.array_equal(calibrated(tmp_path, light, dark=dark)[0], wanted)
    said = run("develop", light, "--dark", dark, "-o", tmp_path / "a.dng")
    assert ("DNG cuts off" in said) == (black is not None)
    if black is None:
        found = calibrated(tmp_path, tmp_path / "a.dng")[0]
        assert np.array_equal(found.flat[1:], wanted.flat[1:])


def test_flat_that_was_scaled_to_one_has_no_bias(tmp_path):
    light = write(tmp_path / "light.fits", 1000 + 5000 * VIGNETTING)
    found, _, said = calibrated(
        tmp_path, light, bias=write(tmp_path / "b.fits", 1000. + 0 * ROWS),
        flat=write(tmp_path / "f.fits", VIGNETTING / VIGNETTING.mean()))
    assert np.ptp(found) < 0.02 and not said


@pytest.mark.parametrize("light, flag, level, other, words", [
    ({}, "dark", 16000, {}, "1.4e+04 counts below black"),
    (dict(BLKLEVEL=1000), "dark", 62, {}, "far below the black level of 1000"),
    ({}, "flat", 9000, {}, "flat frame's black level is missing"),
    (dict(BLKLEVEL=1000), "flat", 9000, dict(NCOMBINE=9), "If it has no bias"),
    (dict(ROWORDER="BOTTOM-UP"), "bias", 1000, {}, "give --row-order"),
    (dict(EXPTIME=5), "dark", 1000, {}, "states its exposure")])
def test_doubts_are_told(tmp_path, light, flag, level, other, words):
    paths = (write(tmp_path / f"{value}.fits", np.full(SHAPE, value, "u2"),
                   **keywords)
             for value, keywords in ((2000, light), (level, other)))
    line, = calibrated(tmp_path, next(paths),
                       **{flag: next(paths)})[2].splitlines()
    assert words in line


@pytest.mark.parametrize("key, ours, theirs, reason", [
    ("GAIN", 1.5, 2, "gain 2, not 1.5"),
    ("ISOSPEED", 800, 1600, "gain 1600, not 800"),
    ("OFFSET", 30, 50, "offset 50, not 30"),
    ("INSTRUME", "one camera", "another", "is from")])
def test_other_cameras_settings_must_agree(tmp_path, key, ours, theirs,
                                           reason):
    light, dark = (write(tmp_path / f"{value}.fits",
                         np.full(SHAPE, 900, "u2"), **{key: value})
                   for value in (ours, theirs))
    run("master", dark, "-o", tmp_path / "m.fits")
    assert reason in refused("develop", light, "--dark", tmp_path / "m.fits",
                             "-o", tmp_path / "a.png")
    assert reason.split()[0] in refused("master", light, dark, "-o",
                                        tmp_path / "m.fits")
