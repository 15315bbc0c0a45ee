# SPDX-License-Identifier: GPL-2.0
"""Every kind of raw file that a release's command makes opens the same."""
import fitsio
import numpy
import pytest

import released
from ccdcap.programs import built
from releasing import run
from runner.history import FIRST_RELEASE, RELEASES

pytestmark = pytest.mark.history

DUMP = "--size 48x32 --pixel-format Y16 --sensor ICX429AKL --tile"
TILES = ("RGGB", "mono", "Cy,Ye/G,Mg/Cy,Ye/Mg,G",
         "G+Cy,Mg+Ye/G+Cy,Mg+Ye/Cy+Mg,G+Ye/Cy+Mg,G+Ye")
LEVELS = dict(light=9000, dark0=2300, dark1=2300, dark2=2300, bias=2048,
              flat0=30000, flat1=20000)
FIRST_SCRIPT = """
    develop light.fits -o copy.dng
    develop copy.dng -o copy.fits
    develop light.fits --dark dark0.fits -o clean.fits
    develop light.dng --dark dark0.dng -o clean.dng"""
SCRIPT = FIRST_SCRIPT + """
    master dark0.fits dark1.fits dark2.dng -o dark.fits
    master flat0.fits flat1.fits --type flat --bias bias.fits -o flat.fits
    develop light.fits --dark dark.fits --flat flat.fits -o flattened.fits
    develop dark.fits --bias bias.fits -o current.fits
    develop flattened.fits --rgb -o colour.fits"""


@pytest.mark.parametrize("tile", [
    *(pytest.param(tile, marks=pytest.mark.slow) for tile in TILES[:-1]),
    TILES[-1]])
@pytest.mark.parametrize("commit", RELEASES)
def test_same_samples(tmp_path, commit, tile):
    then, today = released.command(commit), built("ccdcap")
    random, script = numpy.random.default_rng(1), []
    for name, level in LEVELS.items():
        dump = random.normal(level, 40, (32, 48)).astype("<u2") & 0xfff0
        dump.tofile(tmp_path / f"{name}.raw")
        script += [f"develop {name}.raw {DUMP} {tile} -w 1,1 -o {name}.{kind}"
                   for kind in ("fits", "dng")]
    script += (FIRST_SCRIPT if commit == FIRST_RELEASE else SCRIPT
               ).strip().splitlines()
    for line in script:
        run(then, *line.split(), cwd=tmp_path)

    def read(program, *words):
        run(program, "develop", *words, "-o", "read.fit", cwd=tmp_path)
        samples, header = fitsio.read(tmp_path / "read.fit", header=True)
        (tmp_path / "read.fit").unlink()
        return samples, {key: header[key] for key in header.keys()}

    names = [line.split()[-1] for line in script]
    for name in set(names) - {"colour.fits"}:
        (old, old_keys), (new, keys) = read(then, name), read(today, name)
        assert old.std() > 0 and numpy.array_equal(old, new), name
        assert old_keys.items() <= keys.items(), name
    if commit != FIRST_RELEASE:
        assert numpy.array_equal(read(today, "colour.fits")[0],
                                 read(then, "colour.fits")[0])
        new, _ = read(today, "light.fits", "--dark", "dark.fits", "--flat",
                      "flat.fits")
        assert numpy.array_equal(new, fitsio.read(tmp_path / "flattened.fits"))

    # The script runs again over what it left.
    for line in script:
        run(today, *line.split(), cwd=tmp_path)
