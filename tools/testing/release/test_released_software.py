# SPDX-License-Identifier: GPL-2.0
"""What users built, wrote and stored with each release keeps working."""
import json
import re
from itertools import product

import fitsio
import numpy
import pytest
from PIL import Image

import released
from harness.board import boot
from harness.script import Script
from harness.sensors import ICX076, ICX406, Scene
from releasing import run
from runner.cache import TOP
from runner.history import FIRST_RELEASE, RELEASES, SECOND_RELEASE

pytestmark = pytest.mark.history

# These test the release's own sources, not the modules.
INSIDES = ("kunit", "mutations", "runner")


@pytest.mark.slow
def test_the_first_capture_core_cannot_write_to_secure_memory(tmp_path):
    script = Script()
    frame, = script.capture(save=False)
    script.run(tmp_path, *released.options(FIRST_RELEASE, "gateware"),
               sensor=ICX076.name, settings={"secure_memory": 1})
    assert frame.damaged


@pytest.mark.slow
def test_the_first_driver_breaks_the_rail_order(tmp_path):
    done = boot(tmp_path, "v4l2-ctl --stream-mmap --stream-count=1",
                *released.options(FIRST_RELEASE, "driver", "gateware",
                                  "bindings"), sensor=ICX076.name, check=False)
    assert done.status == 125
    assert re.search("breach .*rail order", done.stderr), done.stderr


def striped_scene(folder, sensor):
    """Random samples alone would not show through their development."""
    scene = Scene(folder, sensor)
    scene.array[:, numpy.arange(sensor.all_columns) % 64 < 24] = 0
    left, top, width, height = sensor.effective
    values = scene.array[top:top + height, left:left + width] * 65535
    scene.path.write_bytes(b"P5 %d %d 65535\n" % (width, height)
                           + values.round().astype(">u2").tobytes())
    return scene


def likeness(picture, samples):
    """The correlation of their brightness, in cells that hide the mosaic"""
    cells = samples.shape[1] // 8, samples.shape[0] // 8
    return numpy.corrcoef(*(
        numpy.ravel(image.convert("F").resize(cells, Image.BOX))
        for image in (picture, Image.fromarray(samples.astype("f4")))))[0, 1]


@pytest.fixture(scope="module", params=[
    pytest.param((commit, sensor), id=f"{commit}-{sensor.name}", marks=[
        pytest.mark.slow] * ((commit, sensor) != (SECOND_RELEASE, ICX076)))
    for commit in RELEASES for sensor in (ICX076, ICX406)])
def stored(request, tmp_path_factory):
    """The release's command and element, on today's driver."""
    (commit, sensor), folder = request.param, tmp_path_factory.mktemp("stored")
    scene = striped_scene(folder, sensor)
    snap = "ccdcap snap -q -m 0 -e 5ms -g 100 --crop 128x96+16+32"
    done = boot(folder, f"""
        ccdcap info --json >info.json
        for kind in fits dng png; do {snap} -o light.$kind; done
        vboard-set light=0
        for kind in fits dng; do {snap} -o dark.$kind; done
        vboard-set light=1
        v4l2-ctl -c readout_mode=1
        v4l2-ctl --stream-mmap --stream-count=1 --stream-to=dump.raw
        # The first release gave the mode's pixel aspect without a new format.
        (v4l2-ctl -v field=any --all; v4l2-ctl -C colour_tile) >dump.txt
        gst-launch-1.0 -q v4l2src num-buffers=1 ! ccddevelop ! fdsink >live
        """, *scene.options, *released.options(commit, "tools"),
                sensor=sensor.name, tools=True)
    return commit, sensor, scene, done.out


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    folder = tmp_path_factory.mktemp("command")
    run("make", "-C", TOP / "tools/ccdcap", f"O={folder}", "CFLAGS=-O1",
        "command")
    return folder / "ccdcap"


@pytest.mark.xdist_group("stored")
def test_its_command_takes_right_pictures(stored):
    _, sensor, scene, out = stored
    info = json.loads((out / "info.json").read_text())
    assert sensor.name in info["sensor"].lower()
    assert len(info["modes"]) == (4 if sensor.bayer else 2)

    samples, header = fitsio.read(out / "light.fits", header=True)
    assert header["GAIN"] == 100
    assert header["EXPTIME"] == pytest.approx(0.005, abs=sensor.line_seconds)
    left, top, _, _ = sensor.effective
    wanted = scene.millivolts(header["EXPTIME"],
                              "frame" if sensor.bayer else "field",
                              (left + 16, top + 32, 128, 96), (1, 1))
    assert numpy.corrcoef(samples.ravel(), wanted.ravel())[0, 1] > 0.9999
    assert likeness(Image.open(out / "light.png"), samples) > 0.9
    dump = numpy.fromfile(out / "dump.raw", "<u2").reshape(-1, sensor.width)
    live = numpy.fromfile(out / "live", "u1").reshape(*dump.shape, 4)
    assert likeness(Image.fromarray(live[..., :3]), dump) > 0.9


@pytest.mark.slow
@pytest.mark.xdist_group("stored")
@pytest.mark.parametrize("words", [
    "light.fits", "light.dng", "light.fits --dark dark.fits",
    "light.dng --dark dark.dng", "dump.raw --format-from dump.txt"])
def test_stored_files_open_whole(tmp_path, stored, command, words):
    commit, _, _, out = stored
    read = {}
    for name, program in dict(then=released.command(commit),
                              now=command).items():
        run(program, "develop", *words.split(), "-o",
            tmp_path / f"{name}.fits", cwd=out)
        read[name] = fitsio.read(tmp_path / f"{name}.fits", header=True)
    (then, old), (now, new) = read["then"], read["now"]

    assert then.std() > 0 and numpy.array_equal(then, now)
    kept = set(old.keys()) - {"COMMENT", "SWCREATE", "CREATOR", "DATE"}
    assert {key: new.get(key) for key in kept} == {
        key: old[key] for key in kept}
    run(command, "develop", *words.split(), "-o", tmp_path / "now.png",
        cwd=out)
    assert likeness(Image.open(tmp_path / "now.png"), now) > 0.9


def check_its_tests(commit, folder, *tests):
    # python3-astropy's plugin would skip the slow ones.
    said = run("/usr/bin/python3", "-B", "-m", "pytest", "-q",
               "-p", "no:pytest_astropy",
               f"--basetemp={folder / 'runs'}", *tests,
               *(f"--ignore=system/test_{name}.py" for name in INSIDES),
               cwd=released.suite(commit, folder))
    assert re.search(r"^[1-9]\d* passed, 0 failed$", said, re.M)


def test_a_sample_of_its_tests_passes(tmp_path):
    check_its_tests(
        SECOND_RELEASE, tmp_path,
        "system/test_negotiation.py::test_selections_and_tried_states",
        "system/test_trigger.py::test_software_trigger",
        "system/test_recipes.py::test_raw_frames_and_a_region")


@pytest.mark.slow
@pytest.mark.parametrize("commit, tests", [
    *product(RELEASES, ["system", "faults"]),
    # The first release's judge colours by filters that the board has lost.
    (SECOND_RELEASE, "ccdcap/test_camera.py")])
def test_its_tests_pass(tmp_path, commit, tests):
    check_its_tests(commit, tmp_path, tests)
