# SPDX-License-Identifier: GPL-2.0
"""Builds the project's own parts: board model, modules and guest programs."""
import shutil
from pathlib import Path
from typing import Callable, Sequence

from .cache import (JOBS, TOP, VBOARD, Failure, Step, Word, cached,
                    compiler_cache, files_in, workspace)
from .kernel import CROSS, Kernel, copy_module, module_field

GATEWARE = TOP / "tools/gateware"
NOT_CORES = ("benches", "boards", "proofs", "regmap")
DRIVERS = TOP / "drivers"
SENSOR = Path("media/i2c/ccd")
PLATFORM = Path("media/platform/ccdcap")
UAPI = DRIVERS / PLATFORM / "uapi"
# Mainline's driver for the SPI receiver's controller, which has DMA
SPI_CONTROLLER = Path("drivers/spi/spi-mt65xx.c")
# Debian's configuration asks for it, which only costs time here.
NO_DEBUG_INFO = ("KCFLAGS=-g0", "CONFIG_DEBUG_INFO_BTF_MODULES=")
SOURCE_SUFFIXES = (".c", ".h", "")
# The first release kept the whole driver in one folder.
ONE_FOLDER_KBUILD = f"""\
export CONFIG_VIDEO_CCDCAP := m
export CONFIG_VIDEO_CCDCAP_SPI := m
export CONFIG_VIDEO_CCDCAP_I2C := m
obj-m += drivers/{PLATFORM}/
"""


def _forget_other_rules(work: Path, makefile: Path) -> None:
    """make would keep objects that were compiled with other flags."""
    copy = work / "rules"
    if not copy.exists() or copy.read_bytes() != makefile.read_bytes():
        for path in work.glob("*.[od]"):
            path.unlink()
        shutil.copy(makefile, copy)


def board_model(gateware: Path = GATEWARE) -> Path:
    model = "top" / VBOARD.relative_to(TOP) / "model"
    variant = gateware != GATEWARE

    def make(step: Step, work: Path, *variables: str) -> None:
        # Through links, every checkout has the same paths for ccache.
        for name, target in (("top", TOP), ("gateware", gateware)):
            if not (work / name).is_symlink():
                (work / name).symlink_to(target.resolve())
        step.run("make", JOBS, "-f", model / "Makefile", *variables, cwd=work,
                 env=compiler_cache(work))
        shutil.move(work / "board.so", step.folder)

    def build(step: Step) -> None:
        if variant:
            work = step.folder / "objects"
            work.mkdir()
            make(step, work, "GATEWARE=gateware")
            shutil.rmtree(work)
        else:
            with workspace("objects-board", TOP) as work:
                _forget_other_rules(work, VBOARD / "model/Makefile")
                make(step, work)

    cores = [folder for folder in sorted(gateware.iterdir())
             if folder.is_dir() and folder.name not in NOT_CORES]
    inputs = files_in(VBOARD / "model", VBOARD / "qemu/bridge-abi.h", *cores)
    return cached("board", "building the board model", inputs, build,
                  variant) / "board.so"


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


def _module_tree(title: str, kernel: Kernel, inputs: Sequence[Word],
                 add: Callable[[Step, Path], None], variant: bool) -> Path:
    """A lib/modules folder with the kernel's modules, and those from add."""
    def build(step: Step) -> None:
        version = kernel.modules.parent.name
        home = step.folder / "lib/modules" / version
        shutil.copytree(kernel.modules, home / "kernel")
        for path in kernel.modules.parent.glob("modules.*"):
            shutil.copy(path, home)
        add(step, home)
        step.run("/sbin/depmod", "-b", step.folder, version)

    return cached(f"modules-{kernel.name}", title,
                  [str(kernel.modules), *inputs], build,
                  variant) / "lib/modules"


def driver_sources(copy: Path = DRIVERS) -> dict[Path, bytes]:
    """A tree for "make M=", with copy in place of drivers/ or a part of it."""
    def read(folder: Path, place: Path) -> dict[Path, bytes]:
        return {"drivers" / place / path.relative_to(folder): path.read_bytes()
                for path in sources_in(folder)}

    if (copy / "sensor").is_dir():
        return {Path("Kbuild"): ONE_FOLDER_KBUILD.encode(),
                **read(copy, PLATFORM)}

    tree = {Path("Kbuild"): (TOP / "Kbuild").read_bytes()}
    for place in (Path(), Path("media")):
        if (copy / SENSOR.relative_to(place)).is_dir():
            return tree | read(copy, place)
    for mark, part, other in (("uapi", PLATFORM, SENSOR),
                              ("compiler", SENSOR, PLATFORM)):
        if (copy / mark).is_dir():
            return tree | read(copy, part) | read(DRIVERS / other, other)
    raise Failure(f"{copy} is not a copy of the drivers folder")


def modules(kernel: Kernel, driver: dict[Path, bytes]) -> Path:
    """With our modules, built from what driver_sources() gave."""
    sources = driver | {path.relative_to(VBOARD): path.read_bytes()
                        for path in sources_in(VBOARD / "faults")}
    sources[Path("Kbuild")] += b"obj-m += faults/\n"
    if kernel.source:
        sources[Path(SPI_CONTROLLER.name)] = (kernel.source
                                              / SPI_CONTROLLER).read_bytes()
        sources[Path("Kbuild")] += b"obj-m += %s.o\n" % (
            SPI_CONTROLLER.stem.encode())
    flags = () if kernel.source else NO_DEBUG_INFO
    kunit = "m" if any(kernel.modules.rglob("kunit.ko")) else ""

    def add(step: Step, home: Path) -> None:
        with workspace("objects-modules", kernel.headers) as work:
            mirror(work, sources)
            step.run("make", "-C", kernel.headers, f"M={work}", JOBS, *CROSS,
                     f"CONFIG_VIDEO_CCDCAP_KUNIT_TEST={kunit}", *flags,
                     "modules", env=compiler_cache(work))
            # Another tree may have left modules that this one does not have.
            for name in (work / "modules.order").read_text().splitlines():
                shutil.copy((work / name).with_suffix(".ko"), home)

    return _module_tree(
        "building the modules", kernel,
        [f"{name}\0{data.hex()}" for name, data in sources.items()], add,
        variant=driver != driver_sources())


def prebuilt_modules(kernel: Kernel, files: list[Path]) -> Path:
    """With modules that were built elsewhere."""
    def add(step: Step, home: Path) -> None:
        for path in files:
            built_for = module_field(path, "vermagic").partition(" ")[0]
            if built_for != home.name:
                raise Failure(f"{path} is for {built_for}, not {home.name}")
            copy_module(path, home)

    return _module_tree("adding the modules", kernel, files, add, variant=True)


def guest_programs() -> Path:
    """A folder with vboard-set, vboard-forward and v4l2-script."""
    guest = VBOARD / "guest"
    programs = {"vboard-set": [guest / "vboard-set.c"],
                "vboard-forward": [guest / "vboard-forward.c"],
                "v4l2-script": sorted(guest.glob("v4l2-script/*.c"))}

    def build(step: Step) -> None:
        (step.folder / "bin").mkdir()
        for name, sources in programs.items():
            step.run("aarch64-linux-gnu-gcc", "-O2", "-Wall", "-Wextra",
                     "-Wno-unused-parameter", "-Werror", "-static", "-s",
                     f"-I{UAPI}", "-o", f"bin/{name}",
                     guest / "board-settings.c", *sources)

    inputs = [path for path in files_in(guest, VBOARD / "model/mailbox.h",
                                        UAPI) if path.suffix]
    return cached("guest", "building the guest's programs", inputs,
                  build) / "bin"
