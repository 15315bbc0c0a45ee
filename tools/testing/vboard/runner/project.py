# SPDX-License-Identifier: GPL-2.0
"""Builds the project's own parts: board model, modules and guest programs."""
import shutil
from pathlib import Path
from typing import Callable

from .cache import (JOBS, TOP, VBOARD, Failure, Step, cached, files_in, locked,
                    root)
from .kernel import CROSS, Kernel, copy_module, module_field

GATEWARE = [TOP / "tools/gateware" / part
            for part in ("common", "timing", "capture")]
DRIVER = TOP / "drivers/media/platform/ccdcap"
SOURCE_SUFFIXES = (".c", ".h", "")


def board_model() -> Path:
    def build(step: Step) -> None:
        step.run("make", JOBS, "-f", VBOARD / "model/Makefile")
        step.run("rm", "-r", "verilated", *step.folder.glob("*.o"))

    inputs = files_in(VBOARD / "model", VBOARD / "qemu", *GATEWARE)
    return cached("board", "building the board model", inputs,
                  build) / "board.so"


def sources_in(*places: Path) -> list[Path]:
    """Leaves out what a plain "make" may have built beside them."""
    return [path for path in files_in(*places)
            if path.suffix in SOURCE_SUFFIXES and path.name[0] != "."
            and not path.name.endswith(".mod.c")]


def mirror(work: Path, contents: dict[Path, bytes]) -> None:
    """Touches only what differs, so that make rebuilds only that."""
    for path in sources_in(work) if work.exists() else []:
        if path.relative_to(work) not in contents:
            path.unlink()
    for name, data in contents.items():
        path = work / name
        if not path.exists() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)


def _module_tree(title: str, kernel: Kernel, inputs: list[Path],
                 add: Callable[[Step, Path], None]) -> Path:
    """A lib/modules folder with the kernel's modules, and those from add."""
    def build(step: Step) -> None:
        version = kernel.modules.parent.name
        home = step.folder / "lib/modules" / version
        shutil.copytree(kernel.modules, home / "kernel")
        for path in kernel.modules.parent.glob("modules.*"):
            shutil.copy(path, home)
        add(step, home)
        step.run("/sbin/depmod", "-b", step.folder, version)

    return cached("modules", title, [str(kernel.modules), *inputs],
                  build) / "lib/modules"


def modules(kernel: Kernel, driver: Path = DRIVER) -> Path:
    """With our modules, built from their source."""
    sources = {DRIVER.relative_to(TOP) / path.relative_to(driver): path
               for path in sources_in(driver)}
    sources.update({path.relative_to(VBOARD): path
                    for path in sources_in(VBOARD / "faults")})
    kunit = "m" if any(kernel.modules.rglob("kunit.ko")) else ""

    def add(step: Step, home: Path) -> None:
        contents = {name: path.read_bytes() for name, path in sources.items()}
        contents[Path("Kbuild")] = ((TOP / "Kbuild").read_bytes()
                                    + b"obj-m += faults/\n")
        with locked(root() / f"objects-{kernel.headers.name}") as work:
            mirror(work, contents)
            step.run("make", "-C", kernel.headers, f"M={work}", JOBS, *CROSS,
                     f"CONFIG_VIDEO_CCDCAP_KUNIT_TEST={kunit}", "modules")
            for path in work.rglob("*.ko"):
                shutil.copy(path, home)

    return _module_tree("building the modules", kernel,
                        [TOP / "Kbuild", *sources.values()], add)


def prebuilt_modules(kernel: Kernel, files: list[Path]) -> Path:
    """With modules that were built elsewhere."""
    def add(step: Step, home: Path) -> None:
        for path in files:
            built_for = module_field(path, "vermagic").partition(" ")[0]
            if built_for != home.name:
                raise Failure(f"{path} is for {built_for}, not {home.name}")
            copy_module(path, home)

    return _module_tree("adding the modules", kernel, files, add)


def guest_programs() -> Path:
    """A folder with vboard-set and v4l2-script."""
    guest = VBOARD / "guest"
    programs = {"vboard-set": [guest / "vboard-set.c"],
                "v4l2-script": sorted(guest.glob("v4l2-script/*.c"))}

    def build(step: Step) -> None:
        (step.folder / "bin").mkdir()
        for name, sources in programs.items():
            step.run("aarch64-linux-gnu-gcc", "-O2", "-Wall", "-Wextra",
                     "-Wno-unused-parameter", "-Werror", "-static", "-s",
                     f"-I{DRIVER}/uapi", "-o", f"bin/{name}",
                     guest / "board-settings.c", *sources)

    inputs = files_in(guest, VBOARD / "model/mailbox.h", DRIVER / "uapi")
    return cached("guest", "building the guest's programs", inputs,
                  build) / "bin"
