# SPDX-License-Identifier: GPL-2.0
"""The driver inside a kernel's source, chosen through Kconfig."""
import re
import shutil

import pytest

from releasing import MODULES, run
from runner import kernel
from runner.cache import TOP
from runner.project import DRIVER, sources_in

# Only what the driver depends on. The rest must come from its "select" lines.
DEPENDENCIES = ("MODULES", "PM", "REGULATOR", "I2C", "SPI", "KUNIT",
                "MEDIA_SUPPORT", "MEDIA_CAMERA_SUPPORT", "VIDEO_DEV",
                "MEDIA_PLATFORM_SUPPORT", "MEDIA_PLATFORM_DRIVERS")
SELECTED = ("MEDIA_CONTROLLER", "REGMAP_I2C", "REGMAP_SPI", "V4L2_ASYNC",
            "VIDEO_V4L2_SUBDEV_API", "VIDEOBUF2_DMA_CONTIG",
            "VIDEOBUF2_VMALLOC")
PLACE = DRIVER.relative_to(TOP)


def link_tree(source, tree, own_folders):
    """Links to the source, except on the way to the folder that changes."""
    tree.mkdir()
    for path in source.iterdir():
        if own_folders and path.name == own_folders[0]:
            link_tree(path, tree / path.name, own_folders[1:])
        elif path.name in ("Makefile", "Kconfig"):
            shutil.copy(path, tree)
        else:
            (tree / path.name).symlink_to(path)


@pytest.mark.slow
@pytest.mark.parametrize("choice, copied", [("y", TOP), ("m", DRIVER)],
                         ids=["checkout-built-in", "folder-as-modules"])
def test_in_tree(tmp_path, choice, copied):
    tree, out = tmp_path / "linux", tmp_path / "out"
    link_tree(kernel.source(), tree, PLACE.parent.parts)
    for path in [TOP / "Kbuild", TOP / "Kconfig", *sources_in(DRIVER)]:
        if path.is_relative_to(copied):
            copy = tree / PLACE / path.relative_to(copied)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)
    with (tree / PLACE.parent / "Kconfig").open("a") as menu:
        menu.write(f'source "{PLACE}/Kconfig"\n')
    with (tree / PLACE.parent / "Makefile").open("a") as rules:
        rules.write("obj-y += ccdcap/\n")

    fragment = tmp_path / "fragment"
    fragment.write_text(
        "".join(f"CONFIG_{name}=y\n" for name in DEPENDENCIES)
        + "".join(f"CONFIG_VIDEO_CCDCAP{part}={choice}\n"
                  for part in ("", "_SPI", "_I2C", "_KUNIT_TEST")))
    make = ("make", "-s", "-C", tree, f"O={out}", *kernel.CROSS)
    assert run(*make, f"KCONFIG_ALLCONFIG={fragment}", "allnoconfig") == ""
    enabled = re.findall(r"\nCONFIG_(\w+)=", (out / ".config").read_text())
    assert set(SELECTED) <= set(enabled)

    run(*make, "prepare")
    assert run(*make, f"{PLACE}/") == ""
    if choice == "m":
        order = (out / PLACE / "modules.order").read_text()
        assert all(f"/{name}.o\n" in order for name in MODULES)
    else:
        # Built in, the modules share one space of names.
        run("aarch64-linux-gnu-ld", "-r", "-o", "all.o", "--whole-archive",
            PLACE / "built-in.a", cwd=out)
        starts = re.findall(r"__initcall__kmod_(ccdcap_[a-z0-9]+)__",
                            run("aarch64-linux-gnu-nm", out / "all.o"))
        assert sorted(starts) == ["ccdcap_capture", "ccdcap_i2c", "ccdcap_spi"]
