# SPDX-License-Identifier: GPL-2.0
"""Boards that differ from the defaults, and device trees that are wrong."""
import re
from fractions import Fraction

import pytest
from PIL import Image

from harness.board import TOP
from harness.script import LATENCY_NS, Script
from harness.sensors import ICX076, ICX406, ICX429, Scene

# Setting of the model, and the property that tells the driver of it
DIFFERENCES = {
    "parity": ({"field_parity": 1}, "ccdcap,field-parity = <1>;"),
    "column": ({"extra_columns": 3}, "ccdcap,first-column = <19>;"),
    "pipeline": ({"afe_delay": 9}, "ccdcap,pipeline-delay = <9>;"),
    "polarity": ({"inverted_pins": 0x7ff, "inverted_waves": 0xffff00ffff},
                 "ccdcap,inverted-pins = <(CCDCAP_PIN_XV | CCDCAP_PIN_XSG | "
                 "CCDCAP_PIN_XSUB | CCDCAP_PIN_CLPOB | CCDCAP_PIN_PBLK | "
                 "CCDCAP_PIN_H | CCDCAP_PIN_SAMPLE)>;"),
}


def timing(text):
    return f"&timing0 {{ {text} }};"


def both_modes(script):
    frames = {}
    for readout, scan in enumerate(("field", "frame")):
        script.set(readout_mode=readout)
        frames[scan], = script.capture()
    return frames


def test_overrides_match_a_different_board(tmp_path):
    settings = {"extra_rows": 3}
    for more, _ in DIFFERENCES.values():
        settings.update(more)
    dts = timing("".join(text for _, text in DIFFERENCES.values()) + """
        ccdcap,first-row = <15>;
        spi-max-frequency = <20000000>;
        ccdcap,pixel-phases = <0x0f 0xf0 0x03 0xfb 0xbf 0x1e>;
        orientation = <2>; rotation = <180>;""")
    scene, script = Scene(tmp_path, ICX076), Script()
    frames = both_modes(script)
    placed = [script("get", name)
              for name in ("camera_orientation", "camera_sensor_rotation")]
    script.run(tmp_path, *scene.options, sensor=ICX076.name, settings=settings,
               dts=dts)

    for scan, frame in frames.items():
        scene.check(frame, scan)
    assert [reply.value for reply in placed] == [2, 180]


@pytest.mark.parametrize("name", ["parity", "column", "pipeline"])
def test_a_different_board_needs_its_override(tmp_path, name):
    scene, script = Scene(tmp_path, ICX076), Script()
    frame, = script.capture()
    script.run(tmp_path, *scene.options, sensor=ICX076.name,
               settings=DIFFERENCES[name][0])
    with pytest.raises(AssertionError, match="wrong samples"):
        scene.check(frame)


def test_tile_phase(tmp_path):
    Image.new("RGB", (8, 8), "red").save(tmp_path / "red.png")
    script = Script()
    script.set(readout_mode=3)
    frame, = script.capture()
    script.run(tmp_path, "--ideal", "--scene", tmp_path / "red.png",
               sensor=ICX406.name, settings={"tile_column": 1, "tile_row": 1},
               dts=timing("ccdcap,tile-phase = <1 1>;"))
    assert frame.layout.fourcc == "BYR2"
    assert frame.samples[:2, :2].argmax() == 3


def test_gates_in_turn_and_flushed_lines(tmp_path):
    scene, script, crop = Scene(tmp_path, ICX076), Script(), (2, 200, 362, 200)
    script("crop", *crop)
    script.set(exposure=100)
    frame, = script.capture()
    run = script.run(tmp_path, *scene.options, sensor=ICX076.name, dts=timing(
        "ccdcap,gates-in-turn; ccdcap,flush-lines = <7>;"))

    gates = run.values("gates")[:4]
    assert [value for _, value in gates] == [0b0011, 0, 0b1100, 0]
    # The rows on V1 are read a few microseconds before the others.
    early = 1 - (gates[3][0] - gates[1][0]) / ICX076.hz / (
        frame.meta["exposure_ns"] / 1e9)
    scene.array[1::2] *= early
    scene.check(frame, crop=crop)
    # The slot of the pulses, 99 shifts in 9 lines, the flushes and 100 lines
    assert (run.events("last_pixel")[0] - gates[0][0]) / ICX076.line == (
        pytest.approx(1 + 9 + 7 + 100, abs=0.25))


def test_sparse_rows(tmp_path):
    rows = (3, 9, 14, 16)
    scene, script = Scene(tmp_path, ICX406), Script()
    script.set(readout_mode=3)
    crop, (frame,) = script("crop"), script.capture()
    script.run(tmp_path, *scene.options, sensor=ICX406.name,
               settings={"sparse_rows": sum(1 << row % 16 for row in rows)},
               dts=timing("ccdcap,sparse-rows = <%d %d %d %d>;" % rows))

    # Move the light to the rows that the check takes a default sensor to read.
    light = scene.array.copy()
    for usual, row in zip((0, 4, 9, 13), rows):
        scene.array[12 + usual::16][:100] = light[12 + row::16][:100]
    scene.check(frame, "sparse", crop.rect)
    assert frame.layout.fourcc == "GB16"


def test_other_clock_and_external_substrate(tmp_path):
    scene, script = Scene(tmp_path, ICX429), Script()
    interval, frames = script("interval"), script.capture(3)
    listed = script("shell v4l2-ctl --list-formats-ext")
    run = script.run(tmp_path, *scene.options, dts="""
        &oscillator { clock-frequency = <14318182>; };
        &{/} { RAIL(vsub, 3, 9200000); };""" + timing(
        "vsub-supply = <&vsub0>; ccdcap,substrate-microvolt = <9000000>;"))

    assert Fraction(*interval.interval) == Fraction(567500, 14318182)
    assert "(25.230 fps)" in listed.output
    assert frames[2].time - frames[1].time == pytest.approx(
        567500e9 / 14318182, abs=LATENCY_NS)
    scene.check(frames[0])
    assert [rails for _, rails in run.values("rails")] == [
        0b0001, 0b1001, 0b1011, 0b1111, 0b1011, 0b1001, 0b0001, 0]


@pytest.mark.parametrize("limit", [6, 17])
def test_small_i2c_transfers(tmp_path, limit):
    scene, script = Scene(tmp_path, ICX076), Script(None)
    script(f"shell rmmod ccdcap-i2c && "
           f"modprobe vboard-faults i2c_limit={limit} && "
           "vboard-set bus_longest=0 && modprobe ccdcap-i2c")
    script.open()
    frame, = script.capture()
    longest = script("board bus_longest")
    script.run(tmp_path, *scene.options, "--bus", "i2c", sensor=ICX076.name)
    scene.check(frame)
    assert longest.value <= limit


def test_overrides_that_nothing_reads_are_named(tmp_path):
    """Such an overlay still captures, with the defaults."""
    misplaced = {
        "sensor0": ["ccdcap,first-row", "rotation"],
        "afe0": ["ccdcap,pipeline-delay"], "capture0": ["ccdcap,link-bps"],
        "timing_out0": ["ccdcap,first-column"],
        "vsub0": ["ccdcap,substrate-settle-us"]}
    dts = "".join(f"&{node} {{ {name} = <3>; }};"
                  for node, names in misplaced.items() for name in names)
    scene, script, strip = Scene(tmp_path, ICX076), Script(), (2, 200, 362, 8)
    script("crop", *strip)
    frame, = script.capture()
    log = script("shell dmesg")
    script.run(tmp_path, *scene.options, sensor=ICX076.name,
               dts=dts + "&timing0 { ccdcap,first-colum = <3>; };")

    assert sorted(re.findall(r"(\S+) in /\S+ is ignored; .*&timing0",
                             log.output)) == sorted(
        name for names in misplaced.values() for name in names)
    assert re.findall(r"(\S+) is ignored; there is no such",
                      log.output) == ["ccdcap,first-colum"]
    scene.check(frame, crop=strip)


def test_the_driver_knows_just_the_bindings_properties():
    binding = (TOP / "dt-bindings/ccdcap,timing-core.yaml").read_text()
    source = (TOP / "drivers/media/i2c/ccd/ccd-strays.c").read_text()
    known = re.findall(r'^\t"([a-z-]+)",$', source, re.M)
    assert known == sorted(re.findall(r"^  ccdcap,([a-z-]+):$", binding, re.M))
