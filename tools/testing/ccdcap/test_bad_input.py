# SPDX-License-Identifier: GPL-2.0
"""Every mistake gets one line, and leaves the folder as it was."""
import os
import resource
import shutil
import signal
import subprocess

import numpy as np
import pytest
import tifffile

from frames import OURS, write, write_in_extension, write_ours
from programs import built, develop, output
from synthetic import KINDS, TUNGSTEN, chart, expose

DUMP = "frame.raw --format-from frame.txt"
EXTENSIONS = ("png", "jpg", "tif", "dng", "fits")


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    dump = expose(chart(), "sums", TUNGSTEN["sums"]).save(folder)
    for extension in EXTENSIONS:
        develop(folder / f"good.{extension}", *dump)
        (folder / f"old.{extension}").write_text("an earlier picture")
    return folder


@pytest.fixture
def folder(tmp_path, originals):
    return shutil.copytree(originals, tmp_path / "copy")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()
            if path.is_file()}


def refusal(folder, words, status=1, **options):
    before = contents(folder)
    done = subprocess.run([built("ccdcap"), *words.split()], cwd=folder,
                          capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    assert contents(folder) == before
    line, = done.stderr.splitlines()
    assert line.startswith("ccdcap: ") and not done.stdout
    return line


def replace_in(path, old, new):
    data = path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new))


@pytest.mark.parametrize("words, reason", [
    ("", "give a command"),
    ("shoot", "unknown command"),
    ("develop -o old.png", "usage"),
    ("develop good.dng", "with -o"),
    ("develop good.dng -o", "needs a value"),
    ("develop good.dng -o a.gif", "must end in"),
    ("develop good.dng -o ./good.dng", "would replace an input"),
    ("develop good.dng -o old.png --sharpen", "unknown option --sharpen"),
    ("develop good.dng -o old.png -w 0,1", "--white-balance"),
    ("develop good.dng -o old.png -b nan", "--brightness"),
    ("snap -o old.png -e 1/0", "not a time"),
    ("snap -o old.png -e 1,500s", "not a time"),
    ("snap -o old.png -e 30s1m", "not a time"),
    ("snap -o old.png --type dark", "--exposure: a dark frame needs"),
    ("snap -o old.png --type sky", "not one of: light, dark, flat, bias"),
    ("snap -o old.png --binning 3", "not one of: 1x1, 1x2, 1x4, 2x2"),
    ("snap -o old.png --header OBJECT", "not KEY=VALUE"),
    ("snap -o old.png --header TELESCOPE=a", "up to 8"),
    ("snap -o old.png --header naxis1=5", "writes it itself"),
    ("snap -o old.png --header CCDTILE=mono", "writes it itself"),
    ("snap -o old.png --header CCD-TEMP=cold", "not a number"),
    ("snap -o old.png --header OBJECT=\u03b7", "only ASCII"),
    (f"snap -o old.png --header OBJECT={'x' * 69}", "too long"),
    ("develop good.dng good.fits -o old.png", "takes a folder"),
    ("develop good.dng good.fits -o new/", "would both become new/good.png"),
    ("develop frame.raw good.fits -o . --as fits", "would replace an input"),
    ("develop good.dng -o old.fits --flat old.fits", "would replace an input"),
    ("develop good.dng -o old.png --mosaic", "only DNG and FITS"),
    (f"develop {DUMP} -o old.png --like good.dng", "is for bare dumps"),
    ("master good.dng -o old.dng", "only FITS"),
    ("snap -o old.png -e -1", "not a time"),
    ("snap -o old.png -g 50dB", "--gain"),
    ("snap -o old.png --cool 20F", "--cool: '20F' is not in degrees Celsius"),
    ("snap -o old.png --cool nan", "not in degrees Celsius"),
    ("snap -o old.png -n 0", "--count"),
    ("snap -o old.png --crop 10x10+4", "--crop"),
    ("measure sharpness", "not one of: sensitivity")])
def test_command_line(folder, words, reason):
    assert reason in refusal(folder, words, status=2)


@pytest.mark.parametrize("words, reason", [
    ("absent.dng", "No such file"),
    ("good.png", "not a DNG or FITS"),
    ("frame.raw", "needs --format-from"),
    (".", "not a regular file"),
    ("good.dng --format-from frame.txt", "is for bare dumps"),
    ("frame.raw --format-from good.png", "not from 'v4l2-ctl --all'"),
    ("frame.raw --size 384x256 --pixel-format CMYS", "tile is missing"),
    (f"{DUMP} --size 99999999999x4", "size"),
    (f"{DUMP} --size 16384x16384 --stride 32768", "not a possible frame size"),
    (f"{DUMP} --size 384x512", "one frame takes 393216"),
    (f"{DUMP} --size 384x250", "not whole frames"),
    (f"{DUMP} --stride 100", "stride"),
    (f"{DUMP} --frame 1", "last whole frame is number 0"),
    (f"{DUMP} --pixel-format YUYV", "pixel format"),
    (f"{DUMP} --pixel-aspect 1000/1", "pixel aspect"),
    (f"{DUMP} --black 65000", "black level"),
    (f"{DUMP} --field alternate", "--field top or bottom"),
    (f"{DUMP} --tile Cy,Ye/Cy,Ye/Cy,Ye/Cy,Ye", "not a whole"),
    (f"{DUMP} --size 384x128 --dark good.fits", "dark frame covers")])
def test_develop(folder, words, reason):
    assert reason in refusal(folder, f"develop {words} -o old.png")


@pytest.mark.parametrize("words, reason", [
    ("info -d absent", "No such file"),
    ("snap -o old.png -d /dev/null", "not a ccdcap video node"),
    ("measure -d frame.txt", "not a ccdcap video node"),
    ("snap -o absent/a.png -d absent", "absent/a.png: No such file")])
def test_device(folder, words, reason):
    assert reason in refusal(folder, words)


@pytest.mark.parametrize("part", [0.0001, 0.01, 0.5, 0.98])
@pytest.mark.parametrize("name", ["good.dng", "good.fits"])
def test_truncated_file(folder, name, part):
    path = folder / name
    os.truncate(path, int(path.stat().st_size * part))
    assert "truncated" in refusal(folder, f"develop {name} -o old.png")


def test_foreign_files(folder):
    tifffile.imwrite(folder / "a.dng", np.zeros((8, 8), "u2"))
    assert "not from ccdcap" in refusal(folder, "develop a.dng -o old.png")


@pytest.mark.parametrize("name, old, new, reason", [
    ("good.dng", b"CCDCAPV=1", b"CCDCAPV=2", "needs a newer ccdcap"),
    ("good.fits", b"       384 /", b"2000000000 /", "not a possible frame")])
def test_impossible_header(folder, name, old, new, reason):
    replace_in(folder / name, old, new)
    assert reason in refusal(folder, f"develop {name} -o old.png")


@pytest.mark.parametrize("old, new, reason", [
    (b"colour_tile[2]", b"", "colour_tile[2] is missing"),
    (b"Driver Info:", b"Width/Height : 8/8", "contradicts")])
def test_damaged_description(folder, old, new, reason):
    replace_in(folder / "frame.txt", old, new)
    assert reason in refusal(folder, f"develop {DUMP} -o old.png")


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_write_that_fails_in_its_last_bytes(folder, extension):
    room = (folder / f"good.{extension}").stat().st_size - 20
    assert "File too large" in refusal(
        folder, f"develop {DUMP} -o old.{extension}",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE,
                                              (room, room)))


def test_interrupt(folder):
    before = contents(folder)
    os.mkfifo(folder / "pipe")
    child = subprocess.Popen(
        [built("ccdcap"), "develop", "pipe", "--format-from", "frame.txt",
         "-o", "old.png"], cwd=folder, stderr=subprocess.PIPE, text=True)
    with (folder / "pipe").open("wb"):
        child.send_signal(signal.SIGINT)
    assert child.communicate()[1] == "ccdcap: interrupted\n"
    assert child.returncode == -signal.SIGINT
    assert contents(folder) == before


def fits_samples(folder, samples):
    """One for each way through the FITS reader."""
    floats = (samples / 65535).astype("f4")
    floats[2, 2] = np.nan
    paths = [
        write_ours(folder / "floats.fits", floats, ROWORDER="BOTTOM-UP",
                   CRPIX2=4.0, CCDEXP2=70.0, CCDMATG="0.1 0.8 0.1"),
        write(folder / "foreign.fits", samples.astype("i4"), BSCALE=2.0,
              BLANK=-1, BAYERPAT="GRBG", XBAYROFF=1, YBAYROFF=1, XPIXSZ=3.8,
              YPIXSZ=3.8, CALSTAT="BD", PEDESTAL=-100, OBJECT="M 31"),
        write(folder / "siril.fits", (samples >> 8).astype("u1"),
              INSTRUME="ICX406AQF", XORGSUBF=3, YORGSUBF=4, XBINNING=1,
              YBINNING=2, OFFSET=2048, PROGRAM="Siril v1.0.6"),
        write_in_extension(folder / "extension.fits", samples, OURS),
        write(folder / "colour.fits", np.stack([floats] * 3), BLKLEVEL=2048)]
    output("gzip", "-k", paths[0])
    # Without checksums, the damage gets as far as the decoders.
    output("fpack", "-C", paths[3])
    output("fpack", "-C", "-h", paths[0])
    return paths, sorted(folder.glob("*.fits.?z"))


@pytest.mark.parametrize("effort", [
    1, pytest.param(10, marks=pytest.mark.slow)])
def test_parsers_survive_fuzzing(tmp_path, effort):
    ours = []
    for kind in KINDS:
        frame = expose(chart(12, 8), kind, TUNGSTEN[kind])
        dump = frame.save(tmp_path, kind)
        ours.append(develop(tmp_path / f"{kind}.dng", *dump))
    ours += [develop(tmp_path / "a.fits", *dump), dump[-1]]
    foreign, packed = fits_samples(tmp_path, frame.samples)

    for samples, rounds in (ours, 1000), (foreign, 400), (packed, 50):
        rounds *= effort
        loaded = output(built("fuzz", "sanitized"), rounds,
                        tmp_path / "scratch", dump[0], *samples).split()
        # Damage that always or never loaded would test only half of a parser.
        assert len(loaded) == len(samples)
        for sample, count in zip(samples, map(int, loaded)):
            # gzip's checksum lets hardly any damage through.
            least = 0 if str(sample).endswith(".gz") else rounds / 20
            assert least <= count < rounds * 0.95, sample
