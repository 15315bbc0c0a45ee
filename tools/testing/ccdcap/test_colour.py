"""The default matrix, ccdcap calibrate, and matrix files."""
import re
import subprocess

import fitsio
import numpy as np
import pytest
from skimage.filters import gaussian
from skimage.transform import ProjectiveTransform, warp

from judging import chart_error, libraw, photograph, read_picture
from programs import built, develop, output
from synthetic import (BLACK, CHART, CMYG_CAMERAS, DAYLIGHT, KINDS, TUNGSTEN,
                       UNSEEN, chart, expose, filters_of)

# The Nikon D70's, as LibRaw publishes it
OTHER_BAYER = [[7732, -2422, -789], [-8238, 15531, 2498], [-859, 783, 7330]]


def unseen(kind, scene=None, level=0.6):
    filters = filters_of(OTHER_BAYER if kind == "bayer"
                         else CMYG_CAMERAS[UNSEEN])
    # As on the Coolpix cameras, where ideal filters would pass more
    for name in {"Cy", "Ye"} & set(filters):
        filters[name] = filters[name] * 0.82
    return expose(chart() if scene is None else scene, kind, TUNGSTEN[kind],
                  level, filters=filters)


def calibrate(folder, dump):
    matrix = folder / "my.matrix"
    said = output(built("ccdcap"), "calibrate", *dump.save(folder, "chart"),
                  "-o", matrix)
    return matrix, *map(float, re.search(r"2000 (\S+), from (\S+)",
                                         said).groups())


def error_of(folder, dump, *options):
    return chart_error(read_picture(
        develop(folder / "a.png", *dump.save(folder), *options)))


def refusal(*words):
    done = subprocess.run([built("ccdcap"), *words], capture_output=True,
                          text=True)
    assert done.returncode in (1, 2)
    line, = done.stderr.splitlines()
    return line


@pytest.mark.parametrize("kind", ["cmyg", "sums"])
def test_default_suits_every_published_camera(tmp_path, kind):
    errors = {camera: error_of(tmp_path, expose(
        chart(), kind, TUNGSTEN[kind], 0.6, filters=filters_of(matrix)))
        for camera, matrix in CMYG_CAMERAS.items()}
    print(f"\n{kind}:", *(f"{name} {error:.1f}"
                          for name, error in errors.items()))
    assert max(errors.values()) < 4


@pytest.mark.parametrize("kind", KINDS)
def test_calibration_reaches_pictures_and_raw_files(tmp_path, kind):
    dump = unseen(kind)
    matrix, after, before = calibrate(tmp_path, dump)
    assert before == pytest.approx(error_of(tmp_path, dump), abs=0.4)
    assert after < min(0.3, before)
    assert error_of(tmp_path, dump, "--matrix", matrix) < 0.7

    mosaic = [] if kind == "sums" else ["--mosaic"]
    for name, *options in ["a.dng"], ["b.dng", *mosaic], ["c.fits"]:
        raw = develop(tmp_path / name, *dump.save(tmp_path), "--matrix",
                      matrix, *options)
        if raw.suffix == ".dng":
            assert chart_error(libraw(raw), match_exposure=True) < 0.7
        again = read_picture(develop(tmp_path / "b.png", raw))
        assert chart_error(again) < 0.7
    assert chart_error(read_picture(develop(
        tmp_path / "b.png", raw, "--matrix", "default"))) == pytest.approx(
            before, abs=0.4)


def test_matrix_from_frame_readout_serves_field_readout(tmp_path):
    matrix, *_ = calibrate(tmp_path, unseen("cmyg"))
    assert error_of(tmp_path, unseen("sums"), "--matrix", matrix) < 0.7


def chart_in_a_room(corners):
    """With black between the patches, in perspective and a little blurred"""
    card = np.full((4 * 50 + 10, 6 * 50 + 10, 3), 0.18)
    for i, colour in enumerate(CHART):
        top, left = 10 + i // 6 * 50, 10 + i % 6 * 50
        card[top:top + 40, left:left + 40] = colour
    room = photograph("motorcycle_left.png")[:492, :640]
    view = ProjectiveTransform()
    view.estimate(np.array(corners),
                  np.array([(0, 0), (310, 0), (310, 210), (0, 210)]))
    seen = warp(card, view, output_shape=room.shape, order=0, cval=-1)
    return gaussian(np.where(seen < 0, room, seen), 0.8, channel_axis=2)


@pytest.mark.parametrize("kind, corners", [
    ("cmyg", [(300, 200), (540, 215), (535, 375), (295, 370)]),
    ("sums", [(560, 420), (150, 440), (170, 130), (540, 150)]),
    ("bayer", [(420, 60), (470, 390), (250, 420), (200, 90)]),
    ("cmyg", [(500, 100), (100, 100), (100, 400), (500, 400)])],
    ids=["small", "upside-down", "on-end", "mirrored"])
def test_chart_is_found_in_a_noisy_scene(tmp_path, kind, corners):
    dump = unseen(kind, chart_in_a_room(corners), 0.3)
    electrons = (dump.samples - BLACK).clip(0) * 1.2
    dump.samples = (BLACK + np.random.default_rng(3).poisson(electrons) / 1.2
                    ).astype("<u2")
    matrix, *_ = calibrate(tmp_path, dump)
    assert error_of(tmp_path, unseen(kind), "--matrix", matrix) < 1


def test_what_is_no_good_chart_is_refused(tmp_path):
    mono = unseen("cmyg")
    mono.tile, mono.fourcc = [[0, 0]] * 4, "Y16 "
    matrix = tmp_path / "my.matrix"
    matrix.write_text("kept")
    for dump, reason in (
            (unseen("cmyg", photograph("astronaut.png")), "no 24-patch chart"),
            (unseen("cmyg", chart()[:, :300]), "no 24-patch chart"),
            (unseen("cmyg", chart(2, 4)), "no 24-patch chart"),
            (unseen("cmyg", level=1.35), "expose it less"),
            (unseen("cmyg", level=0.01), "too dark"), (mono, "no colours")):
        assert reason in refusal("calibrate", *dump.save(tmp_path), "-o",
                                 matrix)
    assert "is text" in refusal("calibrate", *mono.save(tmp_path), "-o",
                                tmp_path / "a.dng")
    assert matrix.read_text() == "kept"


# Version 1 of the file, which every later release must read
MATRIX = """\
ccdcap-matrix 1
# A comment
G   0.004  0.769  0.227
Cy -0.002  0.548  0.454
Mg  0.266  0.268  0.466
Ye  0.204  0.704  0.092
"""


@pytest.fixture
def chart_file(tmp_path):
    return expose(chart(), "cmyg", TUNGSTEN["cmyg"],
                  filters=filters_of(CMYG_CAMERAS[UNSEEN])).save(tmp_path)


@pytest.mark.parametrize("text", [
    MATRIX.encode(), MATRIX.replace("\n", "\r\n").encode("utf-8-sig"),
    MATRIX.upper().encode("utf-16"),
    re.sub(" +", ";", MATRIX).replace(".", ",").encode(),
    re.sub(" +", "\t", MATRIX).strip().encode()],
    ids=["plain", "bom", "utf-16", "spreadsheet", "tabs"])
def test_matrix_file_as_editors_save_it(tmp_path, chart_file, text):
    (tmp_path / "m").write_bytes(text)
    header = fitsio.read_header(develop(
        tmp_path / "a.fits", *chart_file, "--matrix", tmp_path / "m"))
    assert header["CCDMATCY"] == "-0.002000 0.548000 0.454000"
    assert chart_error(read_picture(develop(tmp_path / "a.png",
                                            tmp_path / "a.fits"))) < 0.7


def test_bad_matrix_files_are_refused(tmp_path, chart_file):
    for old, new, reason in (
            ("matrix 1", "matrix 2", "needs a newer ccdcap"),
            ("ccdcap-matrix 1", "", "does not start with"),
            ("Ye ", "# ", "has the rows"), ("Ye ", "Mg ", "comes twice"),
            ("Ye ", "Yellow ", "not a filter"),
            ("0.769", "", "not three numbers"),
            ("-0.002", "\N{MINUS SIGN}0.002", "not three numbers"),
            ("0.769", "nan", "add up to"), ("0.769", "769", "add up to"),
            ("0.266  0.268  0.466", "0.004  0.769  0.227", "too alike"),
            (MATRIX[16:], "R 1 0 0\nG 0 1 0\nB 0 0 1", "not for a CMYG")):
        (tmp_path / "m").write_text(MATRIX.replace(old, new))
        assert reason in refusal("develop", *chart_file, "--matrix",
                                 tmp_path / "m", "-o", tmp_path / "a.png")
    assert not (tmp_path / "a.png").exists()


@pytest.mark.parametrize("kind", ["bayer", "cmyg"])
def test_named_whites(tmp_path, kind):
    for name, light, other in (("daylight", DAYLIGHT, "tungsten"),
                               ("tungsten", TUNGSTEN, "daylight")):
        dump = expose(chart(), kind, light[kind])
        assert (error_of(tmp_path, dump, "-w", name)
                < error_of(tmp_path, dump, "-w", other) / 2)
