# SPDX-License-Identifier: GPL-2.0
"""--tile auto on frames whose files do not name their filters."""
import itertools
import re
import subprocess

import fitsio
import numpy as np
import pytest

from judging import PHOTOGRAPHS, photograph
from programs import built, develop
from spectra import expose_under
from synthetic import (BITS, BLACK, CMYG_CAMERAS, DAYLIGHT, FULL_SCALE,
                       TUNGSTEN, UNSEEN, chart, expose, filters_of, to_linear,
                       with_shot_noise)

PHASES = list(itertools.product(range(4), range(2)))
LAYOUTS = ["cmyg", "sums", "field"]


def text_of(tile):
    return "/".join(",".join(
        "+".join(name for name, bit in BITS.items() if site & bit)
        for site in row) for row in tile)


def foreign(layout, scene, lamp="tungsten", infrared=False, phase=(0, 0)):
    """The samples, and their tile"""
    dump = with_shot_noise(expose_under(
        scene, layout.replace("field", "sums"), lamp, infrared, 0.6, phase),
        20000)
    if layout == "field":
        return dump.samples[::2], text_of(dump.tile[::2] * 2)
    return dump.samples, text_of(dump.tile)


def search(folder, samples, flavour=""):
    """The tile that the output has or None, and what was said"""
    source, target = folder / "foreign.fits", folder / "a.fits"
    fitsio.write(source, np.ascontiguousarray(samples, "u2"), clobber=True)
    target.unlink(missing_ok=True)
    done = subprocess.run(
        [built("ccdcap", flavour), "develop", source, "--tile", "auto",
         "--black", str(BLACK), "--row-order", "top-down", "-o", target],
        capture_output=True, text=True)
    assert done.returncode == (0 if target.exists() else 1), done.stderr
    if done.returncode:
        return None, done.stderr
    return fitsio.read_header(target)["CCDTILE"], done.stderr


def named(said):
    return re.findall(r"--tile (\S+)", said)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_phase_is_found_and_printed(tmp_path, layout):
    scene = photograph("astronaut.png")[::2, ::2]
    for phase in PHASES:
        samples, tile = foreign(layout, scene, phase=phase)
        found, said = search(tmp_path, samples)
        assert found == tile and named(said) == [tile], phase


@pytest.mark.parametrize("layout, least", [("cmyg", 13), ("sums", 8),
                                           ("field", 8)])
def test_photographs_give_the_tile_or_a_list_with_it(tmp_path, layout, least):
    phases, right = itertools.cycle(PHASES), 0
    for name in PHOTOGRAPHS:
        scene = photograph(name)
        for light in ("halogen", False), ("sun", False), ("overcast", True):
            samples, tile = foreign(layout, scene, *light, next(phases))
            found, said = search(tmp_path, samples)
            assert found in (tile, None) and tile in named(said), (name, light)
            right += found == tile
    print(f"\n{layout}: {right} of 15 tiles found")
    assert right >= least


@pytest.mark.parametrize("light", [TUNGSTEN, DAYLIGHT])
def test_a_published_camera_with_a_saturated_sky(tmp_path, light):
    dump = expose(photograph("motorcycle_left.png"), "cmyg", light["cmyg"],
                  0.6, (3, 1), filters_of(CMYG_CAMERAS[UNSEEN]))
    dump.samples[:203] = np.linspace(0.88, 1, 741) * FULL_SCALE
    assert search(tmp_path, dump.samples)[0] == text_of(dump.tile)


def test_blue_dusk_under_a_warm_light_leaves_four_tiles(tmp_path):
    samples, tile = foreign("sums", photograph("rocket.jpg"), "halogen")
    found, said = search(tmp_path, samples)
    assert not found and tile in named(said) and len(set(named(said))) == 4


def test_what_has_no_cmyg_tile_is_refused(tmp_path):
    scene = photograph("astronaut.png")[::2, ::2]
    mono = BLACK + 40000 * to_linear(scene).mean(2)
    noise = np.random.default_rng(8).normal(0, 60, mono.shape)
    for samples, reason in (
            (mono, "no mosaic"), (mono + [0, 300] * 128, "no mosaic"),
            (BLACK + 40000 * chart().mean(2), "no mosaic"),
            (BLACK + noise, "no mosaic"), (BLACK + 300 + noise, "no mosaic"),
            (0 * mono, "no mosaic"), (0 * mono + FULL_SCALE, "no mosaic"),
            (foreign("cmyg", scene)[0][::2], "no mosaic"),
            (foreign("bayer", scene)[0], "Bayer"),
            (foreign("bayer", scene, "sun", True, (1, 0))[0], "Bayer"),
            (foreign("cmyg", scene)[0][:40, :40], "too small"),
            (mono[:1, :1], "too small")):
        found, said = search(tmp_path, samples, "sanitized")
        assert not found and reason in said and "cannot find the tile" in said


@pytest.mark.parametrize("field", ["top", "bottom"])
def test_the_printed_tile_serves_a_dump_of_one_field(tmp_path, field):
    samples, _ = foreign("field", photograph("astronaut.png"), phase=(1, 1))
    samples.tofile(tmp_path / "a.raw")
    dump = (tmp_path / "a.raw", "--size", "512x256", "--pixel-format", "CMYS",
            "--field", field, "--quality", "fast", "--tile")
    said = subprocess.run(
        [built("ccdcap"), "develop", *dump, "auto", "-o", tmp_path / "a.png"],
        capture_output=True, text=True, check=True).stderr
    assert (develop(tmp_path / "b.png", *dump, *named(said)).read_bytes()
            == (tmp_path / "a.png").read_bytes())
