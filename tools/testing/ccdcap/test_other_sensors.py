# SPDX-License-Identifier: GPL-2.0
"""Sensors that the tools have never heard of, in files and on the board."""
import json
import re

import fitsio
import numpy as np
import pytest

from frames import TILES, ccdcap, refused, write, write_ours
from harness.board import boot
from harness.sensors import ICX259, ICX285, ICX424
from judging import (chart_error, libraw, patches, read_picture,
                     write_picture)
from programs import develop
from synthetic import BLACK, CHART, TUNGSTEN, Dump, chart, expose, to_linear

# Its finest detail would pass for a strong colour in any mosaic.
MONO = (BLACK + 4000 * (1 + np.indices((64, 96)).sum(0) % 2)
        + 30000 * to_linear(chart(96, 64))[..., 1]).astype("<u2")
SIRIL = dict(ROWORDER="TOP-DOWN", OFFSET=BLACK, PROGRAM="Siril v1.0.6")


def is_grey(picture):
    return np.ptp(picture, axis=2).max() == 0 and picture.std() > 0.05


@pytest.mark.parametrize("sensor", ["ICX999AL", "ICX429", "RJ21"])
@pytest.mark.parametrize("mode, field", [("Field", "interlaced-tb"),
                                         ("Frame", "none")])
def test_mono_stays_mono_through_every_format(tmp_path, sensor, mode, field):
    first = write_ours(tmp_path / "a.fits", MONO, INSTRUME=sensor,
                       READOUTM=mode, CCDFIELD=field, CCDTILE="mono")
    dng = develop(tmp_path / "b.dng", first)
    samples, header = fitsio.read(develop(tmp_path / "c.fits", dng),
                                  header=True)
    assert np.array_equal(samples, MONO) and "BAYERPAT" not in header
    assert [header[key] for key in ("INSTRUME", "CCDTILE", "CCDFIELD")
            ] == [sensor, "mono", field]
    assert is_grey(read_picture(develop(tmp_path / "d.png", dng)))
    assert is_grey(libraw(dng))


@pytest.mark.parametrize("kind", ["bayer", "cmyg"])
def test_progressive_colour_of_an_odd_width(tmp_path, kind):
    samples = expose(chart(387, 256), kind, TUNGSTEN[kind], 0.8).samples
    path = write_ours(tmp_path / "a.fits", samples, INSTRUME="ICX999AQ",
                      CCDFIELD="none", CCDTILE=TILES[kind])
    dng = develop(tmp_path / "b.dng", path)
    assert chart_error(read_picture(develop(tmp_path / "c.png", dng))) < 2


@pytest.mark.parametrize("fourcc, samples", [
    ("Y16 ", MONO), ("GREY", (MONO >> 8).astype("u1"))])
def test_binned_dump_gives_its_own_cell_size(tmp_path, fourcc, samples):
    dump = Dump(samples, fourcc, [[0, 0]] * 4, field="None")
    words = dump.save(tmp_path)
    (tmp_path / "frame.txt").write_text(
        dump.description().replace("ICX429AKL", "ICX999AL")
        .replace("Height 64", "Height 128")
        + "  unit_cell_size 0x009e0908 (area)   : value=6000x4500 flags=\n")
    header = fitsio.read_header(develop(tmp_path / "a.fits", *words))
    assert [header[key] for key in ("CCDTILE", "XPIXSZ", "YPIXSZ", "CCDASPY",
                                    "CCDASPX")] == ["mono", 6, 9, 3, 2]
    assert is_grey(read_picture(develop(tmp_path / "a.png", *words)))


def test_stack_that_lost_its_keywords(tmp_path):
    path = write(tmp_path / "a.fit", (MONO / 65535).astype("f4"),
                 INSTRUME="ICX999AL", **SIRIL)
    done = ccdcap("develop", path, "-o", tmp_path / "b.fits")
    assert "tile is missing and is taken as mono" in done.stderr
    header = fitsio.read_header(tmp_path / "b.fits")
    assert (header["CCDTILE"], header["BLKLEVEL"]) == ("mono", BLACK)

    write(path, MONO, INSTRUME="ICX999AL")
    assert "black level is missing" in ccdcap(
        "develop", path, "-o", tmp_path / "b.fits").stderr


@pytest.mark.parametrize("light, dark, reason", [
    (("Frame", 1), ("Field", 1), "readout mode Field, not Frame"),
    (("Frame", 1), ("Frame", 2), "binning 1x2, not 1x1"),
    (("Frame", 2), ("Field", 2), None)])
def test_mono_dark_must_be_of_the_same_photosites(tmp_path, light, dark,
                                                  reason):
    light, dark = (
        write_ours(tmp_path / name, MONO, CCDTILE="mono", READOUTM=mode,
                   XBINNING=1, YBINNING=rows)
        for name, (mode, rows) in (("light.fits", light), ("dark.fits", dark)))
    words = "develop", light, "--dark", dark, "-o", tmp_path / "a.fits"
    if reason:
        assert reason in refused(*words)
    else:
        assert ccdcap(*words).returncode == 0


@pytest.mark.parametrize("sensor, afe, fourcc, cell", [
    (ICX424, "ad9826", "Y16 ", (7.4, 7.4)),
    (ICX259, "ad9945", "GREY", (6.5, 6.25)),
    pytest.param(ICX285, "ad9945", "GREY", (6.45, 6.45),
                 marks=pytest.mark.slow)],
    ids=["three-phase", "interlaced", "four-phase"])
def test_mono_camera_by_every_route(tmp_path, sensor, afe, fourcc, cell):
    scene = write_picture(tmp_path / "chart.png", chart())
    out = boot(tmp_path, f"""
        ccdcap info --json >info.json
        ccdcap snap -o auto.png
        ccdcap snap -o auto.fits
        ccdcap snap -o binned.dng --binning 1x2 -e 2ms
        ccdcap snap -o long.fits --crop 64x64 -e 2s 2>long.err
        v4l2-ctl -v 'pixelformat={fourcc}' --stream-mmap --stream-count=1 \\
            --stream-to=dump.raw
        (v4l2-ctl --all; v4l2-ctl -C colour_tile) >dump.txt
        gst-launch-1.0 -v v4l2src num-buffers=1 ! ccddevelop ! \\
            filesink location=live >caps
        """, "--scene", scene, "--afe", afe, sensor=sensor.name, tools=True,
               events=False).out

    info = json.loads((out / "info.json").read_text())
    assert (info["sensor"], info["format"]["tile"]) == (sensor.name.upper(),
                                                        "mono")
    samples, header = fitsio.read(out / "auto.fits", header=True)
    assert samples.shape == (sensor.height, sensor.width)
    assert (header["XPIXSZ"], header["YPIXSZ"]) == cell
    assert (header["CCDFIELD"] == "none") == sensor.progressive
    assert ("exposes twice" in (out / "long.err").read_text()) == (
        not sensor.progressive)

    aspect = re.findall(r"filesink.*pixel-aspect-ratio=.fraction.(\d+)/(\d+)",
                        (out / "caps").read_text())[-1]
    assert int(aspect[0]) / int(aspect[1]) == pytest.approx(cell[0] / cell[1])
    live = np.fromfile(out / "live", "u1").reshape(*samples.shape, 4)
    for picture in live[..., :3] / 255, *map(read_picture, (
            out / "auto.png", develop(out / "a.png", out / "auto.fits"),
            develop(out / "b.png", out / "binned.dng"),
            develop(out / "c.png", out / "dump.raw", "--format-from",
                    out / "dump.txt"))):
        assert is_grey(picture)
        # The chart's grey steps, of which none may be saturated
        greys = to_linear(patches(picture)[18:22, 0])
        assert greys / greys[1] == pytest.approx(
            to_linear(CHART[18:22, 1]) / to_linear(CHART[19, 1]), rel=0.05)
    assert read_picture(out / "b.png").shape[:2] == pytest.approx(
        (sensor.height * cell[1] / cell[0], sensor.width), abs=2)
