# SPDX-License-Identifier: GPL-2.0
"""A wrong driver must not get past the model and the sample check.

Each fault here costs a build and a boot, so most are slow. The same kinds are
played straight into the models by models/test_faults.py.
"""
import errno
import shutil
from dataclasses import dataclass
from typing import Callable

import pytest

from harness.board import TOP, boot
from harness.script import Script
from harness.sensors import (ICX076, ICX096, ICX258, ICX285, ICX406, ICX424,
                             ICX429, Scene)
from runner import history

CLOCKING = "i2c/ccd/compiler/ccd-clocking.c"
V_REGISTER = "i2c/ccd/compiler/ccd-v-register.c"
LAYOUT = "i2c/ccd/compiler/ccd-layout.c"
RASTER = "i2c/ccd/compiler/ccd-raster.c"
TIMING = "i2c/ccd/compiler/ccd-timing.c"
AD9945 = "i2c/ccd/compiler/ccd-ad9945.c"
SHP = "[CCD_SHP] = { .fall = 48, .rise = 112 }"
LONG_SECONDS = 20
# The core stops a pulse on an electrode that is not at M.
INTERLOCK = "'damaged': 1"


def exact_frame(folder, *options, sensor=ICX076):
    scene, script = Scene(folder, sensor), Script()
    frame, = script.capture()
    script.run(folder, *scene.options, *options, sensor=sensor.name)
    scene.check(frame)


def exact_icx429_frame(folder, *options):
    exact_frame(folder, *options, sensor=ICX429)


def exact_strips(sensor):
    """The second frame also shows what the first left in the register."""
    def trial(folder, *options):
        scene, script, crop = Scene(folder, sensor), Script(), (2, 8, 320, 32)
        script("crop", *crop)
        script.set(exposure=50)
        frames = script.capture(2)
        script.run(folder, *scene.options, *options, sensor=sensor.name,
                   dts="&timing0 { ccdcap,gates-in-turn; };")
        for frame in frames:
            scene.check(frame, crop=crop)
    return trial


THREE_PHASES, FOUR_PHASES = exact_strips(ICX424), exact_strips(ICX285)


def long_dark_frame(folder, *options):
    """Every row holds the photodiodes' dark charge, and nothing else."""
    script = Script()
    script.set(exposure_time_absolute=LONG_SECONDS * 10000)
    frame, = script.capture()
    script.run(folder, *options, sensor=ICX076.name, events=False,
               settings={"light": 0, "glow_mv_per_s": 0})

    # 1 mV in a field at 60 C, halved by each 8 C
    true = (frame.meta["clamp_level"] + LONG_SECONDS * 60 * 2 ** (-35 / 8)
            * 10 ** (-0.7 / 20) * 4.096)
    error = abs(frame.samples.mean(1) - true).max()
    assert error < 2, f"wrong rows, by up to {error:.1f} codes"


@dataclass
class Mutation:
    file: str
    right: str
    wrong: str
    complaint: str = "wrong samples"
    trial: Callable = exact_frame
    slow: bool = True


MUTATIONS = {
    "two V phases swapped": Mutation(
        V_REGISTER, "V2 = BIT(1), V3 = BIT(2), V4 = BIT(3)",
        "V2 = BIT(3), V3 = BIT(2), V4 = BIT(1)"),
    "the line shifted by a pixel": Mutation(
        RASTER, "+ geometry->crop.left;", "+ geometry->crop.left + 1;",
        slow=False),
    "the fields swapped": Mutation(
        LAYOUT, "(i ^ frame->second_on_top)",
        "(i ^ !frame->second_on_top)"),
    "a readout pulse without its edges": Mutation(
        RASTER, "pulse->aim_ns + pulse->edge_ns", "pulse->aim_ns + 75",
        "readout pulse: .* is flat for"),
    "+15 V before the substrate": Mutation(
        "i2c/ccd/ccd-power.h", "CCD_VSUB, CCD_VH,", "CCD_VH, CCD_VSUB,",
        "rail order: VDD - SUB", slow=False),
    "VL before +15 V": Mutation(
        "i2c/ccd/ccd-power.h", "CCD_VH, CCD_VL,", "CCD_VL, CCD_VH,",
        "rail order: the V driver has VL"),
    "H clocks during a V step": Mutation(
        CLOCKING, "u32 state = ccd_after_step(c, step) | pins;",
        "u32 state = ccd_after_step(c, step) | pins |\n"
        "(step == 4 ? CCDT_OP_STEP_H : 0);"),
    "a V step of 70 ns": Mutation(
        CLOCKING, "start + raster->step :",
        "(step == 1 ? 1 : step * raster->step) :", trial=exact_icx429_frame),
    "SHP never pulses": Mutation(
        "i2c/ccd/ccd-core.c", "u32 units = divider * CCDT_EDGE_UNITS;",
        "u32 units = divider * CCDT_EDGE_UNITS * (pin != CCD_SHP);",
        complaint="the overlap of SHP and SHD"),
    "SHP while RG is high": Mutation(
        AD9945, SHP, "[CCD_SHP] = { .fall = 0, .rise = 32 }"),
    "SHD before the packet": Mutation(
        AD9945, "{ .fall = 176, .rise = 240 }",
        "{ .fall = 112, .rise = 128 }"),
    "no sweep before a long field readout": Mutation(
        TIMING, "&c->clocking.sweep_all, sweeps);",
        "&c->clocking.flush_line, sweeps * ccd_sweep_all_lines(c->raster));",
        "wrong rows", long_dark_frame),
    "the clamp runs through the frame": Mutation(
        TIMING, "CCDT_OP_CLAMP, CCDT_OP_CLAMP_HOLD);", "CCDT_OP_CLAMP, 0);",
        "wrong rows", long_dark_frame),
    "the amplifier is woken late": Mutation(
        TIMING, "min(lines, ccd_lines_of_at_least(c, us))", "min(lines, !us)",
        "wrong rows", long_dark_frame),
    "three phases shift backwards": Mutation(
        V_REGISTER, "V2 | V1 | V4, V2 | V4, V2 | V4 | V3, V2 | V3,\n"
        "\tV2 | V3 | V1,", "V2 | V1 | V3, V2 | V3, V2 | V4 | V3, V2 | V4,\n"
        "\tV2 | V4 | V1,", INTERLOCK, THREE_PHASES),
    "three phases lose their barrier": Mutation(
        V_REGISTER, "V2 | V4, V2 | V4 | V3,", "V2 | V4, V2 | V4 | V3 | V1,",
        trial=THREE_PHASES),
    "three phases are read on one gate": Mutation(
        V_REGISTER, ".gates = CCD_GATES_V1 | CCD_GATES_V3",
        ".gates = CCD_GATES_V1", trial=THREE_PHASES,
        slow=False),
    "three phases are read in turn": Mutation(
        RASTER, "!v->progressive;", "v;",
        trial=THREE_PHASES),
    "four phases are read at the wrong step": Mutation(
        V_REGISTER, ".halt = 7,", ".halt = 1,", trial=FOUR_PHASES),
    "four phases are read on half their gates": Mutation(
        V_REGISTER, ".gates = CCD_GATES_V1,", ".gates = BIT(0),",
        trial=FOUR_PHASES),
    "four phases pulse an electrode that has no gate": Mutation(
        V_REGISTER, ".gates = CCD_GATES_V1,", ".gates = 15,",
        INTERLOCK, FOUR_PHASES),
    "the dummy stages are forgotten": Mutation(
        LAYOUT, "profile->dummy_stages + top + 1", "top + 1",
        trial=THREE_PHASES),
    "half a progressive register is swept": Mutation(
        LAYOUT, "\t\t     rows_in_stage) +", "2) +", trial=THREE_PHASES),
}


def changed_driver(folder, file, right, wrong):
    driver = shutil.copytree(TOP / "drivers/media", folder / "driver")
    text = (driver / file).read_text()
    assert right in text
    (driver / file).write_text(text.replace(right, wrong))
    return driver


@pytest.mark.parametrize("name", [
    pytest.param(name, marks=[pytest.mark.slow] * mutation.slow)
    for name, mutation in MUTATIONS.items()])
def test_mutation_is_caught(tmp_path, name):
    mutation = MUTATIONS[name]
    driver = changed_driver(tmp_path, mutation.file, mutation.right,
                            mutation.wrong)
    with pytest.raises(AssertionError, match=mutation.complaint):
        mutation.trial(tmp_path, "--driver", driver)


def test_every_mutation_still_applies():
    assert {name: (TOP / "drivers/media" / mutation.file).read_text().count(
        mutation.right) for name, mutation in MUTATIONS.items()
    } == dict.fromkeys(MUTATIONS, 1)


def test_the_link_is_validated(tmp_path):
    """This sensor takes a new layout although buffers exist."""
    driver = changed_driver(tmp_path, "i2c/ccd/ccd-active.c",
                            "(sensor->layout_held && !fits)", "0")
    scene, script = Scene(tmp_path, ICX076), Script()
    crop = (2, 200, 320, 16)
    script("crop", *crop)
    script.layout = script("format")
    script("buffers 2")
    script("queue")
    for other in ((2, 200, 322, 16), (2, 200, 320, 18), (2, 201, 320, 16)):
        script("crop", *other)
        script("on", fails=errno.EPIPE)
    script("crop", *crop)
    script("on")
    frame = script.frame()
    script.run(tmp_path, *scene.options, "--driver", driver,
               sensor=ICX076.name)
    scene.check(frame, crop=crop)


@pytest.mark.parametrize("trial", [
    THREE_PHASES, pytest.param(FOUR_PHASES, marks=pytest.mark.slow)])
def test_the_driver_itself_gives_true_strips(tmp_path, trial):
    trial(tmp_path)


def test_the_driver_itself_gives_a_true_long_dark_frame(tmp_path):
    long_dark_frame(tmp_path)


@pytest.mark.slow
@pytest.mark.history
@pytest.mark.parametrize("sensor, row", [
    (ICX076, "VDD - SUB"), (ICX096, "H1 - SUB"), (ICX258, "H1 - SUB"),
    (ICX406, "H1 - SUB")], ids=lambda value: getattr(value, "name", ""))
def test_the_first_release_breaks_the_rail_order(tmp_path, sensor, row):
    release = history.release(history.FIRST_RELEASE)
    run = boot(tmp_path, "true", "--gateware", release / "tools/gateware",
               "--driver", release / "drivers/media/platform/ccdcap",
               sensor=sensor.name, check=False)
    assert run.status == 125 and f"rail order: {row}" in run.stderr
