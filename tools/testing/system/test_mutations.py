# SPDX-License-Identifier: GPL-2.0
"""A wrong driver must not get past the model and the sample check."""
import shutil

import pytest

from harness.board import TOP
from harness.script import Script
from harness.sensors import ICX429, Scene

MUTATIONS = {
    "two V phases swapped": (
        "i2c/ccd/compiler/ccd-clocking.c",
        "V2 = BIT(1), V3 = BIT(2), V4 = BIT(3)",
        "V2 = BIT(3), V3 = BIT(2), V4 = BIT(1)", "wrong samples"),
    "the line shifted by a pixel": (
        "i2c/ccd/compiler/ccd-raster.c", "+ geometry->crop.left;",
        "+ geometry->crop.left + 1;", "wrong samples"),
    "the fields swapped": (
        "platform/ccdcap/ccdcap-dma.c", "ON_TOP, frame->second_on_top",
        "ON_TOP, !frame->second_on_top", "wrong samples"),
    "a short readout pulse": (
        "i2c/ccd/compiler/ccd-clocking.c",
        "raster->pulse);", "raster->pulse - 4);",
        "breach at .* readout pulse: 2.26 us"),
    "the rails in the wrong order": (
        "i2c/ccd/ccd-power.c", "while (--rail > CCD_VDD)",
        "for (rail = CCD_VH; rail < CCD_RAILS; rail++)", "rail order"),
}


@pytest.mark.parametrize("name", MUTATIONS)
def test_mutation_is_caught(tmp_path, name):
    file, right, wrong, complaint = MUTATIONS[name]
    driver = shutil.copytree(TOP / "drivers/media", tmp_path / "driver")
    source = (driver / file).read_text()
    assert source.count(right) == 1
    (driver / file).write_text(source.replace(right, wrong))

    scene, script = Scene(tmp_path, ICX429), Script()
    frame, = script.capture()
    with pytest.raises(AssertionError, match=complaint):
        script.run(tmp_path, *scene.options, "--driver", driver)
        scene.check(frame)
