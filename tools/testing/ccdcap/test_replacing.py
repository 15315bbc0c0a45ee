# SPDX-License-Identifier: GPL-2.0
"""No slip of the hand costs an input or a raw frame."""
import gzip
import os
import shutil

import fitsio
import numpy as np
import pytest
import tifffile

from frames import ccdcap, write, write_ours
from programs import develop
from synthetic import TUNGSTEN, chart, expose

DUMP = "frame.raw --format-from frame.txt"


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    dump = expose(chart(96, 64), "cmyg", TUNGSTEN["cmyg"], 0.5)
    develop(folder / "dumped.dng", *dump.save(folder))
    for index, name in enumerate("abc"):
        write_ours(folder / f"{name}.fits", dump.samples + 16 * (index + 1))
    write_ours(folder / "dark.fits", np.full((64, 96), 2048, "u2"))
    write(folder / "cube.fits", np.ones((9, 8, 8), "u2"))
    foreign = write(folder / "foreign.fits", dump.samples)
    (folder / "packed.fits").write_bytes(gzip.compress(foreign.read_bytes()))
    tifffile.imwrite(folder / "foreign.dng", dump.samples)
    return folder


@pytest.fixture
def folder(tmp_path, originals):
    folder = shutil.copytree(originals, tmp_path / "copy")
    os.link(folder / "a.fits", folder / "hard.fits")
    for link, target in (("soft.fits", "a.fits"), ("soft.png", "a.fits"),
                         ("format.png", "frame.txt"), ("here", ".")):
        (folder / link).symlink_to(target)
    return folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()
            if path.is_file()}


@pytest.mark.parametrize("words, lost", [
    ("develop a.fits -o here/here/a.fits", "an input"),
    ("develop a.fits -o hard.fits", "an input"),
    ("develop soft.fits -o a.fits", "an input"),
    ("develop a.fits -o soft.png", "an input"),
    ("develop a.fits b.fits -o . --as fits", "an input"),
    ("develop b.fits --like soft.fits -o a.fits", "an input"),
    (f"develop {DUMP} -o format.png", "an input"),
    ("master a.fits b.fits -o soft.fits", "an input"),
    ("snap --dark dark.fits -o dark.fits", "an input"),
    (f"calibrate {DUMP} -o frame.txt", "an input"),
    ("master -o a.fits b.fits c.fits", "a raw frame"),
    ("master -o foreign.fits b.fits", "a raw frame"),
    ("master -o packed.fits b.fits", "a raw frame"),
    ("master -o cube.fits b.fits", "a raw frame"),
    ("develop -o a.fits b.fits", "a raw frame"),
    ("develop -o a.fits b.fits --dark dark.fits", "a raw frame"),
    ("develop -o a.fits b.fits --rgb", "a raw frame"),
    ("develop -o soft.png b.fits", "a raw frame"),
    ("develop -o foreign.dng b.fits", "a raw frame"),
    ("develop -o dumped.dng b.fits --dark dark.fits", "a raw frame"),
    ("snap -o a.fits --dark dark.fits", "a raw frame"),
    ("snap -o a.fits --rgb", "a raw frame"),
    ("calibrate -o frame.raw a.fits", "a raw frame"),
    ("tune -o a.fits", "a raw frame")])
def test_refused_unless_forced(folder, words, lost):
    before = contents(folder)
    # No camera is asked, whatever this machine has.
    words = words.split() + ["-d", "absent"] * words.startswith(("snap", "tu"))
    done = ccdcap(*words, cwd=folder)
    assert done.returncode and contents(folder) == before
    assert f"would replace {lost}; --force" in done.stderr

    done = ccdcap(*words, "--force", cwd=folder)
    assert "would replace" not in done.stderr
    if "absent" in words:
        assert "absent: No such file" in done.stderr
    elif words[0] != "calibrate":
        assert not done.returncode and contents(folder) != before


def test_the_matrix_is_an_input(folder):
    assert not ccdcap("calibrate", "a.fits", "-o", "m", cwd=folder).returncode
    (folder / "m.png").symlink_to("m")
    assert "would replace an input" in ccdcap(
        "develop", "a.fits", "--matrix", "m", "-o", "m.png", cwd=folder).stderr


def test_a_script_may_rewrite_its_own_outputs(folder):
    def run(words):
        done = ccdcap(*words.split(), cwd=folder)
        assert not done.returncode, (words, done.stderr)

    makers = ["develop a.fits", "develop b.fits --dark dark.fits",
              "develop c.fits --rgb", "master a.fits", "master a.fits b.fits"]
    for first in makers:
        for second in makers:
            run(f"{first} -o o.fits")
            run(f"{second} -o o.fits")
    for name in 2 * ["o.png", "o.tif", "o.dng", "o.jpg"]:
        run(f"develop a.fits -o {name}")
        run(f"develop b.fits --dark dark.fits -o {name}")
    for words in DUMP, f"{DUMP} --size 96x32", DUMP, f"{DUMP} --rgb":
        run(f"develop {words} -o dumped.fits")
    assert fitsio.read(folder / "dumped.fits").ndim == 3
