# SPDX-License-Identifier: GPL-2.0
"""Builds the guest kernel from Debian's source."""
import lzma
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from .cache import JOBS, VBOARD, Failure, Step, cached
from .debian import SUITE, Archive

PACKAGE = "linux-source-6.12"
CROSS = ("ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-")


@dataclass(frozen=True)
class Kernel:
    name: str
    image: Path
    headers: Path  # what "make -C" needs to build modules
    modules: Path  # a folder that holds the kernel's own *.ko files
    source: Optional[Path] = None


def module_field(module: Path, field: str) -> str:
    found = subprocess.run(["/sbin/modinfo", "-F", field, module],
                           capture_output=True, text=True)
    if found.returncode:
        raise Failure(f"{module} is not a kernel module")
    return found.stdout.strip()


def copy_module(module: Path, folder: Path) -> None:
    """The copy is not compressed, so that any kernel can load it."""
    folder.mkdir(parents=True, exist_ok=True)
    if module.suffix == ".xz":
        (folder / module.stem).write_bytes(
            lzma.decompress(module.read_bytes()))
    else:
        shutil.copy(module, folder)


def source() -> Path:
    def build(step: Step) -> None:
        package = step.folder / "package"
        with Archive(step) as archive:
            archive.unpack(package, PACKAGE)
        step.run("tar", "-I", "xz -T0", "-xf",
                 package / f"usr/src/{PACKAGE}.tar.xz")
        shutil.rmtree(package)

    return cached("linux-source", "fetching the kernel source",
                  [SUITE, PACKAGE], build) / PACKAGE


def built(debug: bool) -> Kernel:
    tree = source()
    names = ["base", "debug"] if debug else ["base"]
    wanted = [line for name in names for line in
              (VBOARD / f"kernel/{name}.config").read_text().splitlines()
              if line.startswith(("CONFIG_", "# CONFIG_"))]

    def build(step: Step) -> None:
        fragment = step.folder / "fragment.config"
        fragment.write_text("\n".join(wanted) + "\n")
        make = ("make", "-C", str(tree), f"O={step.folder}", JOBS, *CROSS)
        step.run(*make, f"KCONFIG_ALLCONFIG={fragment}", "allnoconfig")
        got = (step.folder / ".config").read_text().splitlines()
        lost = [line for line in wanted if line[0] != "#" and line not in got]
        if lost:
            raise Failure(f"the kernel refused {', '.join(lost)}")
        step.run(*make, "Image", "modules")
        step.run(*make, "INSTALL_MOD_PATH=installed", "DEPMOD=true",
                 "modules_install")

    title = f"building the {'debug ' if debug else ''}kernel"
    folder = cached(f"linux-{names[-1]}", title, [str(tree), *wanted], build,
                    takes="8 minutes" if debug else "4 minutes")
    modules, = folder.glob("installed/lib/modules/*/kernel")
    return Kernel(names[-1], folder / "arch/arm64/boot/Image", folder, modules,
                  tree)
