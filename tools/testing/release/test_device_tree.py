# SPDX-License-Identifier: GPL-2.0
"""The bindings, and the overlays on their boards' mainline device trees."""
import re
import shutil

import pytest

from harness.sensors import SENSORS
from releasing import BOARDS, refusal, run
from runner import kernel
from runner.cache import TOP

BINDINGS = TOP / "dt-bindings"
BUILD = BINDINGS / "overlays/build"
MAINLINE = [
    ("zynq-7000", "arm/boot/dts/xilinx/zynq-zybo-z7.dts"),
    ("zynq-7000", "arm/boot/dts/xilinx/zynq-zed.dts"),
    ("kria-k26", "arm64/boot/dts/xilinx/zynqmp-smk-k26-revA.dts"),
    ("de0-nano-soc",
     "arm/boot/dts/intel/socfpga/socfpga_cyclone5_de0_nano_soc.dts")]


def with_kernel_schemas(folder):
    """Our bindings, beside those of the kernel that they refer to."""
    theirs = kernel.source() / "Documentation/devicetree/bindings"
    for pattern in ("media/video-interface*.yaml",
                    "spi/*peripheral-props.yaml"):
        for path in theirs.glob(pattern):
            (folder / path.parent.name).mkdir(parents=True, exist_ok=True)
            shutil.copy(path, folder / path.parent.name)
    return [shutil.copy(path, folder) for path in BINDINGS.glob("*.yaml")]


@pytest.fixture(scope="module")
def schema(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schema")
    with_kernel_schemas(folder / "bindings")
    path = folder / "schema.json"
    run("dt-mk-schema", "-j", "-o", path, folder / "bindings")
    return path


@pytest.fixture(scope="module")
def overlays(tmp_path_factory):
    folder = tmp_path_factory.mktemp("overlays")
    assert run(BUILD, "--all", folder) == ""
    return folder


def compile_tree(source, tree):
    text = tree.with_suffix(".i")
    run("cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp", "-D__DTS__",
        f"-I{kernel.source()}/include", "-o", text, source)
    run("dtc", "-q", "-@", "-I", "dts", "-o", tree, text)
    return tree


def apply(base, overlay, folder):
    tree = folder / f"{overlay.stem}.dtb"
    run("fdtoverlay", "-i", base, "-o", tree, overlay)
    return tree


def complaints(schema, *trees):
    """dt-validate's status says nothing, so this is its text without paths."""
    text = run("dt-validate", "-s", schema, *trees)
    for tree in trees:
        text = text.replace(str(tree), "")
    return set(text.splitlines())


def node(tree, label):
    return run("fdtget", tree, "/__symbols__", label).strip()


def value(tree, path, name):
    return run("fdtget", tree, path, name).strip()


def test_bindings(tmp_path):
    ours = with_kernel_schemas(tmp_path)
    assert run("dt-doc-validate", "-u", tmp_path, *ours) == ""
    style = kernel.source() / "Documentation/devicetree/bindings/.yamllint"
    assert run("yamllint", "-c", style, BINDINGS) == ""


def test_the_pin_bits_are_those_of_the_register():
    """The driver passes them on as they are, and a wrong one does harm."""
    pins = re.findall(r"CCDCAP_PIN_(\w+)\s+(0x\w+)",
                      (BINDINGS / "ccdcap.h").read_text())
    bits = re.findall(r"CCDT_INVERT_(\w+) (\d+)",
                      (TOP / "tools/gateware/common/ccd_regs.vh").read_text())
    assert bits and ({name: int(mask, 16) for name, mask in pins}
                     == {name: 1 << int(bit) for name, bit in bits})


@pytest.mark.parametrize("name", ["capture-core", "interline-ccd",
                                  "timing-core"])
def test_examples(tmp_path, schema, name):
    source = tmp_path / "example.dts"
    source.write_text(run("dt-extract-example",
                          BINDINGS / f"ccdcap,{name}.yaml"))
    tree = compile_tree(source, tmp_path / "example.dtb")
    assert complaints(schema, tree) == set()


def test_every_combination_is_built(overlays):
    assert {path.name for path in overlays.iterdir()} == {
        f"ccdcap-{board}-{bus}-{sensor.name}.dtbo" for board in BOARDS
        for bus in ("spi", "i2c") for sensor in SENSORS}


@pytest.mark.parametrize("board, source", MAINLINE)
def test_overlays_apply(tmp_path, schema, overlays, board, source):
    base = compile_tree(kernel.source() / "arch" / source,
                        tmp_path / "base.dtb")
    trees = []
    for bus in ("spi", "i2c"):
        for sensor in SENSORS:
            tree = apply(
                base, overlays / f"ccdcap-{board}-{bus}-{sensor.name}.dtbo",
                tmp_path)
            trees.append(tree)
            controller = node(tree, "timing0").rpartition("/")[0]
            assert f"/{bus}@" in controller
            assert value(tree, controller, "status") == "okay"
            assert (value(tree, node(tree, "sensor0"), "compatible")
                    == f"sony,{sensor.name}")
            assert int(value(tree, node(tree, "pixel_clock0"),
                             "clock-frequency")) == sensor.hz
    assert complaints(schema, *trees) - complaints(schema, base) == set()


def test_additions_are_applied_and_validated(tmp_path, schema):
    board, source = MAINLINE[0]
    base = compile_tree(kernel.source() / "arch" / source,
                        tmp_path / "base.dtb")
    (tmp_path / "mine.dtsi").write_text("""&timing0 {
        ccdcap,inverted-pins = <(CCDCAP_PIN_H | CCDCAP_PIN_RG)>;
        ccdcap,field-parity = <2>;
        ccdcap,gates-in-turn;
        ccdcap,sparse-rows = <1 5 8 12>;
        ccdcap,flush-lines = <3>;
        ccdcap,link-bps = <8000000>;
        ccdcap,pixel-edges = <0 128 128 0 0 64 64 112 160 240 192 64>;
        io-channels = <&adc 0>;
        pwms = <&peltier 0 40000>;
        ccdcap,cooler-min-millicelsius = <(-20000)>;
        spi-cs-setup-delay-ns = <100>;
    };
    &afe0 { compatible = "adi,ad9826"; };
    &adc { #io-channel-cells = <1>; };
    &timing_out0 { bus-type = <5>; bus-width = <9>; hsync-active = <1>; };
    &capture_in0 { bus-width = <16>; };
    &{/} { peltier: pwm { #pwm-cells = <2>; }; };
    &{/} { mmu: iommu { #iommu-cells = <0>; }; };
    &capture0 { dma-coherent; iommus = <&mmu>; };""")
    run(BUILD, board, "spi", "icx429akl", "mine.dtbo", "mine.dtsi",
        cwd=tmp_path)
    tree = apply(base, tmp_path / "mine.dtbo", tmp_path)

    assert value(tree, node(tree, "timing0"), "ccdcap,inverted-pins") == "24"
    found = "\n".join(complaints(schema, tree) - complaints(schema, base))
    assert "video@" not in found
    assert set(re.findall(r"([\w,-]+)(?::0)*: \S+ is not", found)) == {
        "ccdcap,field-parity", "bus-width"}
    assert "('ccdcap,field-parity', 'port' were unexpected)" in found


@pytest.mark.parametrize("words, reason", [
    (["zybo", "spi", "icx429akl", "out"], "unknown board zybo"),
    (["kria-k26", "usb", "icx429akl", "out"], "unknown bus usb"),
    (["kria-k26", "spi", "icx429", "out"], "unknown sensor icx429"),
    (["kria-k26", "spi", "icx429akl", "out", "none"], "none is not a file"),
    (["kria-k26", "spi", "described", "out"], "needs a SOURCE"),
    (["kria-k26"], "usage")])
def test_bad_arguments(tmp_path, words, reason):
    assert reason in refusal(BUILD, *words, cwd=tmp_path)
    assert not any(tmp_path.iterdir())
