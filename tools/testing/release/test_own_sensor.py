# SPDX-License-Identifier: GPL-2.0
"""The manual's description of a sensor, from its page to exact samples."""
import re
import textwrap

import pytest

import test_device_tree
from harness.link import RECEIVER
from harness.script import Script
from harness.sensors import ICX429, TEST_SENSORS, Scene
from harness.tree import binding_of
from overlay_values import as_source
from pi_parameters import set_parameter
from releasing import run
from runner import kernel
from runner.cache import TOP, VBOARD
from test_device_tree import BUILD, MAINLINE, apply, compile_tree, complaints

MANUAL = (TOP / "Documentation/adding-a-sensor.rst").read_text()
EXAMPLE, EXTERNAL_BIAS = map(textwrap.dedent, re.findall(
    r"::\n\n(    &sensor0 .*?\n)\n(?! )", MANUAL, re.S))
STRIP = (3, 200, 752, 8)

schema = test_device_tree.schema


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    return compile_tree(kernel.source() / "arch" / MAINLINE[0][1],
                        tmp_path_factory.mktemp("base") / "base.dtb")


def overlay_with(folder, text, name="mine"):
    (folder / f"{name}.dtsi").write_text(text)
    run(BUILD, MAINLINE[0][0], "spi", "described", f"{name}.dtbo",
        f"{name}.dtsi", cwd=folder)
    return folder / f"{name}.dtbo"


def capture(folder, overlay, *options):
    scene, script = Scene(folder, ICX429), Script()
    info = script("shell v4l2-ctl --info; dmesg")
    script("crop", *STRIP)
    script.set(readout_mode=1, exposure=20)
    frame, = script.capture()
    script.run(folder, *scene.options, *options, dts=as_source(overlay))
    assert re.search(r"Card type *: PART\b", info.output)
    assert "ignored" not in info.output
    scene.check(frame, "frame", STRIP)


def test_the_page_has_every_property():
    assert set(re.findall(r"^   \* - ``(ccdcap,\S+)``$", MANUAL, re.M)) == set(
        binding_of("interline-ccd")["properties"]) - {"compatible"}


def test_on_raspberry_pi_os(tmp_path):
    line, = re.findall(r"^ +dtoverlay=ccdcap,(\S+)$", MANUAL, re.M)
    (tmp_path / "config.txt").write_text(f"dtoverlay=ccdcap,{line}\n")
    (tmp_path / "overlays").mkdir()
    (tmp_path / "mine.dtsi").write_text(EXAMPLE)
    run(BUILD.with_name("install-pi"), "--boot", tmp_path,
        tmp_path / "mine.dtsi")
    overlay = tmp_path / "overlays/ccdcap.dtbo"
    for parameter in line.split(","):
        if not parameter.startswith("thermometer"):
            set_parameter(overlay, *parameter.split("="))
    capture(tmp_path, overlay, *RECEIVER, "--afe", "ad9826")


@pytest.mark.slow
def test_on_another_board(tmp_path):
    capture(tmp_path, overlay_with(tmp_path, EXAMPLE))


def test_the_binding_takes_right_descriptions_only(tmp_path, schema, base):
    right = [EXAMPLE, EXAMPLE + EXTERNAL_BIAS, *(
        EXAMPLE + f'&sensor0 {{\n#include "{VBOARD}/dts/sensors/{sensor.name}'
        '.dtsi"\n};' for sensor in TEST_SENSORS)]
    wrong = {
        "'ccdcap,h-edge-ps' is a required": re.sub(".*h-edge.*", "", EXAMPLE),
        "7000 is greater": EXAMPLE.replace("<2300>", "<7000>"),
        "'ccdcap,vsub-range-microvolt' is a required":
            EXAMPLE.replace("internal", "external"),
        "'ccdcap,filters'": EXAMPLE.replace(
            '"vendor,part", "ccdcap,interline-ccd"', '"sony,icx429akl"')}

    def trees(texts, name):
        return [apply(base, overlay_with(tmp_path, text, f"{name}{number}"),
                      tmp_path) for number, text in enumerate(texts)]

    assert complaints(schema, *trees(right, "right")) == complaints(schema,
                                                                    base)
    found = "\n".join(complaints(schema, *trees(wrong.values(), "wrong")))
    assert [text for text in wrong if text not in found] == []
