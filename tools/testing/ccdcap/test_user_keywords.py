# SPDX-License-Identifier: GPL-2.0
"""Whatever --header lets through, fitsverify passes without a warning."""
import random
import subprocess

import fitsio
import numpy as np
import pytest

from frames import ccdcap, write_ours
from programs import develop

# The standard's reserved keywords, those of common conventions, and ours
PLAIN = """SIMPLE BITPIX END EXTEND XTENSION PCOUNT GCOUNT GROUPS BLOCKED BZERO
    BSCALE BLANK BUNIT DATAMAX DATAMIN DATE DATE-OBS DATE-END DATEREF ORIGIN
    TELESCOP INSTRUME OBSERVER OBJECT AUTHOR REFERENC CREATOR EQUINOX EPOCH
    COMMENT HISTORY CONTINUE HIERARCH LONGSTRN EXTNAME EXTVER EXTLEVEL INHERIT
    CHECKSUM DATASUM TFIELDS THEAP ZIMAGE ZBITPIX MJD-OBS MJD-AVG OBSGEO-X
    OBSGEO-Z RESTFREQ RADECSYS EXPTIME GAIN CCD-TEMP IMAGETYP READOUTM XPIXSZ
    XBINNING XORGSUBF STACKCNT BLKLEVEL ROWORDER FILTER FOCALLEN
    - _ 1""".split()
LETTERED = """WCSAXES RADESYS SPECSYS SSYSOBS SSYSSRC RESTFRQ RESTWAV VELOSYS
    ZSOURCE VELANGL LONPOLE LATPOLE EQUINOX END""".split()
NUMBERED = """NAXIS PTYPE PSCAL PZERO TBCOL TFORM TSCAL TZERO TNULL TTYPE TUNIT
    TDISP TDIM TCTYP TCUNI TCRVL TCDLT TCRPX TCROT""".split()
OF_AXES = """CRPIX CRVAL CDELT CROTA CRDER CSYER CTYPE CUNIT CNAME PC1_ PC3_
    CD2_ CD0_ PV PV1_ PS PS2_""".split()
VALUES = ["", " ", "T", "F", "0", "2", "-1", "1.5", "2.", "+.5e-3", "1e999",
          "1e", "1D5", "-", "0x10", "nan", "9" * 25, "1,5", "(1, 2)", "'",
          "''", "'2'", "it's", "'" * 31, "a / b", "= 1", "M 31 &", "x" * 32,
          "x" * 68, "x" * 69, "\t", "\xe9", "ICRS", "icrs", "LSRK", "dark",
          "2025-01-31", "2025-02-30", "2025-01-31T22:30:00.5", "31/12/99",
          "31/12/05", "2025-01-31 22:30", "2025-01-31T25:00:00", "22:30:00",
          "2025-01-31T22:30:00." + "0" * 20]
KEYS = (PLAIN + [key + end for key in LETTERED for end in ("", "A", "1")]
        + [key + end for key in NUMBERED for end in ("1", "1A")]
        + [key + end for key in OF_AXES
           for end in ("0", "1", "2", "3", "1A", "2_", "12")])


@pytest.fixture
def source(tmp_path):
    return write_ours(tmp_path / "a.fits", np.full((8, 8), 3000, "u2"))


@pytest.mark.parametrize("effort", [
    1, pytest.param(10, marks=pytest.mark.slow)])
def test_fitsverify_passes_all_that_is_taken(tmp_path, source, effort):
    chance, made = random.Random(1), {}

    def attempt(*texts):
        path = tmp_path / f"{len(made)}.fit"
        done = ccdcap("develop", source, "-qo", path,
                      *(f"--header={text}" for text in texts),
                      *["--rgb"] * (len(made) % 9 == 0))
        if done.returncode:
            assert done.stderr.startswith("ccdcap: --header: "), texts
        else:
            made[path.name] = texts
        return not done.returncode

    taken = [text for key in KEYS
             for value in ["1", *chance.sample(VALUES, effort)]
             if attempt(text := f"{key}={value}")]
    assert 100 < len(taken) < len(KEYS) * effort
    for value in VALUES:
        attempt(f"DATE-OBS={value}")
        attempt(f"FOCALLEN={value}")
    for _ in range(20 * effort):
        attempt(*chance.sample(taken, 12))

    (tmp_path / "list").write_text("\n".join(made) + "\n")
    lines = subprocess.run(["fitsverify", "-q", "@list"], cwd=tmp_path,
                           capture_output=True, text=True).stdout.splitlines()
    assert len(lines) == len(made)
    assert [texts for line, texts in zip(lines, made.values())
            if "verification OK" not in line] == []


def test_reserved_keywords_get_their_type(tmp_path, source):
    header = fitsio.read_header(develop(
        tmp_path / "b.fits", source, *(f"--header={text}" for text in (
            "CREATOR=7", "EQUINOX='2000'", "EPOCH=1950", "CRVAL1=10.7",
            "DATE=2025-01-31", "INSTRUME='mine'", "WCSAXES=2"))))
    assert [header[key] for key in (
        "CREATOR", "EQUINOX", "CRVAL1", "CRPIX1", "DATE", "INSTRUME")] == [
            "7", 1950, 10.7, 0, "2025-01-31", "mine"]
    assert header.keys().index("WCSAXES") < header.keys().index("CRVAL1")
    assert "PCi_j only without" in ccdcap(
        "develop", source, "--header=CD1_1=1", "--header=PC1_1=1", "-o",
        tmp_path / "b.fits").stderr


def test_a_flip_drops_the_sky_coordinates(tmp_path, source):
    header = fitsio.read_header(develop(
        tmp_path / "b.fits", source, "--rgb", "--flip", "both",
        "--header=CD1_1=1", "--header=A_0_2=1", "--header=OBJECT=M 31"))
    assert {"CD1_1", "CRPIX1", "A_0_2", "OBJECT"} & set(header.keys()) == {
        "OBJECT"}
