# SPDX-License-Identifier: GPL-2.0
"""ccdcap tune -o and a restart, on boards whose differences it is not told."""
import itertools
import random
import re
import subprocess

import numpy
import pytest
from PIL import Image

from harness.board import TOP, boot
from harness.script import Script
from harness.sensors import (BLACK_ROWS, ICX076, ICX096, ICX258, ICX406,
                             ICX429, Scene)

WHITE = {"flat_field": 1, "light": 0.4, "vignetting": 0.2}
USUAL_SPARSE_ROWS = (0, 4, 9, 13)
BARS = ("red", "lime", "blue")
# As the Raspberry Pi's overlays have it
OVER_SPI = ("--receiver", "spi"), "&timing0 { ccdcap,gates-in-turn; };\n"
IN_FABRIC = (), ""
slow = pytest.mark.slow


def draw_sparse_rows(draw):
    """An even and an odd pair, each in its own run of eight rows"""
    start, odd = draw.randrange(8), draw.randrange(2)
    return [row for run in (0, 1) for row in sorted(draw.sample(
        [row for row in range(start + 8 * run, start + 8 * run + 8)
         if row % 2 == odd ^ run], 2))]


def draw_board(seed, sensor, afe):
    """Settings of the model"""
    draw = random.Random(seed)
    pixel_ns = 1e9 / sensor.hz
    board = {
        "field_parity": draw.randrange(2), "extra_rows": draw.randrange(10),
        "extra_columns": draw.randrange(10), "tile_column": draw.randrange(2),
        "tile_row": draw.randrange(4), "seed": seed,
        "video_delay_ns": round(draw.uniform(0, pixel_ns / 4), 1),
        "sample_delay_ns": round(draw.uniform(0, pixel_ns / 8), 1),
        "h_delay_ns": round(draw.uniform(0, pixel_ns / 16), 1)}
    if afe == "ad9945":
        board["afe_delay"] = draw.randint(8, 12)
    if sensor.bayer:
        board["sparse_rows"] = sum(1 << row % 16
                                   for row in draw_sparse_rows(draw))
    return board


def properties(fragment):
    return {name: [int(cell) for cell in cells.split()] for name, cells
            in re.findall(r"^\s*ccdcap,(\S+) = <(.*)>;", fragment, re.M)}


def doubts(text):
    return set(re.findall(r"/\* Could not tell ccdcap,([\w-]+):", text))


def early_part(run, sensor, frame):
    """What V1's rows lose of a frame's exposure if the gates come in turn"""
    ends = [clock for clock, gates in run.values("gates") if not gates]
    gap = min(later - clock for clock, later in itertools.pairwise(ends))
    return gap / sensor.hz / (frame.meta["exposure_ns"] / 1e9)


def check_samples(folder, sensor, options, board, dts):
    scene, script = Scene(folder, sensor), Script()
    found = properties(dts)
    script.set(readout_mode=int(not sensor.bayer))
    script("crop", 0, *found["first-row"], sensor.all_columns, sensor.height)
    single, = script.capture()
    script.set(readout_mode=int(sensor.bayer))
    script("crop", sensor.black_columns, *found["first-row"], sensor.width,
           sensor.height)
    added, = script.capture()
    run = script.run(folder, *scene.options, *options, sensor=sensor.name,
                     settings=board, dts=dts)

    scene.check(single, "frame",
                (0, BLACK_ROWS, sensor.all_columns, sensor.height))
    if "gates-in-turn" in dts:
        site = sensor.bayer + board["field_parity"] + board["extra_rows"]
        scene.array[(site + 1) % 2::2] *= 1 - early_part(run, sensor, added)
    if sensor.bayer:
        rows = found["sparse-rows"]
        assert sum(1 << row % 16 for row in rows) == board["sparse_rows"]
        # Move the light to the rows that the check takes a sensor to read.
        light = numpy.pad(scene.array, ((0, 32), (0, 0)))
        for usual, row in zip(USUAL_SPARSE_ROWS, rows):
            target = scene.array[BLACK_ROWS + usual::16]
            target[:] = light[BLACK_ROWS + row::16][:len(target)]
    scene.check(added, "sparse" if sensor.bayer else "field")


def check_bars(path):
    picture = numpy.asarray(Image.open(path).convert("RGB").resize((9, 3)))
    for channel, bar in enumerate(picture[1, 1::3].astype(int)):
        assert all(bar[channel] > 2 * numpy.delete(bar, channel)), picture[1]


def case(sensor, afe, link, seed, *marks):
    where = "spi" if link is OVER_SPI else "axi"
    return pytest.param(sensor, afe, link, seed, marks=marks,
                        id=f"{sensor.name}-{afe}-{where}-{seed}")


@pytest.mark.parametrize("sensor, afe, link, seed", [
    case(ICX076, "ad9945", IN_FABRIC, 1),
    case(ICX076, "ad9826", OVER_SPI, 2, slow),
    case(ICX096, "ad9945", OVER_SPI, 3, slow),
    case(ICX258, "ad9945", IN_FABRIC, 4, slow),
    case(ICX429, "ad9826", OVER_SPI, 5, slow),
    case(ICX406, "ad9945", IN_FABRIC, 6, slow),
    case(ICX406, "ad9826", OVER_SPI, 7, slow)])
def test_a_fragment_and_a_restart_cure_a_board(tmp_path, sensor, afe, link,
                                               seed):
    board = draw_board(seed, sensor, afe)
    options, dts = ("--afe", afe, *link[0]), link[1]
    bars = Image.new("RGB", (len(BARS), 1))
    for x, colour in enumerate(BARS):
        bars.paste(colour, (x, 0, x + 1, 1))
    bars.resize((300, 100), Image.NEAREST).save(tmp_path / "bars.png")

    def start(shell, dts):
        return boot(tmp_path, shell, *options, "--scene",
                    tmp_path / "bars.png", sensor=sensor.name, tools=True,
                    events=False, settings={**WHITE, **board}, dts=dts,
                    timeout=3000)

    first = start("ccdcap tune -o tuned.dtsi", dts).out / "tuned.dtsi"
    fragment = first.read_text()
    assert doubts(fragment) == ({"tile-phase"} if sensor.bayer else set())
    subprocess.run([TOP / "dt-bindings/overlays/build", "zynq-7000", "spi",
                    sensor.name, tmp_path / "tuned.dtbo", first], check=True)
    check_samples(tmp_path, sensor, options, board, dts + fragment)

    # The largest sensor's search takes minutes over SPI, so it runs only once.
    flag = "--no-phases" * (sensor is ICX406 and link is OVER_SPI)
    again = start(f"""
        ccdcap tune -o tuned.dtsi {flag}
        vboard-set flat_field=0
        for mode in 0 1; do
            ccdcap snap -m $mode -w datasheet -o $mode.png
        done""", dts + fragment).out
    assert (properties((again / "tuned.dtsi").read_text())
            == properties(fragment))
    check_bars(again / "0.png")
    check_bars(again / "1.png")


def survey(folder, sensor, board, dts, *options):
    """What tune says without the search for phases, and the file it wrote"""
    run = boot(folder, "ccdcap tune --no-phases -o tuned.dtsi",
               *options, sensor=sensor.name, tools=True, events=False,
               settings={**WHITE, **board}, dts=dts)
    fragment = (run.out / "tuned.dtsi").read_text()
    assert properties(run.stdout) == properties(fragment)
    assert doubts(run.stdout) == doubts(fragment)
    assert set(re.findall(r"ccdcap,([\w-]+)", run.stderr)) == doubts(fragment)
    return fragment


def test_sparse_rows_and_the_likelier_bayer_phase(tmp_path):
    """Every override that is in force is wrong."""
    board = {"field_parity": 1, "extra_rows": 5, "extra_columns": 2,
             "afe_delay": 7, "tile_row": 1, "sparse_rows": 0x4209}
    fragment = survey(tmp_path, ICX406, board, """&timing0 {
        ccdcap,first-column = <40>; ccdcap,pipeline-delay = <12>;
        ccdcap,first-row = <21>; ccdcap,field-parity = <0>;
        ccdcap,tile-phase = <1 1>; ccdcap,sparse-rows = <1 5 8 12>; };""")
    found = properties(fragment)
    del found["pixel-edges"]
    assert found == {
        "first-column": [46], "pipeline-delay": [7], "first-row": [16],
        "field-parity": [1], "tile-phase": [0, 1],
        "sparse-rows": [3, 9, 14, 16]}
    assert doubts(fragment) == {"tile-phase"}
    assert "write <1 0>." in fragment


@slow
def test_keeps_a_bayer_phase_that_white_cannot_refute(tmp_path):
    fragment = survey(tmp_path, ICX406, {"sparse_rows": 0x0311},
                      "&timing0 { ccdcap,tile-phase = <1 1>; };")
    assert properties(fragment)["tile-phase"] == [1, 1]
    assert "sparse-rows" not in properties(fragment)
    assert doubts(fragment) == {"tile-phase", "sparse-rows"}
    assert "they read 0 4 8 9." in fragment


def test_says_what_the_scene_hides_and_loses_nothing(tmp_path):
    """The board's photograph, a red light, a greenish one and darkness"""
    tune = "ccdcap tune --no-phases -o"
    run = boot(tmp_path, f"""
        {tune} photograph
        vboard-set flat_field=1 light_green=0.1 light_blue=0.1
        {tune} red
        vboard-set light_red=0.9 light_green=1.02 light_blue=0.98
        {tune} greenish
        vboard-set light=5000
        {tune} bright
        vboard-set light=0
        echo earlier >dark
        {tune} dark 2>dark.log || echo $? >>dark.log
        {tune} no/folder 2>folder.log || echo $? >>folder.log""",
               sensor=ICX076.name, tools=True, events=False,
               settings={"extra_rows": 6, "extra_columns": 1, "tile_row": 2},
               dts="&timing0 { ccdcap,first-row = <14>; };")
    files = {path.name: path.read_text() for path in run.out.iterdir()}

    # What it cannot tell stays as it is, and a default stays unwritten.
    assert doubts(files["photograph"]) == {"first-row", "field-parity",
                                           "tile-phase"}
    assert "not an even white" in files["photograph"]
    found = properties(files["photograph"])
    assert (found["first-column"], found["first-row"]) == ([17], [14])
    assert not {"field-parity", "tile-phase"} & set(found)

    assert doubts(files["red"]) == {"tile-phase"}
    assert "tile-phase" not in properties(files["red"])
    assert properties(files["red"])["first-row"] == [18]

    assert doubts(files["greenish"]) == {"tile-phase"}
    assert properties(files["greenish"])["tile-phase"] == [0, 2]
    assert "write <0 0>." in files["greenish"]

    assert "too bright" in files["bright"]
    assert set(properties(files["bright"])) == {"pixel-edges", "first-row"}

    assert files["dark"] == "earlier\n"
    assert files["dark.log"].endswith("steady light?\n1\n")
    assert files["folder.log"].endswith("No such file or directory\n1\n")


@slow
@pytest.mark.parametrize("sensor", [ICX096, ICX258, ICX429],
                         ids=lambda sensor: sensor.name)
def test_knows_the_drivers_defaults(tmp_path, sensor):
    fragment = survey(tmp_path, sensor, {}, "", "--bus", "i2c")
    scene, script = Scene(tmp_path, sensor), Script()
    frame, = script.capture()
    script.run(tmp_path, *scene.options, sensor=sensor.name, dts=fragment)
    scene.check(frame)


@slow
def test_a_second_camera_far_from_the_datasheet(tmp_path):
    """Rows and columns that one readout leaves behind show in the next."""
    run = boot(tmp_path, "ccdcap tune -d /dev/video2 -o tuned.dtsi",
               "--cameras", 2, sensor=ICX076.name, tools=True, events=False,
               settings={**WHITE, "extra_rows": 31, "extra_columns": 25},
               dts="&timing0 { ccdcap,first-column = <20>; };")
    fragment = (run.out / "tuned.dtsi").read_text()
    assert "&timing1 {" in fragment and not doubts(fragment)
    found = properties(fragment)
    assert [found[name] for name in ("first-column", "first-row",
                                     "field-parity")] == [[41], [42], [1]]
