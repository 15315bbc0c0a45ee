# SPDX-License-Identifier: GPL-2.0
"""The driver inside a kernel's source, chosen through Kconfig."""
import re
import shutil
from pathlib import Path

import pytest

from releasing import MODULES, run
from runner import kernel
from runner.cache import TOP
from runner.project import sources_in

# Only what the driver depends on. The rest must come from its "select" lines.
DEPENDENCIES = ("MODULES", "PM", "REGULATOR", "I2C", "SPI", "KUNIT",
                "MEDIA_SUPPORT", "MEDIA_CAMERA_SUPPORT", "VIDEO_DEV",
                "MEDIA_PLATFORM_SUPPORT", "MEDIA_PLATFORM_DRIVERS")
SELECTED = ("MEDIA_CONTROLLER", "REGMAP_I2C", "REGMAP_SPI", "V4L2_ASYNC",
            "VIDEO_V4L2_SUBDEV_API", "VIDEOBUF2_DMA_CONTIG",
            "VIDEOBUF2_VMALLOC")
SENSOR = Path("drivers/media/i2c/ccd")
CAPTURE = Path("drivers/media/platform/ccdcap")


def link_tree(source, tree, own_folders):
    """Links to the source, except on the way to the folders that change."""
    tree.mkdir()
    for path in source.iterdir():
        below = [parts[1:] for parts in own_folders
                 if parts[:1] == (path.name,)]
        if below:
            link_tree(path, tree / path.name, below)
        elif path.name in ("Makefile", "Kconfig"):
            shutil.copy(path, tree)
        else:
            (tree / path.name).symlink_to(path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "choice, top, places",
    [("y", CAPTURE, [CAPTURE]), ("m", Path(), [SENSOR, CAPTURE])],
    ids=["checkout-built-in", "folders-as-modules"])
def test_in_tree(tmp_path, choice, top, places):
    tree, out = tmp_path / "linux", tmp_path / "out"
    link_tree(kernel.source(), tree, [place.parent.parts for place in places])
    copied = sources_in(TOP / "drivers")
    if top == CAPTURE:
        copied += [TOP / "Kbuild", TOP / "Kconfig"]
    for path in copied:
        copy = tree / top / path.relative_to(TOP)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)
    for place in places:
        with (tree / place.parent / "Kconfig").open("a") as menu:
            menu.write(f'source "{place}/Kconfig"\n')
        with (tree / place.parent / "Makefile").open("a") as rules:
            rules.write(f"obj-y += {place.name}/\n")

    fragment = tmp_path / "fragment"
    fragment.write_text(
        "".join(f"CONFIG_{name}=y\n" for name in DEPENDENCIES)
        + "".join(f"CONFIG_VIDEO_CCDCAP{part}={choice}\n"
                  for part in ("", "_CAPTURE_SPI", "_SENSOR", "_SPI", "_I2C",
                               "_KUNIT_TEST")))
    make = ("make", "-s", "-C", tree, f"O={out}", *kernel.CROSS)
    assert run(*make, f"KCONFIG_ALLCONFIG={fragment}", "allnoconfig") == ""
    enabled = re.findall(r"\nCONFIG_(\w+)=", (out / ".config").read_text())
    assert set(SELECTED) <= set(enabled)

    run(*make, "prepare")
    assert run(*make, *(f"{place}/" for place in places)) == ""
    if choice == "m":
        order = "".join((out / place / "modules.order").read_text()
                        for place in places)
        assert all(f"/{name}.o\n" in order for name in MODULES)
    else:
        # Built in, the modules share one space of names.
        run("aarch64-linux-gnu-ld", "-r", "-o", "all.o", "--whole-archive",
            CAPTURE / "built-in.a", cwd=out)
        starts = re.findall(r"__initcall__kmod_(ccdcap_\w+?)__",
                            run("aarch64-linux-gnu-nm", out / "all.o"))
        assert sorted(starts) == ["ccdcap_capture", "ccdcap_capture_spi",
                                  "ccdcap_i2c", "ccdcap_spi"]
