# SPDX-License-Identifier: GPL-2.0
"""Builds the project's own parts: board model, modules and guest programs."""
import shutil
from pathlib import Path

from .cache import JOBS, TOP, VBOARD, Step, cached, files_in, locked, root
from .kernel import CROSS, Kernel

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


def _sources(*places: Path) -> list[Path]:
    """Leaves out what a plain "make" may have built beside them."""
    return [path for path in files_in(*places)
            if path.suffix in SOURCE_SUFFIXES and path.name[0] != "."
            and not path.name.endswith(".mod.c")]


def _mirror(work: Path, contents: dict[Path, bytes]) -> None:
    """Touches only what differs, so that make rebuilds only that."""
    for path in _sources(work) if work.exists() else []:
        if path.relative_to(work) not in contents:
            path.unlink()
    for name, data in contents.items():
        path = work / name
        if not path.exists() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)


def modules(kernel: Kernel, driver: Path = DRIVER) -> Path:
    """A lib/modules folder with the kernel's modules and ours."""
    sources = {DRIVER.relative_to(TOP) / path.relative_to(driver): path
               for path in _sources(driver)}
    sources.update({path.relative_to(VBOARD): path
                    for path in _sources(VBOARD / "faults")})

    def build(step: Step) -> None:
        version = kernel.modules.parent.name
        home = step.folder / "lib/modules" / version
        shutil.copytree(kernel.modules, home / "kernel")
        for path in kernel.modules.parent.glob("modules.*"):
            shutil.copy(path, home)

        contents = {name: path.read_bytes() for name, path in sources.items()}
        contents[Path("Kbuild")] = ((TOP / "Kbuild").read_bytes()
                                    + b"obj-m += faults/\n")
        with locked(root() / f"objects-{kernel.headers.name}") as work:
            _mirror(work, contents)
            step.run("make", "-C", kernel.headers, f"M={work}", JOBS, *CROSS,
                     "CONFIG_VIDEO_CCDCAP_KUNIT_TEST=m", "modules")
            for path in work.rglob("*.ko"):
                shutil.copy(path, home)
        step.run("/sbin/depmod", "-b", step.folder, version)

    return cached("modules", "building the modules",
                  [str(kernel.headers), TOP / "Kbuild", *sources.values()],
                  build) / "lib/modules"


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
