# SPDX-License-Identifier: GPL-2.0
"""The driver takes pictures through the pads that the iCE40 is built with."""
import shutil
from pathlib import Path

import pytest

from harness.script import ANY, Script
from harness.sensors import ICX076, Scene
from sources import GATEWARE

# The AD9945's ten clocks, and one that vboard_timing.v adds
PIPELINE = "&timing0 { ccdcap,pipeline-delay = <11>; };"


def with_pads(folder):
    """A copy of the gateware that brings its own vboard_timing.v."""
    copy = folder / "gateware"
    shutil.copytree(GATEWARE, copy)
    shutil.copytree(copy / "benches/ice40", copy / "vboard")
    shutil.copy(Path(__file__).with_name("vboard_timing.v"), copy / "vboard")
    for name in ("ccd_ice40_head.v", "ccd_head_pins.v"):
        shutil.move(copy / "boards" / name, copy / "vboard")
    return copy


@pytest.mark.slow
def test_every_sample_comes_through_the_output_stage(tmp_path):
    sensor = ICX076
    scene, script, cases = Scene(tmp_path, sensor), Script(), []
    for scan, fourcc in (("field", "CMYS"), ("frame", "CMYG")):
        script("format", fourcc, sensor.width, sensor.height, ANY)
        cases.append((scan, script("crop"), script.capture(2)))
    script.run(tmp_path, *scene.options, "--gateware", with_pads(tmp_path),
               sensor=sensor.name, dts=PIPELINE)

    for scan, crop, frames in cases:
        assert len(frames) == 2
        for frame in frames:
            scene.check(frame, scan, crop.rect)
