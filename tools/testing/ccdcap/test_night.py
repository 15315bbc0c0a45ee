# SPDX-License-Identifier: GPL-2.0
"""A night's work, by the commands of Documentation/night.rst."""
import functools
import os
import re
import subprocess
import textwrap

import fitsio
import numpy as np
import pytest
import tifffile
from scipy.ndimage import uniform_filter
from skimage.color import deltaE_ciede2000, rgb2lab

from harness.board import boot
from harness.sensors import ICX076, ICX429
from judging import read_picture, write_picture
from programs import TOP, built, develop
from synthetic import to_srgb

PAGE = (TOP / "Documentation/night.rst").read_text()
TAKE, CALIBRATE, STACK_SSF, STACK, MOSAIC_SSF, MOSAIC = map(
    textwrap.dedent, re.findall(r"::\n\n((?:    .*\n)+)", PAGE))

# The board's lamp is not daylight, and its night is shorter than the manual's.
LAMP = "0.75,0.35"
SHORTER = {"2min": "20s", "-n 20": "-n 5", "-n 30": "-n 6", "daylight": LAMP}
DEFECTS = dict(hot_pixels=300, hot_pixel_gain=300, vignetting=0.35,
               glow_mv_per_s=5)
LIGHTS = {"bias": "light=0", "dark": "light=0", "flat": "light=1 flat_field=1",
          "light": "light=0.0008 flat_field=0"}

SKY = np.array([0.07, 0.06, 0.05])
COLOURS = np.array([(1, 1, 1), (0.55, 0.7, 1), (1, 0.8, 0.45),
                    (1, 0.5, 0.25), (0.8, 0.87, 1)])
ROWS, COLUMNS = np.indices((ICX429.height, ICX429.width))


def star_list():
    """Row, column and colour, on a grid that keeps them apart."""
    random = np.random.default_rng(1)
    return [(y + random.uniform(-20, 20), x + random.uniform(-20, 20),
             COLOURS[random.integers(len(COLOURS))] * random.uniform(0.3, 0.9))
            for y in range(50, 560, 80) for x in range(55, 730, 80)]


def distance(y, x):
    return np.hypot(ROWS - y, COLUMNS - x)


STARS = star_list()
NEAREST_STAR = functools.reduce(np.minimum,
                                (distance(y, x) for y, x, _ in STARS))
BETWEEN_STARS, FAR_FROM_STARS = NEAREST_STAR > 9, NEAREST_STAR > 16


def shortened(commands, changes=SHORTER):
    for old, new in changes.items():
        commands = commands.replace(old, new)
    return commands


def run_on_host(folder, commands):
    path = f"{built('ccdcap').parent}:{os.environ['PATH']}"
    done = subprocess.run(["sh", "-ec", shortened(commands)], cwd=folder,
                          env={"PATH": path, "HOME": folder}, text=True,
                          capture_output=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr


def unevenness(rgb):
    """The sky's largest departure from its mean, in 6 x 8 cells."""
    cells = ROWS * 6 // ICX429.height * 8 + COLUMNS * 8 // ICX429.width
    means = np.array([rgb[BETWEEN_STARS & (cells == cell)].mean(0)
                      for cell in range(48)])
    return abs(means / means.mean(0) - 1).max()


def hot_pixels(rgb, registered=False):
    sky = rgb[..., 1] - uniform_filter(rgb[..., 1], 15)
    # After registration, the outermost pixels have the noise of one frame.
    covered = np.s_[1:-1, 1:-1] if registered else np.s_[:]
    sky = sky[covered][FAR_FROM_STARS[covered]]
    return np.sum(abs(sky) > 8 * sky.std())


def star_errors(rgb):
    """CIEDE2000 of each star's light, at the brightness of mid grey."""
    def lab(colours):
        colours = np.array(colours)
        return rgb2lab(to_srgb(0.3 * colours / colours.mean(1, keepdims=True)))

    sky = rgb[BETWEEN_STARS].mean(0)
    return deltaE_ciede2000(
        lab([(rgb[distance(y, x) < 6] - sky).sum(0) for y, x, _ in STARS]),
        lab([colour for _, _, colour in STARS]))


def linear(path, *words):
    return tifffile.imread(develop(path.with_suffix(".tif"), path, *words)
                           ).astype(float)


def take(folder, commands, lights, *options, **more):
    guest = ["v4l2-ctl -c glow_reduction=0"]
    for line in commands.splitlines():
        kind = re.search(r"snap -o (bias|dark|flat|light)", line)
        guest += [f"vboard-set {lights[kind[1]]}", line] if kind else [line]
    return boot(folder, "\n".join(guest), *options, settings=DEFECTS,
                tools=True, events=False, timeout=900, **more).out


def test_an_even_sky_comes_out_even(tmp_path):
    """The page as far as the stack, with the least that shows each defect"""
    out = take(tmp_path, shortened(TAKE, {"2min": "20s", "-n 20": "-n 2",
                                          "-n 30": "-n 1"}),
               {**LIGHTS, "light": "light=0.0002"}, sensor=ICX076.name)
    run_on_host(out, CALIBRATE)

    def departures(folder):
        """From the mean of each site of the tile: of cells, and of pixels"""
        path, = (out / folder).iterdir()
        samples, header = fitsio.read(path, header=True)
        tiles = (samples[:480, :360] - header["BLKLEVEL"]).reshape(
            6, 20, 4, 6, 30, 2)
        tiles = tiles / tiles.mean((0, 1, 3, 4), keepdims=True) - 1
        return abs(tiles.mean((1, 2, 4, 5))).max(), abs(tiles).max()

    cells, pixels = departures("lights")
    assert cells > 0.1 and pixels > 1
    # What is left in a pixel is shot noise.
    cells, pixels = departures("clean")
    assert cells < 0.005 and pixels < 0.25


@pytest.fixture(scope="module")
def night(tmp_path_factory):
    folder = tmp_path_factory.mktemp("night")
    scene = SKY + sum(np.exp(-distance(y, x) ** 2 / 5)[..., None] * colour
                      for y, x, colour in STARS)
    return take(folder, shortened(TAKE), LIGHTS, "--scene",
                write_picture(folder / "stars.png", to_srgb(scene)))


@pytest.mark.slow
def test_night(night):
    (night / "stack.ssf").write_text(STACK_SSF)
    (night / "mosaic.ssf").write_text(MOSAIC_SSF)
    run_on_host(night, CALIBRATE + STACK + MOSAIC)
    light = night / "lights/m31-0001.fits"

    header = fitsio.read_header(night / "stack.fit")
    assert [header[key] for key in ("OBJECT", "STACKCNT", "XPIXSZ", "YPIXSZ")
            ] == ["M 31", 6, 8.6, 8.3]
    raw = linear(light, "-w", LAMP)
    assert unevenness(raw) > 0.2 and hot_pixels(raw) > 100

    for name, words in (("stack.fit", []),
                        ("mosaic.fit", ["--like", light, "-w", LAMP])):
        rgb = linear(night / name, *words)
        errors = star_errors(rgb)
        print(f"\n{name}: flat to {unevenness(rgb):.2%}, CIEDE2000 of stars "
              f"{errors.mean():.1f}, at most {errors.max():.1f}")
        assert unevenness(rgb) < 0.01
        assert hot_pixels(rgb, registered=name == "stack.fit") == 0
        # The default matrix has not seen these filters; see test_colour.py.
        assert errors.mean() < 4 and errors.max() < 8

    for name in "m31.jpg", "mosaic.jpg":
        picture = read_picture(night / name)
        assert np.median(picture, (0, 1)) == pytest.approx(0.11, abs=0.03)
        assert picture.max() > 0.6
